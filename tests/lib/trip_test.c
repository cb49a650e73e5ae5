#include <math.h>

#include "tests/lib/checks.h"

static struct evoron_point velocity(double speed, double heading)
{
    return (struct evoron_point){speed * sin(heading * M_PI / 180),
                                 speed * cos(heading * M_PI / 180)};
}

/* What a straight trip spends if it takes that long. */
static double energy_in(const struct evoron_model *model, struct evoron_point way, double time)
{
    struct evoron_point flow = velocity(model->flow_speed, model->flow_toward);
    double speed = hypot(way.east / time - flow.east, way.north / time - flow.north);
    return (speed * speed + model->cruise_speed * model->cruise_speed) * time;
}

static void require_flight(const struct trial *trial, struct evoron_point way,
                           struct evoron_trip trip)
{
    const struct evoron_model *model = &trial->model;
    struct evoron_point flow = velocity(model->flow_speed, model->flow_toward);
    struct evoron_point control = velocity(trip.speed, trip.heading);
    double miss = hypot((flow.east + control.east) * trip.time - way.east,
                        (flow.north + control.north) * trip.time - way.north);
    require(miss < 1e-9 + 1e-12 * (trip.speed + model->flow_speed) * trip.time, "seed %u: %g m",
            trial->seed, miss);
    require(trip.heading >= 0 && trip.heading < 360, "seed %u", trial->seed);

    double hotel = model->metric == EVORON_METRIC_ENERGY ? model->cruise_speed : 0;
    double spent = (trip.speed * trip.speed + hotel * hotel) * trip.time;
    require(fabs(spent - trip.energy) <= 1e-12 * spent, "seed %u", trial->seed);
    if (model->metric == EVORON_METRIC_TIME)
        require(trip.speed == model->cruise_speed, "seed %u", trial->seed);
    else
        require(energy_in(model, way, trip.time * 0.999) > spent &&
                    energy_in(model, way, trip.time * 1.001) > spent,
                "seed %u", trial->seed);
}

START_TEST(flying_a_trip_arrives_having_spent_its_energy)
{
    for (uint32_t seed = 0; seed < 7200; seed++) {
        struct trial trial = trial_from_seed(seed);
        struct evoron_point from = rounded_point(&trial.model, trial.fleet[0]);
        struct evoron_point to = rounded_point(&trial.model, trial.fleet[1]);
        struct evoron_point way = {to.east - from.east, to.north - from.north};
        struct evoron_trip trip;
        require_ok(evoron_trip_plan(&trial.model, trial.fleet[0], trial.fleet[1], &trip));
        if (trial.model.flow_speed == 0 && trial.model.cruise_speed == 0)
            require(trip.energy == 0 && trip.speed == 0 && isinf(trip.time), "seed %u", seed);
        else if (way.east == 0 && way.north == 0)
            require(trip.energy == 0 && trip.speed == 0 && trip.time == 0, "seed %u", seed);
        else
            require_flight(&trial, way, trip);
    }
}
END_TEST

START_TEST(drifting_is_free_and_nearly_drifting_keeps_its_digits)
{
    struct evoron_trip trip;
    require_ok(evoron_trip_plan(&EASTWARD, METRES(0, 0), METRES(100, 0), &trip));
    ck_assert(trip.energy == 0 && trip.speed == 0 && trip.time == 200 && trip.heading == 90);
    require_ok(evoron_trip_plan(&EASTWARD, METRES(100, 0), METRES(0, 0), &trip));
    ck_assert(trip.energy == 200 && trip.speed == 1 && trip.time == 200 && trip.heading == 270);
    require_ok(
        evoron_trip_plan(&EASTWARD, (struct evoron_position){0, 1}, METRES(500000, 0), &trip));
    ck_assert_double_eq_tol(trip.energy, 1e-12, 1e-24);
}
END_TEST

Suite *test_suite(void)
{
    return SUITE_OF("trip", flying_a_trip_arrives_having_spent_its_energy,
                    drifting_is_free_and_nearly_drifting_keeps_its_digits);
}
