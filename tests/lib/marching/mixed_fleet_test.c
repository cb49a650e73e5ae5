/* Vehicles that differ, on grids with a tenth of the default's nodes or fewer. */
#include <math.h>

#include "tests/lib/checks.h"
#include "tests/lib/marching/accuracy.h"

static void require_close(const struct owner_figures *figures, const struct sailings *sailings)
{
    ck_assert_double_le(share_of(figures->costs.over_two_percent, figures->costs.count), 0.01);
    ck_assert_double_le(figures->dear_owners, 0.005);
    ck_assert_double_le(figures->dear_cells, 0.01);
    ck_assert_uint_eq(sailings->groundings + sailings->quotes.over_one_percent, 0);
    ck_assert_double_le(sailings->haste, 1.01);
}

/* The faster two outrun the gliders. */
static const struct {
    enum evoron_metric metric;
    double speed;
} FLOWS[] = {{EVORON_METRIC_ENERGY, 0.25}, {EVORON_METRIC_ENERGY, 0.6}, {EVORON_METRIC_TIME, 1}};

START_TEST(in_a_uniform_flow_places_go_to_the_cheapest_straight_trip)
{
    struct scene *scene = scene_of_square(3000);
    scene_lay_grid(scene, 45);
    scene_describe(scene, 0);
    scene_set_flow(scene, FLOWS[_i].speed, 137);
    scene->sea.metric = FLOWS[_i].metric;
    struct sailings sailings = {0};
    struct owner_figures figures =
        accuracy_in_flow(scene, (struct trial_size){8, 1500, 2}, &sailings);
    require_close(&figures, &sailings);
    scene_destroy(scene);
}
END_TEST

START_TEST(in_gyres_they_cost_what_a_lattice_search_says)
{
    struct scene *scene = accuracy_gyre_scene(0.3, 40);
    scene_describe(scene, 0);
    scene->sea.metric = _i ? EVORON_METRIC_TIME : EVORON_METRIC_ENERGY;
    struct sailings sailings = {0};
    struct owner_figures figures =
        accuracy_in_gyres(scene, 30, (struct trial_size){4, 300, 1}, &sailings);
    require_close(&figures, &sailings);
    scene_destroy(scene);
}
END_TEST

START_TEST(in_a_strong_tide_routes_keep_to_the_top_speed_and_own_cells_fit)
{
    struct scene *scene = accuracy_gyre_scene(0, 40);
    scene_set_gyres(scene, 0.6, 44700);
    scene_describe(scene, 0.2);
    struct sailings sailings = {0};
    ck_assert_double_le(accuracy_of_routes(scene, (struct trial_size){4, 200, 1}, &sailings),
                        0.005);
    ck_assert_uint_eq(sailings.groundings + sailings.quotes.over_one_percent, 0);
    ck_assert_double_le(sailings.haste, 1.01);
    ck_assert_double_le(accuracy_of_own_cells(scene, (struct trial_size){4, 1000, 1}), 0.01);
    scene_destroy(scene);
}
END_TEST

START_TEST(a_glider_owns_the_very_edges_of_its_cone)
{
    struct scene *scene = scene_of_square(3000);
    scene_lay_grid(scene, 90);
    scene_describe(scene, 0);
    const struct evoron_position fleet[] = {METRES(2500, 2500), METRES(-2500, -2000)};
    struct evoron_route *route = evoron_route_create();
    for (int toward = 40; toward < 90; toward += 4) {
        scene_set_flow(scene, 0.7, toward);
        struct evoron_march *march = scene_march(scene, fleet, 2, EVORON_MARCH_OWNERS, 0);
        double edge = (toward - 29.7) * M_PI / 180;
        struct evoron_claim owner;
        require_ok(evoron_march_quote(
            march, scene_position(4000 * sin(edge) - 2500, 4000 * cos(edge) - 2000), &owner, NULL,
            route));
        ck_assert_uint_eq(owner.key, 1);
        evoron_march_destroy(march);
    }
    evoron_route_destroy(route);
    scene_destroy(scene);
}
END_TEST

/* In a canal the boat's cell cuts the other's in two, as it costs three times as much. */
START_TEST(a_frugal_vehicle_wins_water_beyond_another)
{
    struct scene *scene = scene_create();
    scene_add_box(scene, (struct evoron_box){{0, -40}, {6000, 40}}, false);
    scene_lay_grid(scene, 4.3);
    const struct evoron_vehicle vehicles[] = {{1.5, 25, 25.0 / 3, 2, 3}, {1.5, 75, 25, 2, 3}};
    const struct evoron_position fleet[] = {METRES(0, 0), METRES(1200, 0)};
    scene->vehicles = vehicles;
    struct atlas atlas = atlas_of(scene, fleet, 2, _i ? EVORON_MARCH_CELLS : EVORON_MARCH_ONE_CELL);
    const int places[] = {899, 901, 1799, 1801, 5900};
    for (size_t i = 0; i < COUNT_OF(places); i++)
        ck_assert_uint_eq(atlas_owner(&atlas, METRES(places[i], 0)), i == 1 || i == 2);
    size_t count;
    ck_assert(!evoron_region_rings(atlas.regions[0], &count)[1].is_hole && count == 2);
    atlas_free(&atlas);
    scene_destroy(scene);
}
END_TEST

START_TEST(on_one_spot_only_vehicles_that_are_alike_form_a_queue)
{
    struct scene *scene = scene_of_square(1000);
    scene_lay_grid(scene, 40);
    const struct evoron_vehicle vehicles[] = {SCENE_VEHICLES[0], SCENE_VEHICLES[1],
                                              SCENE_VEHICLES[1]};
    const struct evoron_position fleet[3] = {{0}};
    scene->vehicles = vehicles;
    struct atlas atlas = atlas_of(scene, fleet, 3, EVORON_MARCH_ONE_CELL);
    ck_assert_uint_eq(atlas_owner(&atlas, METRES(500, 300)), 1);
    ck_assert_uint_eq(evoron_region_shadowed_by(atlas.regions[1]), EVORON_NO_KEY);
    ck_assert_uint_eq(evoron_region_shadowed_by(atlas.regions[2]), 1);
    atlas_free(&atlas);
    scene_destroy(scene);
}
END_TEST

START_TEST(costs_come_with_their_times_and_bad_fleets_are_refused)
{
    struct scene *scene = scene_of_square(1000);
    scene_lay_grid(scene, 20);
    scene_set_flow(scene, 0.6, 90);
    scene->sea.cruise_speed = 0;
    const struct evoron_vehicle *glider = &SCENE_VEHICLES[1];
    const struct evoron_position places[] = {METRES(800, 100), METRES(-800, 0)};
    double costs[2], times[2];
    struct evoron_trip trip;
    require_ok(
        evoron_march_costs_for(&scene->sea, glider, METRES(0, 0), places, 2, NULL, costs, times));
    require_ok(evoron_vehicle_trip(glider, EVORON_METRIC_ENERGY, scene->velocities[0], METRES(0, 0),
                                   places[0], &trip));
    ck_assert_double_eq_tol(costs[0] / trip.energy, 1, 0.01);
    ck_assert_double_eq_tol(times[0] / trip.time, 1, 0.01);
    ck_assert(isinf(costs[1]) && isinf(times[1]));

    static struct evoron_position fleet[EVORON_MARCH_DESCRIBED_MAX + 1];
    static struct evoron_vehicle vehicles[COUNT_OF(fleet)];
    struct evoron_march_request request = {fleet, COUNT_OF(fleet), EVORON_MARCH_CELLS, 0};
    struct evoron_march *march;
    for (size_t i = 1; i < COUNT_OF(fleet); i++)
        vehicles[i] = *glider;
    ck_assert_int_eq(evoron_march_create_for(&scene->sea, &request, vehicles, NULL, &march),
                     EVORON_INVALID);
    vehicles[0] = *glider;
    ck_assert_int_eq(evoron_march_create_for(&scene->sea, &request, vehicles, NULL, &march),
                     EVORON_TOO_MANY);
    scene_destroy(scene);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = SUITE_OF("march of a mixed fleet",
                            in_a_strong_tide_routes_keep_to_the_top_speed_and_own_cells_fit,
                            a_glider_owns_the_very_edges_of_its_cone,
                            on_one_spot_only_vehicles_that_are_alike_form_a_queue,
                            costs_come_with_their_times_and_bad_fleets_are_refused);
    SUITE_ADD_ROWS(suite, in_a_uniform_flow_places_go_to_the_cheapest_straight_trip, FLOWS);
    suite_add_loop(suite, in_gyres_they_cost_what_a_lattice_search_says, 2);
    suite_add_loop(suite, a_frugal_vehicle_wins_water_beyond_another, 2);
    return suite;
}
