#include "daemon/evorond/control/events.h"

#include <string.h>

#include "daemon/common/swarm/query/query.h"
#include "daemon/evorond/service/clock.h"

enum {
    CELL_SPACING_MS = 10, /* between cells, however busy the swarm */
    SLOW_RETRY_MS = 50,   /* nothing signals that a client has read, so look again this often */
};

static void on_timer(uv_timer_t *timer);

void events_close(struct events *events)
{
    task_cancel(&events->task);
}

void events_free(struct events *events)
{
    writer_free(&events->cell);
    writer_free(&events->next_cell);
}

static struct client *skip_to_subscriber(struct client *client)
{
    while (client && !client->subscribed)
        client = TAILQ_NEXT(client, link);
    return client;
}

static struct client *first_subscriber(const struct events *events)
{
    return skip_to_subscriber(TAILQ_FIRST(&events->pool->clients));
}

static struct client *next_subscriber(const struct client *client)
{
    return skip_to_subscriber(TAILQ_NEXT(client, link));
}

static void deliver_within(struct events *events, uint64_t delay)
{
    uv_timer_t *timer = &events->timer;
    if (!uv_is_active((uv_handle_t *)timer) || uv_timer_get_due_in(timer) > delay)
        uv_timer_start(timer, on_timer, delay, 0);
}

static bool is_ready_for_cell(struct client *client)
{
    return client->cell_serial == 0 || client_has_read_cell(client);
}

static bool build_cell(void *context, struct view *view, struct error *error)
{
    struct writer *message = &((struct events *)context)->next_cell;
    writer_reset(message);
    rpc_begin_event(message, "cell");
    if (!query_cell_event(view, message, error))
        return false;
    rpc_end_event(message);
    return true;
}

/* A cell that could not be built ends the subscriptions, which beats leaving them a stale one. */
static void adopt_next_cell(struct events *events)
{
    struct writer built = events->next_cell;
    if (built.failed || events->cell.failed || built.size != events->cell.size ||
        memcmp(built.data, events->cell.data, built.size) != 0) {
        events->next_cell = events->cell;
        events->cell = built;
        events->cell_serial++;
    }
}

static void deliver_cell(struct events *events)
{
    events->delivered_at = uv_now(events->timer.loop);
    for (struct client *client = first_subscriber(events); client;
         client = next_subscriber(client)) {
        if (client->cell_serial == events->cell_serial)
            continue;
        if (is_ready_for_cell(client)) {
            client->cell_serial = events->cell_serial;
            client_send_cell(client, &events->cell);
        } else {
            deliver_within(events, SLOW_RETRY_MS);
        }
    }
}

static void publish_next_cell(struct events *events, bool is_built)
{
    events->next_cell.failed |= !is_built;
    adopt_next_cell(events);
    deliver_cell(events);
}

/* Among vehicles that differ, a cell takes a march for each that may win some of it. */
void events_rest_after_cell(struct events *events, double cpu_time)
{
    enum { REST_PER_SECOND = 22 };
    uint64_t end =
        uv_now(events->timer.loop) + (uint64_t)clock_milliseconds(REST_PER_SECOND * cpu_time);
    if (view_settings(events->view)->is_described && end > events->rest_until)
        events->rest_until = end;
}

bool events_is_resting(const struct events *events)
{
    return uv_now(events->timer.loop) < events->rest_until;
}

static void on_built(void *context, const struct error *failure)
{
    struct events *events = context;
    events_rest_after_cell(events, events->task.cpu_time);
    publish_next_cell(events, !failure);
    events_view_changed(events);
}

static void rebuild_cell(struct events *events)
{
    events->cell_revision = view_cell_revision(events->view);
    events->next_build_at =
        uv_now(events->timer.loop) + (uint64_t)clock_milliseconds(view_cell_spacing(events->view));
    enum query_weight weight = query_weigh(events->view, &(struct query){.method = "cell"});
    if (weight == QUERY_LIGHT)
        publish_next_cell(events, build_cell(events, events->view, &(struct error){0}));
    else
        workers_submit(events->workers, weight, &events->task);
}

static bool is_anyone_ready(const struct events *events)
{
    struct client *client = first_subscriber(events);
    while (client && !is_ready_for_cell(client))
        client = next_subscriber(client);
    return client != NULL;
}

static bool has_new_subscriber(const struct events *events)
{
    struct client *client = first_subscriber(events);
    while (client && client->cell_serial != 0)
        client = next_subscriber(client);
    return client != NULL;
}

static void on_timer(uv_timer_t *timer)
{
    struct events *events = timer->data;
    uint64_t now = uv_now(timer->loop);
    events->has_subscribers = first_subscriber(events) != NULL;
    if (task_is_pending(&events->task) || !events->has_subscribers)
        return;
    if (events->cell_serial != 0 && !events->cell.failed &&
        events->cell_revision == view_cell_revision(events->view))
        deliver_cell(events);
    else if (now < events->next_build_at)
        deliver_within(events, events->next_build_at - now);
    else if (events_is_resting(events) && !has_new_subscriber(events))
        deliver_within(events, events->rest_until - now);
    else if (is_anyone_ready(events))
        rebuild_cell(events);
    else
        deliver_within(events, SLOW_RETRY_MS);
}

void events_init(struct events *events, struct client_pool *pool, struct workers *workers,
                 struct view *view)
{
    *events = (struct events){
        .pool = pool,
        .workers = workers,
        .view = view,
        .task = {.name = "cell", .run = build_cell, .done = on_built, .context = events},
    };
    uv_timer_init(workers->loop, &events->timer);
    events->timer.data = events;
}

void events_view_changed(struct events *events)
{
    if (!events->has_subscribers)
        return;
    uint64_t since = uv_now(events->timer.loop) - events->delivered_at;
    deliver_within(events, since < CELL_SPACING_MS ? CELL_SPACING_MS - since : 0);
}

void events_subscribe(struct events *events, struct client *client)
{
    events->has_subscribers = client->subscribed = true;
    client->cell_serial = 0;
    deliver_within(events, 0);
}

void events_broadcast(const struct events *events, struct writer *message)
{
    for (struct client *client = first_subscriber(events); client; client = next_subscriber(client))
        client_send(client, message);
    writer_free(message);
}

void events_announce_member(struct events *events, const char *event, const char *id,
                            const struct lost_vehicle *lost)
{
    struct writer message = {0};
    rpc_begin_event(&message, event);
    writer_begin_map(&message, NULL);
    writer_text(&message, "id", id);
    if (lost)
        query_write_last_place(events->view, lost, clock_seconds(clock_now()), &message);
    writer_end(&message);
    rpc_end_event(&message);
    events_broadcast(events, &message);
}

void events_announce_service(struct events *events, const char *id, enum service service)
{
    struct writer message = {0};
    rpc_begin_event(&message, "service");
    writer_begin_map(&message, NULL);
    writer_text(&message, "id", id);
    writer_text(&message, "service", service_name(service));
    writer_end(&message);
    rpc_end_event(&message);
    events_broadcast(events, &message);
}

void events_announce_flow(struct events *events)
{
    struct query query = {.method = "flow", .now = clock_seconds(clock_now())};
    struct writer message = {0};
    struct error error;
    rpc_begin_event(&message, "flow");
    if (query_answer(events->view, &query, &message, &error))
        rpc_end_event(&message);
    else
        message.failed = true;
    events_broadcast(events, &message);
}
