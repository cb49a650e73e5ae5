#include "daemon/common/swarm/engine/marching.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

/* A jump of this many resolutions is a reshuffle, like a vehicle that comes or goes. */
#define LEAST_JUMP 20.0

/* In seconds. Unasked, a daemon marches at most this often: after a reshuffle, and otherwise. */
#define RESHUFFLE_PATIENCE 0.5
#define DRIFT_PATIENCE 5.0

/* A current may outrun the vehicle, even under the time metric. */
static bool check(const struct view_settings *settings, struct error *error)
{
    const char *cause = settings->is_described                   ? "a described vehicle"
                        : settings->routes == ROUTES_AROUND_LAND ? "around_land"
                                                                 : "a forecast";
    if (!settings->area)
        return error_set(error, ERROR_BAD_REQUEST,
                         "%s needs an area, or a forecast, to say where the land is", cause);
    if (view_settings_lack_speed(settings) && !settings->is_observer)
        return error_set(error, ERROR_BAD_REQUEST,
                         "%s needs a cruise_speed above 0: at 0, a trip through slack water is "
                         "free and takes for ever",
                         cause);
    return true;
}

static bool prepare(struct view_settings *settings, struct error *error)
{
    settings->grid = water_grid_create(settings->area, settings->resolution, error);
    return settings->grid;
}

static void destroy(struct engine *engine)
{
    struct marching_engine *marching = marching_of(engine);
    marching_result_release(marching->held);
    marching_cache_release(marching->cache);
    evoron_route_destroy(marching->route);
    free(marching->waypoints.items);
    free(marching);
}

static struct engine *create(struct scene *scene, struct error *error)
{
    struct marching_engine *marching = calloc(1, sizeof *marching);
    if (marching) {
        marching->engine = (struct engine){&MARCHING_ENGINE, scene};
        marching->cache = marching_cache_create();
        if (marching->cache)
            return &marching->engine;
        destroy(&marching->engine);
    }
    (void)error_no_memory(error);
    return NULL;
}

static struct engine *fork_engine(const struct engine *engine, struct scene *copy,
                                  struct error *error)
{
    const struct marching_engine *original = (const struct marching_engine *)engine;
    struct marching_engine *marching = malloc(sizeof *marching);
    if (!marching) {
        (void)error_no_memory(error);
        return NULL;
    }
    *marching = (struct marching_engine){
        .engine = {&MARCHING_ENGINE, copy},
        .cache = marching_cache_retain(original->cache),
        .reshuffles = original->reshuffles,
    };
    return &marching->engine;
}

const struct marching_result *marching_hold(struct marching_engine *marching,
                                            struct marching_result *result)
{
    marching_result_release(marching->held);
    marching->held = result;
    return result;
}

const struct marching_result *marching_recall(struct marching_engine *marching,
                                              enum marching_slot slot, uint64_t revision)
{
    const struct marching_result *result =
        marching_hold(marching, marching_cache_take(marching->cache, slot));
    return result && result->revision == revision ? result : marching_hold(marching, NULL);
}

/* The march for owners is the largest thing that a daemon holds, so it goes once it is stale. */
static void drop_owners(struct marching_engine *marching)
{
    marching_hold(marching, NULL);
    marching_cache_clear(marching->cache, MARCHING_OWNERS);
}

static void configure(struct engine *engine)
{
    assert(engine->scene->settings.grid);
    drop_owners(marching_of(engine));
}

static bool move(struct engine *engine, uint32_t key, const struct view_vehicle *to,
                 struct error *error)
{
    struct marching_engine *marching = marching_of(engine);
    const struct scene *scene = engine->scene;
    const struct view_vehicle *from = scene_vehicle(scene, key);
    (void)error;
    drop_owners(marching);
    bool stays =
        roster_is_ready(from) && roster_is_ready(to) && roster_is_same_description(from, to);
    if (!roster_is_ready(from) && !roster_is_ready(to))
        return true;
    marching->reshuffles += !stays || plane_position_distance(from->position, to->position) >
                                          LEAST_JUMP * water_grid_resolution(scene->settings.grid);
    marching->own_toggles += !stays && key == scene->own_key;
    return true;
}

/* Any move counts: between two vehicles side by side, a centimetre can swing a long border. */
uint64_t marching_cell_revision(struct engine *engine)
{
    return engine->scene->revisions.fleet;
}

/* The neighbours in the last own cell that anyone marched. */
static void visit_dependants(struct engine *engine, engine_id_fn *visit, void *context)
{
    if (!scene_is_own_serving(engine->scene))
        return;
    struct marching_result *own =
        marching_cache_take(marching_of(engine)->cache, MARCHING_OWN_CELL);
    const struct roster *roster = &engine->scene->roster;
    for (size_t i = 0; own && i < own->cells->borders.count; i++) {
        /* The result's own copy of the id may be freed by another thread at any time. */
        uint32_t key = roster_find(roster, own->roster.vehicles[own->cells->neighbours[i]].id);
        if (key != EVORON_NO_KEY)
            visit(context, roster->vehicles[key].id);
    }
    marching_result_release(own);
}

static uint64_t cell_updates(const struct engine *engine)
{
    return marching_cache_own_cell_count(((const struct marching_engine *)engine)->cache);
}

static uint64_t dependants_revision(const struct engine *engine)
{
    return cell_updates(engine) + ((const struct marching_engine *)engine)->own_toggles;
}

static double dependants_patience(struct engine *engine)
{
    struct marching_engine *marching = marching_of(engine);
    if (!scene_is_own_serving(engine->scene))
        return INFINITY;
    struct marching_result *own = marching_cache_take(marching->cache, MARCHING_OWN_CELL);
    double patience = !own || own->reshuffles != marching->reshuffles   ? RESHUFFLE_PATIENCE
                      : own->revision != marching_cell_revision(engine) ? DRIFT_PATIENCE
                                                                        : INFINITY;
    marching_result_release(own);
    return patience;
}

static bool is_slow(const struct engine *engine, enum engine_work work)
{
    (void)engine;
    (void)work;
    return true;
}

const struct engine_kind MARCHING_ENGINE = {
    .name = "marching",
    .cell_spacing = 1,
    .check = check,
    .prepare = prepare,
    .create = create,
    .fork = fork_engine,
    .destroy = destroy,
    .configure = configure,
    .move = move,
    .visit_dependants = visit_dependants,
    .dependants_revision = dependants_revision,
    .dependants_patience = dependants_patience,
    .cell_revision = marching_cell_revision,
    .cell_updates = cell_updates,
    .is_slow = is_slow,
    .shadowed_by = marching_shadowed_by,
    .cell = marching_cell,
    .borders = marching_borders,
    .partition = marching_partition,
    .trip = marching_trip,
    .leg = marching_leg,
    .least = marching_least,
    .owner = marching_owner,
    .station = marching_station,
};
