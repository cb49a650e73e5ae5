/* On grids with a tenth of the default's nodes or fewer, yet within the default's limits. */
#include "tests/lib/checks.h"
#include "tests/lib/marching/accuracy.h"
#include "tests/support/scratch.h"

static const double TIDAL_PERIOD = 44700;

static void require_sound(const struct sailings *sailings)
{
    ck_assert_uint_gt(sailings->quotes.count, 0);
    ck_assert_uint_eq(sailings->groundings, 0);
    ck_assert_double_lt(sailings->quotes.highest, 0.002);
    ck_assert_double_gt(sailings->quotes.lowest, -0.002);
    ck_assert_double_lt(sailings->lateness, 0.002);
}

static const struct evoron_model MODELS[] = {
    {EVORON_METRIC_ENERGY, 0, 0, 1.5},
    {EVORON_METRIC_ENERGY, 0.3, 120, 1},
    {EVORON_METRIC_ENERGY, 1, 200, 0.5},
    {EVORON_METRIC_TIME, 1.4, 290, 2},
};

START_TEST(a_uniform_flow_gives_the_exact_cells)
{
    struct scene *scene = scene_of_square(3000);
    scene_lay_grid(scene, 45);
    struct trial_size size = {8, 6000, (uint64_t)_i};
    ck_assert_double_le(accuracy_against_exact(scene, &MODELS[_i], size), 0.002);
    scene_destroy(scene);
}
END_TEST

START_TEST(so_does_a_flow_that_all_but_outruns_the_vehicles)
{
    struct scene *scene = scene_of_square(3000);
    scene_lay_grid(scene, EVORON_RESOLUTION_AUTO);
    const struct evoron_model model = {EVORON_METRIC_TIME, 0.9, 20, 1};
    ck_assert_double_le(accuracy_against_exact(scene, &model, (struct trial_size){8, 10000, 5}),
                        0.001);
    scene_destroy(scene);
}
END_TEST

START_TEST(lake_trips_cost_what_the_visibility_graph_says)
{
    struct path trips = real_data_or_skip("expected_lake_trips.csv");
    struct scene *lake = scene_of_lake(real_data_or_skip("millinocket_lake.geojson").text);
    scene_lay_grid(lake, 40);
    struct sailings sailings = {0};
    struct misses misses = accuracy_of_lake_trips(lake, trips.text, 7, &sailings);
    ck_assert_uint_gt(misses.count, 40);
    ck_assert_double_lt(misses.highest, 0.003);
    ck_assert_double_gt(misses.lowest, -0.002);
    require_sound(&sailings);
    scene_destroy(lake);
}
END_TEST

START_TEST(strong_gyres_cost_what_a_lattice_search_says)
{
    struct scene *scene = accuracy_gyre_scene(2, 40);
    struct sailings sailings = {0};
    struct owner_figures figures =
        accuracy_in_gyres(scene, 50, (struct trial_size){3, 400, 1}, &sailings);
    ck_assert_double_le(share_of(figures.costs.over_two_percent, figures.costs.count), 0.01);
    ck_assert_double_le(figures.dear_owners, 0.005);
    ck_assert_double_le(figures.dear_cells, 0.005);
    require_sound(&sailings);
    scene_destroy(scene);
}
END_TEST

static const double TIDE_SPEEDS[] = {0.5, 0.85};

START_TEST(a_turning_tide_carries_the_drifting_disk)
{
    struct scene *scene = scene_of_square(8000);
    scene_lay_grid(scene, 80);
    scene_set_tide(scene, TIDE_SPEEDS[_i], TIDAL_PERIOD / 3);
    scene->sea.metric = EVORON_METRIC_TIME;
    scene->sea.departure = 1234;
    struct sailings sailings = {0};
    struct misses misses = accuracy_in_tide(scene, (struct trial_size){1, 300, 2}, &sailings);
    ck_assert_double_le(share_of(misses.over_two_percent, misses.count), 0.01);
    require_sound(&sailings);
    scene_destroy(scene);
}
END_TEST

static const enum evoron_metric METRICS[] = {EVORON_METRIC_ENERGY, EVORON_METRIC_TIME};

/* Thin walls and small islands at random, none of which touch. */
static struct scene *skerries(uint64_t seed)
{
    struct random random = {seed};
    struct scene *scene = scene_of_square(1000);
    for (int i = 0; i < 36; i++) {
        double east = (i % 6 - 2.5) * 320, north = (i / 6 % 6 - 2.5) * 320;
        double x = random_between(&random, -150, 150), y = random_between(&random, -150, 150);
        double width = i % 2 ? 1e-5 : random_between(&random, 0.01, 0.9);
        const struct evoron_point corners[] = {
            {east - x, north - y}, {east + x, north + y}, {east - y * width, north + x * width}};
        scene_add_ring(scene, corners, 3, true);
    }
    scene_set_gyres(scene, 0.6, 3000);
    scene->sea.cruise_speed = 0.8;
    return scene;
}

START_TEST(routes_cost_their_quotes_and_touch_no_land_however_thin)
{
    struct sailings sailings = {0};
    for (uint64_t seed = 0; seed < 4; seed++) {
        struct scene *scene = skerries(seed);
        scene->sea.metric = METRICS[_i];
        scene_lay_grid(scene, 25 + 20 * (double)seed);
        accuracy_of_routes(scene, (struct trial_size){2, 80, seed}, &sailings);
        scene_destroy(scene);
    }
    require_sound(&sailings);
    ck_assert_uint_eq(sailings.quotes.count, 320);
    ck_assert_uint_lt(sailings.waypoints, 12 * sailings.quotes.count);
}
END_TEST

static const double OUTRUNNING_SPEEDS[] = {3, 6};

START_TEST(a_cell_has_its_routes_where_gyres_outrun_the_vehicle)
{
    struct scene *scene = accuracy_gyre_scene(0, 40);
    scene_set_gyres(scene, OUTRUNNING_SPEEDS[_i], TIDAL_PERIOD);
    scene->sea.metric = EVORON_METRIC_TIME;
    struct sailings sailings = {0};
    ck_assert_double_le(accuracy_of_routes(scene, (struct trial_size){3, 200, 1}, &sailings),
                        0.005);
    ck_assert_uint_gt(sailings.quotes.count, 190);
    require_sound(&sailings);
    scene_destroy(scene);
}
END_TEST

START_TEST(a_detour_touches_no_land)
{
    struct sailings sailings = {0};
    for (uint64_t seed = 0; seed < 4; seed++) {
        struct scene *scene = skerries(seed);
        scene_set_gyres(scene, 3, 0);
        scene->sea.metric = EVORON_METRIC_TIME;
        scene_lay_grid(scene, 20);
        accuracy_of_routes(scene, (struct trial_size){6, 200, seed}, &sailings);
        scene_destroy(scene);
    }
    require_sound(&sailings);
}
END_TEST

START_TEST(cells_found_alone_fit_together)
{
    struct scene *scene = skerries(9);
    scene->sea.metric = METRICS[_i];
    scene_lay_grid(scene, 12);
    ck_assert_double_le(accuracy_of_own_cells(scene, (struct trial_size){12, 4000, 3}), 0.001);
    scene_destroy(scene);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = SUITE_OF("march accuracy", so_does_a_flow_that_all_but_outruns_the_vehicles,
                            lake_trips_cost_what_the_visibility_graph_says,
                            strong_gyres_cost_what_a_lattice_search_says, a_detour_touches_no_land);
    SUITE_ADD_ROWS(suite, a_uniform_flow_gives_the_exact_cells, MODELS);
    SUITE_ADD_ROWS(suite, a_turning_tide_carries_the_drifting_disk, TIDE_SPEEDS);
    SUITE_ADD_ROWS(suite, routes_cost_their_quotes_and_touch_no_land_however_thin, METRICS);
    SUITE_ADD_ROWS(suite, a_cell_has_its_routes_where_gyres_outrun_the_vehicle, OUTRUNNING_SPEEDS);
    SUITE_ADD_ROWS(suite, cells_found_alone_fit_together, METRICS);
    return suite;
}
