#include "daemon/helpers/web/feed/subscription.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/common/render/formats/json.h"
#include "daemon/helpers/web/feed/memstream.h"

enum { LISTENER_CHECK_MS = 500 };

static const double RETRY_DELAY = 0.5; /* seconds */

/* These two take over the text. */
static void post_cell(struct relay *relay, char *text)
{
    monitor_enter(&relay->monitor);
    free(relay->cell);
    relay->cell = text;
    relay->cell_count++;
    relay->cell_turn = relay->posted;
    monitor_announce(&relay->monitor);
    monitor_leave(&relay->monitor);
}

static void post_other(struct relay *relay, char *text)
{
    monitor_enter(&relay->monitor);
    char **slot = &relay->backlog[relay->posted++ % RELAY_BACKLOG];
    free(*slot);
    *slot = text;
    monitor_announce(&relay->monitor);
    monitor_leave(&relay->monitor);
}

/* JSON on one line cannot end the field early, whatever an id holds. */
static void post_event(struct relay *relay, const struct evoron_message *event)
{
    struct draft draft;
    char *text = NULL;
    if (draft_begin(&draft)) {
        fputs("data: ", draft.out);
        bool is_whole = json_print_event(draft.out, event, &(struct error){0});
        putc('\n', draft.out);
        text = draft_end(&draft);
        if (!is_whole) {
            free(text);
            text = NULL;
        }
    }
    if (strcmp(evoron_message_event(event), "cell") == 0)
        post_cell(relay, text);
    else
        post_other(relay, text);
}

static bool has_listeners(struct relay *relay, bool waits)
{
    monitor_enter(&relay->monitor);
    while (waits && relay->listener_count == 0)
        monitor_wait(&relay->monitor, INFINITY);
    bool has = relay->listener_count > 0;
    monitor_leave(&relay->monitor);
    return has;
}

/* Returns true when nobody listens any more, and false when there is no daemon. */
static bool pass_events_on(struct relay *relay, struct inquiry *inquiry)
{
    struct evoron_message *message = inquiry_ask(inquiry, "subscribe", NULL);
    bool is_connected = message != NULL;
    evoron_message_destroy(message);
    while (is_connected && has_listeners(relay, false)) {
        enum evoron_client_status status =
            evoron_client_next_event(inquiry->own.client, LISTENER_CHECK_MS, &message);
        if (status == EVORON_CLIENT_OK)
            post_event(relay, message);
        evoron_message_destroy(message);
        is_connected = status == EVORON_CLIENT_OK || status == EVORON_CLIENT_TIMED_OUT;
    }
    inquiry_hang_up(inquiry);
    post_cell(relay, NULL);
    return is_connected;
}

static void *run(void *context)
{
    struct relay *relay = context;
    struct inquiry inquiry = {.upstream = relay->upstream};
    while (has_listeners(relay, true)) {
        if (pass_events_on(relay, &inquiry))
            continue;
        post_other(relay, strdup(": no daemon answers\n\n"));
        threads_sleep(RETRY_DELAY);
    }
    return NULL;
}

bool relay_start(struct relay *relay, struct upstream *upstream, struct error *error)
{
    memset(relay, 0, sizeof *relay);
    relay->upstream = upstream;
    monitor_init(&relay->monitor);
    return upstream_is_file(upstream) || threads_start(run, relay, error);
}

struct relay_listener relay_join(struct relay *relay)
{
    monitor_enter(&relay->monitor);
    struct relay_listener listener = {.relay = relay, .heard = relay->posted};
    relay->listener_count++;
    monitor_announce(&relay->monitor);
    monitor_leave(&relay->monitor);
    return listener;
}

void relay_leave(struct relay_listener *listener)
{
    monitor_enter(&listener->relay->monitor);
    listener->relay->listener_count--;
    monitor_leave(&listener->relay->monitor);
}

static bool is_cell_due(const struct relay_listener *listener)
{
    const struct relay *relay = listener->relay;
    return relay->cell && listener->cell_count != relay->cell_count &&
           listener->heard >= relay->cell_turn;
}

/* NULL if the event is lost, to the listener's slowness or for lack of memory. */
static char *copy_next(struct relay_listener *listener)
{
    const struct relay *relay = listener->relay;
    if (is_cell_due(listener)) {
        listener->cell_count = relay->cell_count;
        return strdup(relay->cell);
    }
    if (relay->posted - listener->heard > RELAY_BACKLOG)
        return NULL;
    const char *text = relay->backlog[listener->heard++ % RELAY_BACKLOG];
    return text ? strdup(text) : NULL;
}

static bool has_news(const struct relay_listener *listener)
{
    return is_cell_due(listener) || listener->heard < listener->relay->posted;
}

bool relay_next(struct relay_listener *listener, double patience, char **event)
{
    struct monitor *monitor = &listener->relay->monitor;
    monitor_enter(monitor);
    if (!has_news(listener))
        monitor_wait(monitor, patience);
    bool is_due = has_news(listener);
    *event = is_due ? copy_next(listener) : NULL;
    monitor_leave(monitor);
    return *event || !is_due;
}
