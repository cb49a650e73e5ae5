/* The exact engine's trips, each one straight leg, and its search for owners. */
#include <math.h>

#include "daemon/common/swarm/engine/exact.h"
#include "daemon/common/swarm/station/straight.h"

enum { HEAT_SIZE = 256 };

/* The two cheapest vehicles, by the roster's keys. EVORON_NO_KEY where there are too few. */
struct podium {
    struct evoron_claim owner, runner_up;
};

static bool lay_route(struct exact_engine *exact, const struct evoron_claim *claim,
                      struct evoron_position target, struct engine_trip *trip, struct error *error)
{
    struct scene *scene = exact->engine.scene;
    struct evoron_point from = evoron_position_to_point(scene_vehicle(scene, claim->key)->position);
    struct evoron_point to = evoron_position_to_point(target);
    exact->route[0] =
        (struct engine_waypoint){from, 0, claim->trip.heading, claim->trip.speed, true};
    exact->route[1] = (struct engine_waypoint){to, claim->trip.time, NAN, NAN, true};
    *trip = (struct engine_trip){claim->key, claim->trip, false, exact->route, 2};
    if (!scene->settings.area)
        return true;
    struct clipper *clipper = scene_clipper(scene, error);
    return clipper && clipper_leg_leaves(clipper, from, to, &trip->crosses_land, error);
}

bool exact_trip(struct engine *engine, uint32_t key, struct evoron_position target,
                struct engine_trip *trip, struct error *error)
{
    const struct scene *scene = engine->scene;
    struct evoron_position start = scene_vehicle(scene, key)->position;
    struct evoron_claim claim = {.key = key};
    return scene_succeeded(evoron_trip_plan(&scene->model, start, target, &claim.trip), error) &&
           lay_route(exact_of(engine), &claim, target, trip, error);
}

static bool search(const struct exact_fleet *fleet, struct evoron_position target,
                   struct podium *podium, struct error *error)
{
    if (!scene_succeeded(
            evoron_partition_owner(fleet->partition, target, &podium->owner, &podium->runner_up),
            error))
        return false;
    podium->owner.key = fleet->keys[podium->owner.key];
    if (podium->runner_up.key != EVORON_NO_KEY)
        podium->runner_up.key = fleet->keys[podium->runner_up.key];
    return true;
}

/*
 * One place is not worth the partition of a large fleet. The vehicles compete in heats instead, and
 * the best two of each go on to the next, which takes linear time and constant memory.
 */
static bool search_in_heats(const struct scene *scene, struct evoron_position target,
                            struct podium *podium, struct error *error)
{
    const struct roster *roster = &scene->roster;
    uint32_t keys[HEAT_SIZE];
    struct evoron_position positions[HEAT_SIZE];
    struct exact_fleet heat = {.keys = keys};
    for (size_t next = 0;;) {
        for (; next < roster->count && heat.count < HEAT_SIZE; next++)
            if (roster_at(roster, next)->has_position)
                keys[heat.count++] = roster->keys[next];
        for (size_t i = 0; i < heat.count; i++)
            positions[i] = roster->vehicles[keys[i]].position;
        heat.partition = NULL;
        enum evoron_status status =
            evoron_partition_create(&scene->model, positions, heat.count, &heat.partition);
        bool found = scene_succeeded(status, error) && search(&heat, target, podium, error);
        evoron_partition_destroy(heat.partition);
        if (!found || next == roster->count)
            return found;
        /* Ties go by the order of the keys, which must stay that of the ids. */
        keys[0] = podium->owner.key;
        keys[1] = podium->runner_up.key;
        heat.count = 2;
        roster_sort(roster, keys, heat.count);
    }
}

static bool search_all(struct exact_engine *exact, struct evoron_position target,
                       struct podium *podium, struct error *error)
{
    const struct exact_fleet *fleet = exact_fleet(exact, error);
    return fleet && search(fleet, target, podium, error);
}

bool exact_owner(struct engine *engine, struct evoron_position target, enum engine_search purpose,
                 struct engine_claims *claims, struct error *error)
{
    struct podium podium;
    bool found = purpose != ENGINE_SEARCH_ONE || engine->scene->roster.count <= HEAT_SIZE
                     ? search_all(exact_of(engine), target, &podium, error)
                     : search_in_heats(engine->scene, target, &podium, error);
    if (!found)
        return false;
    claims->runner_up = podium.runner_up;
    return lay_route(exact_of(engine), &podium.owner, target, &claims->owner, error);
}

bool exact_station(struct engine *engine, const struct engine_cell *cell, struct station *station,
                   struct error *error)
{
    (void)error;
    struct evoron_position vehicle = scene_vehicle(engine->scene, cell->key)->position;
    *station = station_for_straight_trips(&engine->scene->model, cell->shape,
                                          evoron_position_to_point(vehicle));
    return true;
}
