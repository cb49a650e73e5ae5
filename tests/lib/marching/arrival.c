/*
 * Where the current is the same everywhere, the best way between two times is a steady velocity
 * through the water, for any convex power. So the optimum is the least over all pairs of times.
 */
#include "tests/lib/marching/arrival.h"

#include <math.h>

#include "daemon/common/input/tides/tide_table.h"
#include "tests/lib/marching/witness.h"
#include "tests/lib/must.h"

enum { TICKS = 600, STEPS_PER_TICK = 8 };

struct scene *arrival_scene(const char *tide_table, double resolution, struct currents **tide)
{
    *tide = tide_table_read(tide_table, 0, NULL, &(struct error){0});
    must(*tide ? EVORON_OK : EVORON_INVALID);
    struct scene *scene = scene_of_square(30000);
    scene->sea.field = *currents_field(*tide);
    scene_lay_grid(scene, resolution);
    scene_describe(scene, 0);
    return scene;
}

/* In watt-hours or seconds. */
static double optimum(const struct evoron_sea *sea, const struct evoron_vehicle *vehicle,
                      struct evoron_point leg, double within)
{
    struct evoron_point drifts[TICKS + 1] = {{0, 0}};
    double tick = within / TICKS, least = INFINITY;
    for (int i = 0; i < TICKS; i++) {
        drifts[i + 1] = drifts[i];
        for (int j = 0; j < STEPS_PER_TICK; j++) {
            struct evoron_point current =
                witness_current(sea, leg, (i + (j + 0.5) / STEPS_PER_TICK) * tick);
            drifts[i + 1].east += current.east * tick / STEPS_PER_TICK;
            drifts[i + 1].north += current.north * tick / STEPS_PER_TICK;
        }
    }
    for (int a = 0; a < TICKS; a++) {
        for (int b = a + 1; b <= TICKS; b++) {
            double east = leg.east - drifts[b].east + drifts[a].east, time = (b - a) * tick;
            double north = leg.north - drifts[b].north + drifts[a].north;
            double speed = sqrt(east * east + north * north) / time;
            if (speed > vehicle->top_speed)
                continue;
            double cost = sea->metric == EVORON_METRIC_TIME
                              ? time
                              : witness_watts(vehicle, speed) * time / 3600;
            least = cost < least ? cost : least;
        }
    }
    return least;
}

void arrival_try(struct scene *scene, struct trial_size size, double longest,
                 struct arrivals *found)
{
    struct random random = {size.seed};
    struct evoron_route *route = evoron_route_create();
    for (size_t i = 0; i < size.places; i++) {
        uint32_t key = (uint32_t)(i % size.vehicles);
        double length = random_between(&random, 1000, 6000), angle = random_between(&random, 0, 7);
        double within = longest * (i / size.vehicles % 2 ? random_between(&random, 0.05, 1) : 1);
        struct evoron_point leg = {length * cos(angle), length * sin(angle)};
        scene->sea.departure = scene->sea.field.times[0] + random_between(&random, 0, 2 * 86400);
        double departure, least = optimum(&scene->sea, &scene->vehicles[key], leg, within);
        enum evoron_status status = evoron_march_trip_within(
            &scene->sea, &scene->vehicles[key], scene_position(0, 0),
            scene_position(leg.east, leg.north), within, NULL, route, &departure);
        found->possible += isfinite(least);
        if (status == EVORON_UNREACHABLE) {
            found->refused += isfinite(least);
            continue;
        }
        must(status);
        struct evoron_trip trip = evoron_route_trip(route);
        must(departure + trip.time <= within + 1e-3 ? EVORON_OK : EVORON_INVALID);
        double error = isfinite(least) ? scene_cost(scene, trip) / least - 1 : 0;
        found->excess += error;
        found->worst = fmax(found->worst, error);
        found->least = fmin(found->least, error);
        found->waits += departure > 0;
        scene->sea.departure += departure;
        sailings_add(&found->sailings, scene, key, route, 0.09);
    }
    evoron_route_destroy(route);
}
