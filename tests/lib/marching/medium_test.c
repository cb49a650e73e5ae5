#include "lib/marching/sea/medium.h"

#include "lib/angle.h"
#include "tests/lib/marching/scene.h"
#include "tests/lib/marching/witness.h"
#include "tests/support/suite.h"

static const struct {
    enum evoron_metric metric;
    double speed;
} CURRENTS[] = {{EVORON_METRIC_ENERGY, 0},
                {EVORON_METRIC_ENERGY, 0.5},
                {EVORON_METRIC_ENERGY, 2},
                {EVORON_METRIC_TIME, 0.3},
                {EVORON_METRIC_TIME, 0.7}};

/* The share of cost that a slight dog-leg adds, over the share of length that it adds. */
static double price_of_swerving(struct medium *medium, double angle)
{
    struct spot start = {0}, end = {cos(angle), sin(angle)};
    struct spot turn = spot_along(spot_between(start, end, 0.5), spot_left(end), 0.001);
    double straight = medium_leg(medium, start, end, 0).cost;
    double bent = medium_leg(medium, start, turn, 0).cost + medium_leg(medium, turn, end, 0).cost;
    return (bent / straight - 1) / (2 * spot_gap(start, turn) - 1);
}

START_TEST(stiffness_bounds_the_price_of_swerving_on_any_heading)
{
    struct scene *scene = scene_of_square(100);
    scene_lay_grid(scene, 10);
    scene_set_flow(scene, CURRENTS[_i].speed, 40);
    scene->sea.metric = CURRENTS[_i].metric;
    struct drive drive = drive_of_metric(scene->sea.metric, 1);
    struct medium medium = medium_of(&scene->sea, &drive);
    double dearest = 0, stiffness = medium_stiffness(&medium, (struct spot){0}, 0);
    for (int degrees = 0; degrees < 360; degrees += 5)
        dearest = fmax(dearest, price_of_swerving(&medium, degrees * RADIANS_PER_DEGREE));
    ck_assert_double_le(dearest, stiffness * 1.001);
    ck_assert_double_gt(dearest, stiffness / 6);
    scene_destroy(scene);
}
END_TEST

/* Eastward, through a current that changes along the way or with time. */
static const struct {
    enum evoron_metric metric;
    size_t columns, time_count;
    struct evoron_velocity velocities[4];
} PASSAGES[] = {
    {EVORON_METRIC_TIME, 2, 2, {{0, 0}, {-0.9F, 0}, {-0.2F, 0.2F}, {-0.97F, 0}}},
    {EVORON_METRIC_TIME, 2, 1, {{0, 0}, {-0.9F, 0}}},
    {EVORON_METRIC_ENERGY, 1, 4, {{0, 0}, {0.5F, 0}, {0, 0}, {0, 0}}},
};

START_TEST(a_leg_costs_what_small_steps_do)
{
    struct scene *scene = scene_of_square(1000);
    scene_lay_grid(scene, 50);
    for (int i = 0; i < 4; i++)
        scene->times[i] = 400 * i;
    scene->sea.field = (struct evoron_field){{-900, 0},
                                             1800,
                                             PASSAGES[_i].columns,
                                             1,
                                             PASSAGES[_i].time_count,
                                             scene->times,
                                             PASSAGES[_i].velocities};
    scene->sea.metric = PASSAGES[_i].metric;
    const struct evoron_waypoint ends[] = {{.point = {-900, 0}}, {.point = {900, 0}}};
    struct drive drive = drive_of_metric(scene->sea.metric, 1);
    struct medium medium = medium_of(&scene->sea, &drive);
    double truth = witness_follow(&scene->sea, ends, 2, &(double){0});
    struct effort leg = medium_leg(&medium, grid_spot(scene->grid, ends[0].point),
                                   grid_spot(scene->grid, ends[1].point), 0);
    ck_assert_double_eq_tol(medium_true_cost(&medium, leg.cost) / truth, 1, 0.003);
    scene_destroy(scene);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("medium");
    SUITE_ADD_ROWS(suite, a_leg_costs_what_small_steps_do, PASSAGES);
    SUITE_ADD_ROWS(suite, stiffness_bounds_the_price_of_swerving_on_any_heading, CURRENTS);
    return suite;
}
