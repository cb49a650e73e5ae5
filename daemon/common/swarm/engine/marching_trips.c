/* The marching engine's routes, and its searches for owners and stations. */
#include <math.h>
#include <stdlib.h>

#include "daemon/common/swarm/engine/marching.h"

static struct evoron_route *route_to_fill(struct marching_engine *marching, struct error *error)
{
    if (!marching->route)
        marching->route = evoron_route_create();
    if (!marching->route)
        (void)error_no_memory(error);
    return marching->route;
}

/* From the engine's route, and the status of the call that filled it. */
static bool describe(struct marching_engine *marching, enum evoron_status status, uint32_t key,
                     struct engine_trip *trip, struct error *error)
{
    *trip = (struct engine_trip){.key = EVORON_NO_KEY};
    if (status == EVORON_UNREACHABLE)
        return true;
    size_t count;
    const struct evoron_waypoint *points = evoron_route_waypoints(marching->route, &count);
    if (!scene_succeeded(status, error))
        return false;
    if (!ARRAY_RESERVE(&marching->waypoints, count))
        return error_no_memory(error);
    for (size_t i = 0; i < count; i++) {
        bool is_last = i + 1 == count;
        marching->waypoints.items[i] = (struct engine_waypoint){
            points[i].point, points[i].time, is_last ? NAN : points[i].heading,
            is_last ? NAN : points[i].speed, points[i].is_essential};
    }
    *trip = (struct engine_trip){.key = key,
                                 .summary = evoron_route_trip(marching->route),
                                 .crosses_land = evoron_route_crosses_land(marching->route),
                                 .route = marching->waypoints.items,
                                 .route_count = count};
    return true;
}

static const struct evoron_vehicle *vehicle_of(const struct scene *scene, uint32_t key)
{
    const struct description *description = scene_description(scene, key);
    return description ? &description->vehicle : NULL;
}

bool marching_trip(struct engine *engine, uint32_t key, struct evoron_position target,
                   double within, struct engine_trip *trip, struct error *error)
{
    struct marching_engine *marching = marching_of(engine);
    const struct scene *scene = engine->scene;
    struct evoron_route *route = route_to_fill(marching, error);
    if (!route)
        return false;
    struct evoron_velocity steady;
    struct evoron_sea sea = marching_sea(&scene->settings, &steady);
    const struct evoron_vehicle *vehicle = vehicle_of(scene, key);
    struct evoron_position start = scene_vehicle(scene, key)->position;
    double departure = 0;
    enum evoron_status status =
        isinf(within) ? evoron_march_trip_for(&sea, vehicle, start, target, scene->progress, route)
                      : evoron_march_trip_within(&sea, vehicle, start, target, within,
                                                 scene->progress, route, &departure);
    if (!describe(marching, status, key, trip, error))
        return false;
    trip->departure = departure;
    return true;
}

/* The straight trip, with the fastest current that there ever is right astern. */
struct evoron_trip marching_least(const struct engine *engine, uint32_t key,
                                  struct evoron_position target)
{
    const struct scene *scene = engine->scene;
    const struct currents *currents = view_settings_currents(&scene->settings);
    const struct evoron_vehicle *vehicle = vehicle_of(scene, key);
    double fastest = currents ? currents_fastest(currents) : scene->settings.flow.speed;
    double cruise = scene->settings.cruise_speed;
    double length = plane_position_distance(scene_vehicle(scene, key)->position, target);
    if (!vehicle)
        return (struct evoron_trip){
            .energy = 2 * (hypot(fastest, cruise) - fastest) * length,
            .time = scene->settings.metric == EVORON_METRIC_TIME ? length / (cruise + fastest) : 0};
    struct evoron_trip metre = {0};
    (void)evoron_vehicle_trip(
        vehicle, EVORON_METRIC_ENERGY, (struct evoron_velocity){(float)fastest, 0},
        (struct evoron_position){0, 0}, (struct evoron_position){1000, 0}, &metre);
    return (struct evoron_trip){.energy = metre.energy * length,
                                .time = length / (vehicle->top_speed + fastest)};
}

bool marching_leg(struct engine *engine, const struct engine_leg *leg, struct engine_trip *trip,
                  struct error *error)
{
    const struct scene *scene = engine->scene;
    struct evoron_route *route = route_to_fill(marching_of(engine), error);
    if (!route)
        return false;
    struct evoron_velocity steady;
    struct evoron_sea sea = marching_sea(&scene->settings, &steady);
    sea.departure += leg->delay;
    if (leg->is_rough)
        sea.grid = evoron_grid_coarse(sea.grid);
    const struct evoron_vehicle *vehicle = vehicle_of(scene, leg->key);
    enum evoron_status status = EVORON_UNREACHABLE;
    if (isinf(leg->within))
        status = evoron_march_trip_for(&sea, vehicle, leg->from, leg->to, scene->progress, route);
    else if (leg->within > 0 && leg->within <= EVORON_WITHIN_MAX)
        status = evoron_march_trip_within(&sea, vehicle, leg->from, leg->to, leg->within,
                                          scene->progress, route, NULL);
    if (status != EVORON_UNREACHABLE || isinf(leg->within))
        return describe(marching_of(engine), status, leg->key, trip, error);

    /* A higher cruise speed stands for a higher hotel load, which the vehicle does not draw. */
    double usual = sea.cruise_speed;
    if (vehicle)
        sea.metric = EVORON_METRIC_TIME;
    else if (sea.metric == EVORON_METRIC_ENERGY)
        sea.cruise_speed *= ENGINE_PLAIN_SPEED_UP;
    status = evoron_march_trip_for(&sea, vehicle, leg->from, leg->to, scene->progress, route);
    if (!describe(marching_of(engine), status, leg->key, trip, error))
        return false;
    trip->summary.energy -=
        (sea.cruise_speed * sea.cruise_speed - usual * usual) * trip->summary.time;
    return true;
}

static const struct marching_result *march_for_owners(struct marching_engine *marching,
                                                      struct error *error)
{
    const struct scene *scene = marching->engine.scene;
    if (marching_recall(marching, MARCHING_OWNERS, scene->revisions.fleet))
        return marching->held;
    struct marching_result *result =
        marching_result_create(scene, EVORON_MARCH_OWNERS, EVORON_NO_KEY, error);
    if (result) {
        result->revision = scene->revisions.fleet;
        marching_cache_put(marching->cache, MARCHING_OWNERS, result);
    }
    return marching_hold(marching, result);
}

static uint32_t roster_key(const struct marching_fleet *fleet, uint32_t key)
{
    return key == EVORON_NO_KEY ? key : fleet->keys[key];
}

static bool find_one_owner(struct marching_engine *marching, struct evoron_position target,
                           struct engine_owner *found, struct error *error)
{
    const struct scene *scene = marching->engine.scene;
    struct marching_fleet fleet;
    bool is_found = marching_fleet_of(&fleet, scene, error);
    if (is_found) {
        struct evoron_velocity steady;
        struct evoron_sea sea = marching_sea(&scene->settings, &steady);
        struct evoron_claim owner = {.key = EVORON_NO_KEY};
        enum evoron_status status =
            evoron_march_cheapest(&sea, fleet.positions, fleet.vehicles, fleet.count, target,
                                  scene->progress, &owner, &found->runner_up, marching->route);
        found->runner_up.key = roster_key(&fleet, found->runner_up.key);
        is_found = describe(marching, status, roster_key(&fleet, owner.key), &found->trip, error);
    }
    marching_fleet_free(&fleet);
    return is_found;
}

bool marching_owner(struct engine *engine, struct evoron_position target,
                    enum engine_search purpose, struct engine_owner *found, struct error *error)
{
    struct marching_engine *marching = marching_of(engine);
    found->runner_up.key = EVORON_NO_KEY;
    if (!route_to_fill(marching, error))
        return false;
    if (purpose == ENGINE_SEARCH_ONE)
        return find_one_owner(marching, target, found, error);
    const struct marching_result *result = march_for_owners(marching, error);
    if (!result)
        return false;
    struct evoron_claim owner = {.key = EVORON_NO_KEY};
    enum evoron_status status = evoron_march_quote(
        result->march, target, &owner, purpose == ENGINE_SEARCH_MANY ? &found->runner_up : NULL,
        marching->route);
    found->runner_up.key = roster_key(&result->fleet, found->runner_up.key);
    return describe(marching, status, roster_key(&result->fleet, owner.key), &found->trip, error);
}

/* NULL where the true grid is about as rough, or where no rough one can be laid. */
static struct water_grid *lay_rough_grid(const struct scene *scene, const struct multipolygon *cell)
{
    double resolution = station_rough_resolution(cell);
    if (resolution < M_SQRT2 * water_grid_resolution(scene->settings.grid))
        return NULL;
    return water_grid_create(scene->settings.area, resolution, &(struct error){0});
}

bool marching_station(struct engine *engine, const struct engine_cell *cell,
                      struct station *station, struct error *error)
{
    const struct scene *scene = engine->scene;
    struct water_grid *rough = lay_rough_grid(scene, cell->shape);
    struct evoron_velocity steady;
    const struct routed_request request = {
        .sea = marching_sea(&scene->settings, &steady),
        .kind = vehicle_of(scene, cell->key),
        .rough_grid = rough ? water_grid_nodes(rough) : NULL,
        .progress = scene->progress,
        .cell = cell->shape,
        .vehicle = evoron_position_to_point(scene_vehicle(scene, cell->key)->position),
    };
    enum evoron_status status = station_for_routes(&request, station);
    water_grid_release(rough);
    return scene_succeeded(status, error);
}
