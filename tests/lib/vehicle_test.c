#include <math.h>

#include "tests/lib/checks.h"

static const struct evoron_vehicle BOAT = {1.5, 75, 25, 2, 3};

static const struct evoron_vehicle VEHICLES[] = {
    {1.5, 75, 25, 2, 3},
    {1.5, 75, 25, 2, 2},
    {0.35, 1.5, 1, 0.35, 3},
    {5, 4000, 2, 8, 3},
};

START_TEST(the_power_follows_the_description)
{
    ck_assert_double_eq(evoron_vehicle_power(&BOAT, 0), 25);
    ck_assert_double_eq(evoron_vehicle_power(&BOAT, 1.5), 75);
    ck_assert_double_eq(evoron_vehicle_power(&BOAT, 3), 425);
    ck_assert_double_eq(evoron_vehicle_power(&VEHICLES[1], 3), 225);
}
END_TEST

/* Tries speeds over the ground on a kilometre to the east. Infinite costs if none is possible. */
static struct evoron_trip by_trial(const struct evoron_vehicle *vehicle, enum evoron_metric metric,
                                   struct evoron_velocity current)
{
    enum { TRIALS = 20000 };
    struct evoron_trip best = {INFINITY, INFINITY, 0, 0};
    for (int i = 1; i <= TRIALS; i++) {
        double ground = (vehicle->top_speed + 1) * i / TRIALS, time = 1000 / ground;
        double speed = hypot(ground - current.east, current.north);
        double energy = evoron_vehicle_power(vehicle, speed) * time / 3600;
        if (speed <= vehicle->top_speed && (metric == EVORON_METRIC_TIME || energy < best.energy))
            best = (struct evoron_trip){energy, time, 0, speed};
    }
    return best;
}

START_TEST(a_trip_is_the_best_of_all_speeds)
{
    const struct evoron_vehicle *vehicle = &VEHICLES[_i];
    struct random random = {1};
    for (int i = 0; i < 100; i++) {
        struct evoron_velocity current = {(float)random_between(&random, -1, 1),
                                          (float)random_between(&random, -0.3, 0.3)};
        enum evoron_metric metric = i % 2 ? EVORON_METRIC_TIME : EVORON_METRIC_ENERGY;
        struct evoron_trip trip, best = by_trial(vehicle, metric, current);
        enum evoron_status status =
            evoron_vehicle_trip(vehicle, metric, current, METRES(0, 7), METRES(1000, 7), &trip);
        require(status == (isinf(best.time) ? EVORON_UNREACHABLE : EVORON_OK), "case %d", i);
        if (status != EVORON_OK)
            continue;
        double heading = trip.heading * M_PI / 180;
        require(fabs(trip.energy / best.energy - 1) < 0.003 &&
                    fabs(trip.time / best.time - 1) < 0.01,
                "case %d: %g Wh, not %g", i, trip.energy, best.energy);
        require(trip.speed <= vehicle->top_speed &&
                    fabs(trip.speed * cos(heading) + current.north) < 1e-6 &&
                    fabs((trip.speed * sin(heading) + current.east) * trip.time - 1000) < 1e-3,
                "case %d misses the place", i);
    }
}
END_TEST

START_TEST(bad_vehicles_are_refused)
{
    const struct evoron_vehicle bad[] = {
        {0, 75, 25, 2, 3},   {1.5, 25, 25, 2, 3}, {1.5, 75, 0, 2, 3},        {1.5, 75, 25, NAN, 3},
        {1.5, 75, 25, 2, 4}, {1e9, 75, 25, 2, 3}, {1.5, INFINITY, 25, 2, 3},
    };
    struct evoron_trip trip;
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        ck_assert_int_eq(evoron_vehicle_trip(&bad[i], EVORON_METRIC_ENERGY,
                                             (struct evoron_velocity){0}, METRES(0, 0),
                                             METRES(1, 1), &trip),
                         EVORON_INVALID);
    require_ok(evoron_vehicle_trip(&BOAT, EVORON_METRIC_TIME, (struct evoron_velocity){9, 9},
                                   METRES(1, 1), METRES(1, 1), &trip));
    ck_assert(trip.energy == 0 && trip.time == 0);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = SUITE_OF("vehicle", the_power_follows_the_description, bad_vehicles_are_refused);
    SUITE_ADD_ROWS(suite, a_trip_is_the_best_of_all_speeds, VEHICLES);
    return suite;
}
