/* The exact engine's trips, each one straight leg, and its search for owners. */
#include <math.h>

#include "daemon/common/swarm/engine/exact.h"
#include "daemon/common/swarm/station/station.h"

enum { BATCH_SIZE = 256 };

/* The two cheapest vehicles, by the roster's keys. EVORON_NO_KEY where there are too few. */
struct best_two {
    struct evoron_claim owner, runner_up;
};

static bool lay_leg(struct exact_engine *exact, const struct evoron_claim *quote,
                    struct evoron_position start, struct evoron_position target,
                    struct engine_trip *trip, struct error *error)
{
    struct scene *scene = exact->engine.scene;
    struct evoron_point from = evoron_position_to_point(start);
    struct evoron_point to = evoron_position_to_point(target);
    exact->route[0] =
        (struct engine_waypoint){from, 0, quote->trip.heading, quote->trip.speed, true};
    exact->route[1] = (struct engine_waypoint){to, quote->trip.time, NAN, NAN, true};
    *trip = (struct engine_trip){
        .key = quote->key, .summary = quote->trip, .route = exact->route, .route_count = 2};
    if (!scene->settings.area)
        return true;
    struct clipper *clipper = scene_clipper(scene, error);
    return clipper && clipper_leg_leaves(clipper, from, to, &trip->crosses_land, error);
}

static bool lay_route(struct exact_engine *exact, const struct evoron_claim *quote,
                      struct evoron_position target, struct engine_trip *trip, struct error *error)
{
    struct evoron_position start = scene_vehicle(exact->engine.scene, quote->key)->position;
    return lay_leg(exact, quote, start, target, trip, error);
}

/* In a steady flow, a steady velocity through the water is the cheapest that takes a given time. */
static struct evoron_trip hurry(const struct scene *scene, struct evoron_position start,
                                struct evoron_position target, double time)
{
    const struct evoron_model *model = &scene->model;
    struct evoron_point from = evoron_position_to_point(start);
    struct evoron_point to = evoron_position_to_point(target);
    double toward = model->flow_toward * M_PI / 180;
    double east = (to.east - from.east) / time - model->flow_speed * sin(toward);
    double north = (to.north - from.north) / time - model->flow_speed * cos(toward);
    double speed = hypot(east, north);
    return (struct evoron_trip){
        .energy = (speed * speed + model->cruise_speed * model->cruise_speed) * time,
        .time = time,
        .heading = fmod(atan2(east, north) * 180 / M_PI + 360, 360),
        .speed = speed,
    };
}

bool exact_trip(struct engine *engine, uint32_t key, struct evoron_position target, double within,
                struct engine_trip *trip, struct error *error)
{
    const struct scene *scene = engine->scene;
    struct evoron_position start = scene_vehicle(scene, key)->position;
    struct evoron_claim quote = {.key = key};
    if (!scene_succeeded(evoron_trip_plan(&scene->model, start, target, &quote.trip), error))
        return false;
    if (quote.trip.time > within && scene->model.metric == EVORON_METRIC_TIME) {
        *trip = (struct engine_trip){.key = EVORON_NO_KEY};
        return true;
    }
    if (quote.trip.time > within)
        quote.trip = hurry(scene, start, target, within);
    return lay_route(exact_of(engine), &quote, target, trip, error);
}

bool exact_leg(struct engine *engine, const struct engine_leg *leg, struct engine_trip *trip,
               struct error *error)
{
    const struct scene *scene = engine->scene;
    struct evoron_claim quote = {.key = leg->key};
    if (!scene_succeeded(evoron_trip_plan(&scene->model, leg->from, leg->to, &quote.trip), error))
        return false;
    if (quote.trip.time > leg->within && scene->model.metric == EVORON_METRIC_ENERGY) {
        struct evoron_model hasty = scene->model;
        struct evoron_trip fastest = quote.trip;
        hasty.cruise_speed *= ENGINE_PLAIN_SPEED_UP;
        (void)evoron_trip_plan(&hasty, leg->from, leg->to, &fastest);
        quote.trip = hurry(scene, leg->from, leg->to, fmax(leg->within, fastest.time));
    }
    return lay_leg(exact_of(engine), &quote, leg->from, leg->to, trip, error);
}

struct evoron_trip exact_least(const struct engine *engine, uint32_t key,
                               struct evoron_position target)
{
    const struct scene *scene = engine->scene;
    struct evoron_trip best = {0};
    (void)evoron_trip_plan(&scene->model, scene_vehicle(scene, key)->position, target, &best);
    if (scene->model.metric == EVORON_METRIC_ENERGY)
        best.time = 0;
    return best;
}

static bool search(const struct exact_fleet *fleet, struct evoron_position target,
                   struct best_two *best_two, struct error *error)
{
    if (!scene_succeeded(evoron_partition_owner(fleet->partition, target, &best_two->owner,
                                                &best_two->runner_up),
                         error))
        return false;
    best_two->owner.key = fleet->keys[best_two->owner.key];
    if (best_two->runner_up.key != EVORON_NO_KEY)
        best_two->runner_up.key = fleet->keys[best_two->runner_up.key];
    return true;
}

/*
 * One place is not worth the partition of a large fleet. The vehicles are compared in batches
 * instead, and the best two of each go on to the next, which takes linear time and constant memory.
 */
static bool search_in_batches(const struct scene *scene, struct evoron_position target,
                              struct best_two *best_two, struct error *error)
{
    const struct roster *roster = &scene->roster;
    uint32_t keys[BATCH_SIZE];
    struct evoron_position positions[BATCH_SIZE];
    struct exact_fleet batch = {.keys = keys};
    for (size_t next = 0;;) {
        for (; next < roster->count && batch.count < BATCH_SIZE; next++)
            if (roster_is_ready(roster_at(roster, next)))
                keys[batch.count++] = roster->keys[next];
        for (size_t i = 0; i < batch.count; i++)
            positions[i] = roster->vehicles[keys[i]].position;
        batch.partition = NULL;
        enum evoron_status status =
            evoron_partition_create(&scene->model, positions, batch.count, &batch.partition);
        bool is_found = scene_succeeded(status, error) && search(&batch, target, best_two, error);
        evoron_partition_destroy(batch.partition);
        if (!is_found || next == roster->count)
            return is_found;
        /* Ties go by the order of the keys, which must stay that of the ids. */
        keys[0] = best_two->owner.key;
        keys[1] = best_two->runner_up.key;
        batch.count = 2;
        roster_sort(roster, keys, batch.count);
    }
}

static bool search_all(struct exact_engine *exact, struct evoron_position target,
                       struct best_two *best_two, struct error *error)
{
    const struct exact_fleet *fleet = exact_fleet(exact, error);
    return fleet && search(fleet, target, best_two, error);
}

bool exact_owner(struct engine *engine, struct evoron_position target, enum engine_search purpose,
                 struct engine_owner *found, struct error *error)
{
    struct best_two best_two;
    bool is_found = purpose != ENGINE_SEARCH_ONE || engine->scene->roster.count <= BATCH_SIZE
                        ? search_all(exact_of(engine), target, &best_two, error)
                        : search_in_batches(engine->scene, target, &best_two, error);
    if (!is_found)
        return false;
    found->runner_up = best_two.runner_up;
    return lay_route(exact_of(engine), &best_two.owner, target, &found->trip, error);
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
