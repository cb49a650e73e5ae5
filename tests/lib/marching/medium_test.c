#include "lib/marching/sea/medium.h"

#include "lib/angle.h"
#include "tests/lib/marching/scene.h"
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
    struct medium medium = medium_of(&scene->sea);
    double dearest = 0, stiffness = medium_stiffness(&medium, (struct spot){0}, 0);
    for (int degrees = 0; degrees < 360; degrees += 5)
        dearest = fmax(dearest, price_of_swerving(&medium, degrees * RADIANS_PER_DEGREE));
    ck_assert_double_le(dearest, stiffness * 1.001);
    ck_assert_double_gt(dearest, stiffness / 6);
    scene_destroy(scene);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("medium");
    SUITE_ADD_ROWS(suite, stiffness_bounds_the_price_of_swerving_on_any_heading, CURRENTS);
    return suite;
}
