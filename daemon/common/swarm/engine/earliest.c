/*
 * Leaving now at top speed is usually the soonest. But a vehicle that the tide outruns may have to
 * wait for it to turn, so a deadline just short of the best so far is tried too. If that can be
 * met, the earliest is found by bisection.
 */
#include "daemon/common/swarm/engine/earliest.h"

#include <math.h>

static const double WORTH_SEEKING = 0.99; /* of the best so far */

static bool lower_earliest(struct engine *engine, uint32_t key, struct evoron_position target,
                           double too_soon, double *earliest, struct error *error)
{
    too_soon = fmax(too_soon, engine->kind->least(engine, key, target).time);
    if (too_soon >= *earliest)
        return true;
    const struct engine_leg fastest = {key, scene_vehicle(engine->scene, key)->position, target,
                                       .within = 0};
    struct engine_trip trip;
    if (!engine->kind->leg(engine, &fastest, &trip, error))
        return false;
    if (trip.key != EVORON_NO_KEY)
        *earliest = fmin(*earliest, trip.summary.time);

    /* In whole seconds, so that asking again with the answer finds the same trip. */
    double within = floor(fmin(WORTH_SEEKING * *earliest, EVORON_WITHIN_MAX));
    while (within > too_soon && too_soon < WORTH_SEEKING * *earliest) {
        if (!engine->kind->trip(engine, key, target, within, &trip, error))
            return false;
        *(trip.key == EVORON_NO_KEY ? &too_soon : earliest) = within;
        within = floor(fmin(sqrt(too_soon * *earliest), EVORON_WITHIN_MAX));
    }
    return true;
}

bool earliest_find(struct engine *engine, uint32_t key, struct evoron_position target,
                   double too_soon, double *earliest, struct error *error)
{
    const struct scene *scene = engine->scene;
    *earliest = INFINITY;
    if (key != EVORON_NO_KEY)
        return lower_earliest(engine, key, target, too_soon, earliest, error);
    for (size_t i = 0; i < scene->roster.count; i++)
        if (scene_is_serving(scene, scene->roster.keys[i]) &&
            !lower_earliest(engine, scene->roster.keys[i], target, too_soon, earliest, error))
            return false;
    return true;
}
