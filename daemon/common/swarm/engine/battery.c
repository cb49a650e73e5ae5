#include "daemon/common/swarm/engine/battery.h"

#include <math.h>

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

/* In percent, for a leg that lacks only its end. A vehicle without a home stays where it is. */
static bool price_way_home(struct engine *engine, struct engine_leg leg, double *percent,
                           struct error *error)
{
    *percent = 0;
    if (!battery_find_home(engine->scene, leg.key, &leg.to, &(struct error){0}))
        return true;
    /* A fork leaves alone the engine's last route, which the caller may still need. */
    struct engine *fork = engine->kind->fork(engine, engine->scene, error);
    if (!fork)
        return false;
    struct engine_trip way;
    bool is_priced = fork->kind->leg(fork, &leg, &way, error);
    double energy = is_priced && way.key != EVORON_NO_KEY ? way.summary.energy : (double)INFINITY;
    *percent = 100 * energy / with_battery(engine->scene, leg.key)->battery;
    fork->kind->destroy(fork);
    return is_priced;
}

bool battery_charge_needed(struct engine *engine, uint32_t key, double *percent,
                           struct error *error)
{
    const struct view_vehicle *vehicle = scene_vehicle(engine->scene, key);
    const struct description *description = with_battery(engine->scene, key);
    *percent = NAN;
    if (!description || !vehicle->has_position)
        return true;
    const struct engine_leg leg = {key, vehicle->position, .within = INFINITY};
    if (!price_way_home(engine, leg, percent, error))
        return false;
    *percent += description->reserve;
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

bool battery_charge_left(struct engine *engine, const struct battery_trip *trip, double *percent,
                         struct error *error)
{
    uint32_t key = trip->claim.key;
    const struct view_vehicle *vehicle = scene_vehicle(engine->scene, key);
    const struct description *description = with_battery(engine->scene, key);
    *percent = NAN;
    if (!description || !vehicle->has_charge)
        return true;
    double wait = description->vehicle.hotel_load * trip->departure / SECONDS_IN_HOUR;
    double there = vehicle->charge - 100 * (wait + trip->claim.trip.energy) / description->battery;
    struct engine_leg leg = {key, trip->target, .delay = trip->departure + trip->claim.trip.time,
                             .within = INFINITY, .is_rough = trip->may_estimate};
    double way_home;
    if (!price_way_home(engine, leg, &way_home, error))
        return false;
    /* A rough way is a real one, but there may be a better. */
    if (leg.is_rough && there - way_home < description->reserve) {
        leg.is_rough = false;
        if (!price_way_home(engine, leg, &way_home, error))
            return false;
    }
    *percent = there - way_home;
    return true;
}

bool battery_is_short(const struct scene *scene, uint32_t key, double charge_left)
{
    return !isnan(charge_left) && charge_left < scene_description(scene, key)->reserve;
}
