#include "daemon/evorond/water.h"

static void put_in_force(struct water *water)
{
    struct view_settings former = water->in_force;
    water->in_force = water->next;
    water->next = (struct view_settings){0};
    bridge_configure_view(&water->gossiper->bridge, &water->in_force);
    view_settings_release(&former);
    gossiper_step(water->gossiper);
}

static bool prepare_off_loop(void *context, struct view *snapshot, struct error *error)
{
    (void)snapshot;
    struct water *water = context;
    struct view_settings *next = &water->next;
    if (water->next_zones) {
        struct area *whole = next->area;
        next->area = zones_cut(water->next_zones, whole, error);
        area_release(whole);
        water_grid_release(next->grid);
        next->grid = NULL;
    }
    return next->area && view_prepare_settings(next, error);
}

static void on_prepared(void *context, const struct error *failure)
{
    struct water *water = context;
    zones_release(water->next_zones);
    water->next_zones = NULL;
    if (!failure) {
        put_in_force(water);
        return;
    }
    water->failure = *failure;
    view_settings_release(&water->next);
    water->next = (struct view_settings){0};
}

void water_update(struct water *water)
{
    bool is_described = gossip_is_described(water->gossiper->bridge.gossip);
    if (task_is_pending(&water->task) || (!water->is_stale && is_described == water->is_described))
        return;
    struct view_settings *next = &water->next;
    water->is_described = is_described;
    water->is_stale = false;
    water->failure.code = ERROR_NONE;
    *next = water->gossiper->setup->settings;
    view_settings_retain(next);
    next->is_described |= is_described && next->area;
    if (next->area && zones_count(water->zones) > 0)
        water->next_zones = zones_retain(water->zones);
    if (water->next_zones || (view_settings_march(next) && !next->grid))
        workers_submit(water->workers, QUERY_OWN_CELL, &water->task);
    else
        put_in_force(water);
}

void water_set_zones(struct water *water, struct zones *zones)
{
    zones_release(water->zones);
    water->zones = zones_retain(zones);
    water->is_stale = true;
}

bool water_is_changing(const struct water *water)
{
    return water->is_stale || task_is_pending(&water->task);
}

void water_reconfigure(struct water *water)
{
    gossiper_reconfigure(water->gossiper);
    water->is_stale = true;
    water_update(water);
}

void water_tick(struct water *water)
{
    water->is_stale |= water->failure.code == ERROR_NO_MEMORY;
}

void water_list_warnings(const struct water *water, const struct reporter *reporter)
{
    if (water->is_described && !water->gossiper->setup->settings.area)
        reporter_warn(reporter, "the swarm is described, which needs an area or a forecast, and "
                                "this vehicle has neither; its cell will not fit the others");
    if (zones_count(water->zones) > 0 && !water->in_force.area)
        reporter_warn(reporter, "the swarm has zones, which need an area or a forecast, and this "
                                "vehicle has neither; it takes no notice of them");
    else if (zones_count(water->zones) > 0 && !view_settings_march(&water->in_force))
        reporter_warn(reporter, "routes are straight, and may cross a zone as they may cross land; "
                                "routes: around_land keeps them out");
    if (water->failure.code != ERROR_NONE)
        reporter_warn(reporter, "the water stays as it was: %s", water->failure.message);
}

void water_init(struct water *water, struct gossiper *gossiper, struct workers *workers)
{
    *water = (struct water){
        .gossiper = gossiper,
        .workers = workers,
        .is_described = gossiper->setup->settings.is_described,
        .in_force = gossiper->setup->settings,
        .task = {.name = "water", .run = prepare_off_loop, .done = on_prepared, .context = water},
    };
    view_settings_retain(&water->in_force);
}

void water_close(struct water *water)
{
    task_cancel(&water->task);
}

void water_free(struct water *water)
{
    view_settings_release(&water->in_force);
    zones_release(water->zones);
}
