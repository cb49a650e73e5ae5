#include "daemon/helpers/web/feed/subscription.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/common/render/formats/json.h"
#include "daemon/helpers/web/feed/memstream.h"

enum { READER_CHECK_MS = 500 };

static const double RETRY_DELAY = 0.5; /* seconds */

/* These two take over the text. */
static void post_cell(struct subscription *subscription, char *text)
{
    monitor_enter(&subscription->monitor);
    free(subscription->cell);
    subscription->cell = text;
    subscription->cell_count++;
    subscription->cell_turn = subscription->posted;
    monitor_announce(&subscription->monitor);
    monitor_leave(&subscription->monitor);
}

static void post_other(struct subscription *subscription, char *text)
{
    monitor_enter(&subscription->monitor);
    char **slot = &subscription->backlog[subscription->posted++ % SUBSCRIPTION_BACKLOG];
    free(*slot);
    *slot = text;
    monitor_announce(&subscription->monitor);
    monitor_leave(&subscription->monitor);
}

/* JSON on one line cannot end the field early, whatever an id holds. */
static void post_event(struct subscription *subscription, const struct evoron_message *event)
{
    struct memstream stream;
    char *text = NULL;
    if (memstream_open(&stream)) {
        fputs("data: ", stream.out);
        bool is_whole = json_print_event(stream.out, event, &(struct error){0});
        putc('\n', stream.out);
        text = memstream_close(&stream);
        if (!is_whole) {
            free(text);
            text = NULL;
        }
    }
    if (strcmp(evoron_message_event(event), "cell") == 0)
        post_cell(subscription, text);
    else
        post_other(subscription, text);
}

static bool has_readers(struct subscription *subscription, bool waits)
{
    monitor_enter(&subscription->monitor);
    while (waits && subscription->reader_count == 0)
        monitor_wait(&subscription->monitor, INFINITY);
    bool has = subscription->reader_count > 0;
    monitor_leave(&subscription->monitor);
    return has;
}

/* Returns true when nobody reads any more, and false when there is no daemon. */
static bool pass_events_on(struct subscription *subscription, struct upstream_client *client)
{
    struct evoron_message *message = upstream_ask(client, "subscribe", NULL);
    bool is_connected = message != NULL;
    evoron_message_destroy(message);
    while (is_connected && has_readers(subscription, false)) {
        enum evoron_client_status status =
            evoron_client_next_event(client->own.client, READER_CHECK_MS, &message);
        if (status == EVORON_CLIENT_OK)
            post_event(subscription, message);
        evoron_message_destroy(message);
        is_connected = status == EVORON_CLIENT_OK || status == EVORON_CLIENT_TIMED_OUT;
    }
    upstream_disconnect(client);
    post_cell(subscription, NULL);
    return is_connected;
}

static void *run(void *context)
{
    struct subscription *subscription = context;
    struct upstream_client client = {.upstream = subscription->upstream};
    while (has_readers(subscription, true)) {
        if (pass_events_on(subscription, &client))
            continue;
        post_other(subscription, strdup(": no daemon answers\n\n"));
        threads_sleep(RETRY_DELAY);
    }
    return NULL;
}

bool subscription_start(struct subscription *subscription, struct upstream *upstream,
                        struct error *error)
{
    memset(subscription, 0, sizeof *subscription);
    subscription->upstream = upstream;
    monitor_init(&subscription->monitor);
    return upstream_is_file(upstream) || threads_start(run, subscription, error);
}

struct event_reader subscription_join(struct subscription *subscription)
{
    monitor_enter(&subscription->monitor);
    struct event_reader reader = {.subscription = subscription, .taken = subscription->posted};
    subscription->reader_count++;
    monitor_announce(&subscription->monitor);
    monitor_leave(&subscription->monitor);
    return reader;
}

void subscription_leave(struct event_reader *reader)
{
    monitor_enter(&reader->subscription->monitor);
    reader->subscription->reader_count--;
    monitor_leave(&reader->subscription->monitor);
}

static bool is_cell_due(const struct event_reader *reader)
{
    const struct subscription *subscription = reader->subscription;
    return subscription->cell && reader->cell_count != subscription->cell_count &&
           reader->taken >= subscription->cell_turn;
}

/* NULL if the event is lost, to the reader's slowness or for lack of memory. */
static char *copy_next(struct event_reader *reader)
{
    const struct subscription *subscription = reader->subscription;
    if (is_cell_due(reader)) {
        reader->cell_count = subscription->cell_count;
        return strdup(subscription->cell);
    }
    if (subscription->posted - reader->taken > SUBSCRIPTION_BACKLOG)
        return NULL;
    const char *text = subscription->backlog[reader->taken++ % SUBSCRIPTION_BACKLOG];
    return text ? strdup(text) : NULL;
}

static bool has_news(const struct event_reader *reader)
{
    return is_cell_due(reader) || reader->taken < reader->subscription->posted;
}

bool subscription_next(struct event_reader *reader, double patience, char **event)
{
    struct monitor *monitor = &reader->subscription->monitor;
    monitor_enter(monitor);
    if (!has_news(reader))
        monitor_wait(monitor, patience);
    bool is_due = has_news(reader);
    *event = is_due ? copy_next(reader) : NULL;
    monitor_leave(monitor);
    return *event || !is_due;
}
