#include "daemon/evorond/upkeep.h"

#include "daemon/common/swarm/query/query.h"
#include "daemon/common/values/date.h"
#include "daemon/evorond/service/clock.h"

/* A new minute may wait a second more for its cell, which is promised within two. */
enum { HALF_TICK_MS = DAEMON_TICK_MS / 2 };

static bool set_dates(struct upkeep *upkeep)
{
    return bridge_set_dates(&upkeep->gossiper->bridge, date_now(), sources_date(upkeep->sources));
}

/* The engine keeps what it learns, so the reply itself is of no use. */
static bool build_cell_off_loop(void *context, struct view *snapshot, struct error *error)
{
    (void)context;
    struct writer reply = {0};
    bool is_built = query_cell_event(snapshot, &reply, error);
    writer_free(&reply);
    return is_built;
}

static void on_cell_built(void *context, const struct error *failure)
{
    struct upkeep *upkeep = context;
    events_rest_after_cell(upkeep->gossiper->events, upkeep->task.cpu_time);
    upkeep->dependants_at = clock_now();
    upkeep->dependants_revision = view_dependants_revision(upkeep->gossiper->bridge.view);
    if (!failure)
        gossiper_step(upkeep->gossiper);
}

/* A cell that was built for a client or a subscriber serves as well, and starts the wait anew. */
static void tend_dependants(struct upkeep *upkeep)
{
    struct view *view = upkeep->gossiper->bridge.view;
    if (upkeep->dependants_revision != view_dependants_revision(view)) {
        upkeep->dependants_revision = view_dependants_revision(view);
        upkeep->dependants_at = clock_now();
    }
    if (!task_is_pending(&upkeep->task) && !events_is_resting(upkeep->gossiper->events) &&
        workers_have_room_for_cell(upkeep->workers) &&
        clock_seconds(clock_now() - upkeep->dependants_at) >= view_dependants_patience(view))
        workers_submit(upkeep->workers, QUERY_OWN_CELL, &upkeep->task);
}

static void tend(struct upkeep *upkeep)
{
    if (set_dates(upkeep) || bridge_has_new_dependants(&upkeep->gossiper->bridge))
        gossiper_step(upkeep->gossiper);
    tend_dependants(upkeep);
}

static void on_half_tick(uv_timer_t *timer)
{
    tend(timer->data);
}

void upkeep_init(struct upkeep *upkeep, struct gossiper *gossiper, const struct sources *sources,
                 struct workers *workers)
{
    *upkeep = (struct upkeep){
        .gossiper = gossiper,
        .sources = sources,
        .workers = workers,
        .task = {.name = "cell",
                 .run = build_cell_off_loop,
                 .done = on_cell_built,
                 .context = upkeep},
    };
    uv_timer_init(gossiper->loop, &upkeep->half_tick);
    upkeep->half_tick.data = upkeep;
    set_dates(upkeep);
}

void upkeep_close(struct upkeep *upkeep)
{
    task_cancel(&upkeep->task);
}

void upkeep_tick(struct upkeep *upkeep)
{
    tend(upkeep);
    if (view_settings(upkeep->gossiper->bridge.view)->currents)
        uv_timer_start(&upkeep->half_tick, on_half_tick, HALF_TICK_MS, 0);
}

void upkeep_warn_of_date(const struct view_settings *settings, const struct reporter *reporter)
{
    struct error doubt;
    if (view_check_date(settings, &doubt))
        return;
    reporter_warn(reporter, "%s; %s", doubt.message,
                  view_settings_currents(settings)
                      ? "using a flow just below cruise_speed; routes: around_land takes any tide"
                      : "using the configured flow");
}
