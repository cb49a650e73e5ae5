#include "daemon/common/swarm/engine/battery.h"

#include <math.h>

enum { SECONDS_IN_HOUR = 3600 };

/* Above what is needed. An autopilot gives whole percent, which wander as the load changes. */
static const double ONLY_JUST = 1, CLEARLY_MORE = 5;

bool battery_find_home(const struct scene *scene, uint32_t key, struct evoron_position *home,
                       struct error *error)
{
    const struct view_vehicle *vehicle = scene_vehicle(scene, key);
    if (!vehicle->description || !description_has(vehicle->description, DESCRIPTION_HOME))
        return error_set(error, ERROR_BAD_REQUEST, "%s has no home: its description gives none",
                         words_quote(vehicle->id).text);
    return plane_locate(&scene->plane, &vehicle->description->home, home, error) ||
           error_prefix(error, "the home of %s: ", words_quote(vehicle->id).text);
}

/* NULL unless it has a battery. */
static const struct description *with_battery(const struct scene *scene, uint32_t key)
{
    const struct description *description = scene_description(scene, key);
    return description && description->battery > 0 ? description : NULL;
}

/* A vehicle without a home stays where it is. */
static bool price_way_home(struct engine *engine, uint32_t key, struct evoron_position from,
                           double delay, double *energy, struct error *error)
{
    struct evoron_position home;
    *energy = 0;
    if (!battery_find_home(engine->scene, key, &home, &(struct error){0}))
        return true;
    /* A fork leaves alone the engine's last route, which the caller may still need. */
    struct engine *fork = engine->kind->fork(engine, engine->scene, error);
    if (!fork)
        return false;
    struct engine_trip way;
    bool is_priced =
        fork->kind->leg(fork, &(struct engine_leg){key, from, home, delay, INFINITY}, &way, error);
    *energy = is_priced && way.key != EVORON_NO_KEY ? way.summary.energy : (double)INFINITY;
    fork->kind->destroy(fork);
    return is_priced;
}

bool battery_charge_needed(struct engine *engine, uint32_t key, double *percent,
                           struct error *error)
{
    const struct view_vehicle *vehicle = scene_vehicle(engine->scene, key);
    const struct description *description = with_battery(engine->scene, key);
    double energy;
    *percent = NAN;
    if (!description || !vehicle->has_position)
        return true;
    if (!price_way_home(engine, key, vehicle->position, 0, &energy, error))
        return false;
    *percent = description->reserve + 100 * energy / description->battery;
    return true;
}

bool battery_is_low(const struct view_vehicle *vehicle, double needed, bool was_low)
{
    if (!vehicle->has_charge || isnan(needed))
        return false;
    /* No charge helps against a current that bars the way home, and it will turn. */
    double least = isinf(needed) ? vehicle->description->reserve : needed;
    return vehicle->charge < least + (was_low ? CLEARLY_MORE : ONLY_JUST);
}

bool battery_charge_left(struct engine *engine, const struct evoron_claim *trip, double departure,
                         struct evoron_position target, double *percent, struct error *error)
{
    const struct view_vehicle *vehicle = scene_vehicle(engine->scene, trip->key);
    const struct description *description = with_battery(engine->scene, trip->key);
    double way_home;
    *percent = NAN;
    if (!description || !vehicle->has_charge)
        return true;
    if (!price_way_home(engine, trip->key, target, departure + trip->trip.time, &way_home, error))
        return false;
    double wait = description->vehicle.hotel_load * departure / SECONDS_IN_HOUR;
    *percent = vehicle->charge - 100 * (wait + trip->trip.energy + way_home) / description->battery;
    return true;
}

bool battery_is_short(const struct scene *scene, uint32_t key, double charge_left)
{
    return !isnan(charge_left) && charge_left < scene_description(scene, key)->reserve;
}
