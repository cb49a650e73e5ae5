#include "tests/lib/checks.h"
#include "tests/lib/marching/agreement.h"

/* At 13 m the grid has a coarse copy. Fronts that are outrun do not use it, and take longer. */
static const double RESOLUTIONS[WATER_KIND_COUNT] = {13, 13, 8, 13, 30, 20, 30};

START_TEST(owners_trips_cells_and_neighbours_agree)
{
    struct disagreements found = {0};
    for (uint64_t seed = 0; seed < 4; seed++)
        agreement_try((enum water_kind)_i, RESOLUTIONS[_i], (struct trial_size){5, 15, seed},
                      &found);
    ck_assert_uint_gt(found.borders, 0);
    ck_assert_uint_eq(found.dear_owners + found.strays + found.routeless + found.one_sided, 0);
    /* Where fronts are outrun, a march for all can lose a thin cone, on so coarse a grid. */
    ck_assert_uint_le(found.dear_quotes, _i >= WATER_OUTRUNNING_GYRES);
}
END_TEST

START_TEST(a_fleet_with_more_vehicles_than_passes_agrees_too)
{
    struct disagreements found = {0};
    agreement_try(WATER_TURNING_TIDE, 13, (struct trial_size){24, 30, 1}, &found);
    ck_assert_uint_eq(found.dear_owners + found.dear_quotes + found.strays + found.one_sided, 0);
}
END_TEST

START_TEST(neighbours_in_a_maze_of_canals_name_each_other)
{
    struct disagreements found = {0};
    for (uint64_t seed = 0; seed < 4; seed++)
        agreement_try(WATER_CANALS, 8, (struct trial_size){12, 0, seed}, &found);
    ck_assert_uint_gt(found.borders, 50);
    ck_assert_uint_eq(found.one_sided, 0);
}
END_TEST

/* In this sea, one cell has a far part that is smaller than a coarse node's block. */
START_TEST(neighbours_in_a_tide_name_each_other_however_small_their_border)
{
    struct disagreements found = {0};
    agreement_try(WATER_TURNING_TIDE, 13, (struct trial_size){6, 0, 147}, &found);
    ck_assert_uint_gt(found.borders, 0);
    ck_assert_uint_eq(found.one_sided, 0);
}
END_TEST

START_TEST(vehicles_at_a_dock_get_the_exact_cells)
{
    const struct evoron_model model = {_i % 2 ? EVORON_METRIC_TIME : EVORON_METRIC_ENERGY, 0.5,
                                       70 * _i, 1};
    struct scene *scene = scene_of_square(2000);
    scene_lay_grid(scene, 13.4);
    struct random random = {(uint64_t)_i};
    struct evoron_position fleet[5];
    for (size_t i = 0; i < COUNT_OF(fleet); i++) {
        double east = random_between(&random, 300, 304);
        fleet[i] = scene_position(east, random_between(&random, 0, 4));
    }
    ck_assert_double_le(accuracy_of_fleet(scene, &model, fleet, (struct trial_size){5, 2000, 1}),
                        0.005);
    scene_destroy(scene);
}
END_TEST

/* The flow runs along the shore and a little toward it, and outruns the vehicle. */
START_TEST(a_vehicle_at_the_very_shore_fares_as_one_just_off_it)
{
    struct scene *scene = scene_of_square(1000);
    scene_lay_grid(scene, 25);
    scene_set_flow(scene, 1.2, 120);
    scene->sea.metric = EVORON_METRIC_TIME;
    struct evoron_route *route = evoron_route_create();
    const double offsets[] = {0.1, 0.05, 0, -0.02, -3};
    double time = 0;
    for (size_t i = 0; i < COUNT_OF(offsets); i++) {
        struct evoron_position vehicle = scene_position(-900, offsets[i] - 1000);
        struct evoron_position inshore = scene_position(900, -1000 - offsets[i]);
        struct atlas atlas = atlas_of(scene, &vehicle, 1, EVORON_MARCH_CELLS);
        ck_assert_uint_eq(atlas_owner(&atlas, METRES(700, -500)), 0);
        require_ok(evoron_march_trip(&scene->sea, vehicle, inshore, NULL, route));
        require_ok(evoron_march_trip(&scene->sea, vehicle, METRES(700, -500), NULL, route));
        time = i == 0 ? evoron_route_trip(route).time : time;
        ck_assert_double_eq_tol(evoron_route_trip(route).time / time, 1, 0.01);
        atlas_free(&atlas);
    }
    evoron_route_destroy(route);
    scene_destroy(scene);
}
END_TEST

/* All of the vehicle's cone lies on land, but for 4 degrees along the shore. */
START_TEST(a_cone_that_grazes_the_shore_is_a_cell)
{
    struct scene *scene = scene_of_square(1000);
    scene_lay_grid(scene, 13);
    scene_set_flow(scene, 2, 116);
    scene->sea.metric = EVORON_METRIC_TIME;
    struct evoron_position vehicle = scene_position(-900, -1000);
    struct atlas atlas = atlas_of(scene, &vehicle, 1, EVORON_MARCH_CELLS);
    ck_assert_uint_eq(atlas_owner(&atlas, METRES(900, -920)), 0);
    ck_assert_uint_eq(atlas_owner(&atlas, METRES(900, -850)), EVORON_NO_KEY);
    atlas_free(&atlas);
    scene_destroy(scene);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = SUITE_OF("march agreement", a_fleet_with_more_vehicles_than_passes_agrees_too,
                            neighbours_in_a_maze_of_canals_name_each_other,
                            a_vehicle_at_the_very_shore_fares_as_one_just_off_it,
                            a_cone_that_grazes_the_shore_is_a_cell,
                            neighbours_in_a_tide_name_each_other_however_small_their_border);
    suite_add_loop(suite, owners_trips_cells_and_neighbours_agree, WATER_KIND_COUNT);
    suite_add_loop(suite, vehicles_at_a_dock_get_the_exact_cells, 4);
    return suite;
}
