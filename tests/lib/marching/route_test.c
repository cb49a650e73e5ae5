#include <math.h>
#include <stdlib.h>

#include "tests/lib/checks.h"
#include "tests/lib/marching/scene.h"
#include "tests/lib/marching/witness.h"

static struct evoron_route *route;
static const struct evoron_waypoint *waypoints;
static size_t count;

static enum evoron_status find_route(const struct scene *scene, struct evoron_position from,
                                     struct evoron_position to)
{
    route = route ? route : evoron_route_create();
    enum evoron_status status = evoron_march_trip(&scene->sea, from, to, NULL, route);
    waypoints = evoron_route_waypoints(route, &count);
    return status;
}

static double least_clearance(const struct scene *scene)
{
    double least = INFINITY;
    for (size_t i = 1; i < count; i++)
        least = fmin(least, witness_clearance(scene->rings, scene->ring_count,
                                              waypoints[i - 1].point, waypoints[i].point));
    return least;
}

static struct scene *open_water(void)
{
    struct scene *scene = scene_of_square(1000);
    scene_lay_grid(scene, 25);
    return scene;
}

static const struct evoron_model MODELS[] = {
    {EVORON_METRIC_ENERGY, 0.7, 250, 0.4},
    {EVORON_METRIC_TIME, 0.7, 250, 1.3},
};

START_TEST(in_open_water_a_route_is_the_exact_trip)
{
    struct scene *scene = open_water();
    scene_set_flow(scene, MODELS[_i].flow_speed, MODELS[_i].flow_toward);
    scene->sea.metric = MODELS[_i].metric;
    scene->sea.cruise_speed = MODELS[_i].cruise_speed;
    const struct evoron_position places[] = {METRES(700, 410), METRES(-903, 17), METRES(12, -30)};
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        struct evoron_trip exact;
        require_ok(evoron_trip_plan(&MODELS[_i], METRES(11, -33), places[i], &exact));
        require_ok(find_route(scene, METRES(11, -33), places[i]));
        struct evoron_trip trip = evoron_route_trip(route);
        ck_assert_uint_eq(count, 2);
        ck_assert_double_eq_tol(trip.energy / exact.energy, 1, 1e-3);
        ck_assert_double_eq_tol(trip.time / exact.time, 1, 1e-3);
        ck_assert_double_eq_tol(trip.heading, exact.heading, 0.1);
        ck_assert_double_eq_tol(trip.speed, exact.speed, 1e-3);
        ck_assert(waypoints[0].heading == trip.heading && waypoints[0].speed == trip.speed);
        ck_assert(waypoints[0].time == 0 && waypoints[1].time == trip.time);
        ck_assert(waypoints[0].point.east == 11 &&
                  waypoints[1].point.east * 1000 == places[i].east);
    }
    scene_destroy(scene);
}
END_TEST

START_TEST(staying_put_is_free_even_on_land)
{
    struct scene *scene = open_water();
    const struct evoron_position places[] = {METRES(3, 4), METRES(5000, 4)};
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        require_ok(find_route(scene, places[i], places[i]));
        ck_assert_uint_eq(count, 2);
        ck_assert(evoron_route_trip(route).energy == 0 && evoron_route_trip(route).time == 0);
    }
    scene_destroy(scene);
}
END_TEST

START_TEST(a_breakwater_of_a_millimetre_is_rounded_at_its_tip)
{
    struct scene *scene = scene_of_square(1000);
    scene_add_box(scene, (struct evoron_box){{10, -990}, {10.001, 400}}, true);
    scene_lay_grid(scene, 50);
    require_ok(find_route(scene, METRES(-290, 0), METRES(310, 0)));
    ck_assert_double_eq_tol(evoron_route_trip(route).time, 1000, 1);
    ck_assert_uint_le(count, 4);
    ck_assert_double_ge(least_clearance(scene), 0.1);
    ck_assert(!evoron_route_crosses_land(route));
    scene_destroy(scene);
}
END_TEST

START_TEST(a_winding_channel_between_nodes_is_passed)
{
    static const struct evoron_point shore[] = {
        {-500, -200}, {-110, -200}, {-110, 20},  {20, 20},    {20, 70},  {110, 70},
        {110, -200},  {500, -200},  {500, 200},  {110, 200},  {110, 71}, {19, 71},
        {19, 21},     {-110, 21},   {-110, 200}, {-500, 200},
    };
    struct scene *scene = scene_create();
    scene_add_ring(scene, shore, COUNT_OF(shore), false);
    scene_lay_grid(scene, 100);
    require_ok(find_route(scene, METRES(-300, 21), METRES(300, 70)));
    ck_assert_double_eq_tol(evoron_route_trip(route).time, 319 + 49 + 280, 2);
    ck_assert_double_ge(least_clearance(scene), 0.1);
    require_ok(find_route(scene, scene_position(19.5, 40), METRES(300, 70)));
    ck_assert_double_eq_tol(evoron_route_trip(route).time, 30 + 280, 2);
    scene_destroy(scene);
}
END_TEST

START_TEST(land_is_joined_to_the_nearest_water)
{
    struct scene *scene = scene_of_square(1000);
    scene_add_box(scene, (struct evoron_box){{-100, -100}, {100, 100}}, true);
    scene_lay_grid(scene, 25);
    require_ok(find_route(scene, METRES(90, 0), METRES(40000, 0)));
    ck_assert_uint_eq(count, 4);
    ck_assert_double_eq_tol(waypoints[1].point.east, 100.2, 1e-6);
    ck_assert_double_eq_tol(waypoints[2].point.east, 999.8, 1e-6);
    ck_assert_double_eq_tol(evoron_route_trip(route).energy, 2 * 39910, 0.01);
    ck_assert(evoron_route_crosses_land(route));
    require_ok(find_route(scene, METRES(100, 0), METRES(1000, 1000)));
    ck_assert(!evoron_route_crosses_land(route));
    scene_destroy(scene);
}
END_TEST

START_TEST(a_pond_is_out_of_reach)
{
    struct scene *scene = scene_of_square(1000);
    scene_add_box(scene, (struct evoron_box){{1000.01, 0}, {1040, 30}}, false);
    scene_lay_grid(scene, 50);
    ck_assert_int_eq(find_route(scene, METRES(990, 10), METRES(1010, 10)), EVORON_UNREACHABLE);
    ck_assert_uint_eq(count, 0);
    require_ok(find_route(scene, METRES(1030, 10), METRES(1010, 10)));
    ck_assert_double_eq_tol(evoron_route_trip(route).time, 20, 1e-6);
    scene_destroy(scene);
}
END_TEST

/* At twice the cruise speed, the cone spans 30 degrees to each side of the flow. */
START_TEST(a_current_that_outruns_the_vehicle_leaves_it_a_cone)
{
    struct scene *scene = open_water();
    scene_set_flow(scene, 2, 70);
    scene->sea.metric = EVORON_METRIC_TIME;
    for (int off = -177; off < 180; off += 7) {
        double bearing = (70 + off) * M_PI / 180;
        struct evoron_point to = {800 * sin(bearing), 800 * cos(bearing)};
        enum evoron_status status =
            find_route(scene, METRES(0, 0), scene_position(to.east, to.north));
        ck_assert_int_eq(status, abs(off) < 30 ? EVORON_OK : EVORON_UNREACHABLE);
        if (status == EVORON_OK)
            ck_assert_double_eq_tol(evoron_route_trip(route).time,
                                    witness_drift_time(&scene->sea, (struct evoron_point){0}, to),
                                    1);
    }
    scene_destroy(scene);
}
END_TEST

START_TEST(the_very_edge_of_the_cone_is_reached)
{
    struct scene *scene = open_water();
    scene->sea.metric = EVORON_METRIC_TIME;
    for (int toward = 0; toward < 45; toward += 4) {
        scene_set_flow(scene, 2, toward);
        double bearing = (toward + 29.7) * M_PI / 180;
        struct evoron_position from = METRES(-850, -850);
        struct evoron_position to =
            scene_position(1800 * sin(bearing) - 850, 1800 * cos(bearing) - 850);
        require_ok(find_route(scene, from, to));
        struct evoron_march *march = scene_march(scene, &from, 1, EVORON_MARCH_OWNERS, 0);
        require_ok(evoron_march_owner(march, to, &(struct evoron_claim){0}, NULL, route));
        evoron_march_destroy(march);
    }
    scene_destroy(scene);
}
END_TEST

/* A square has so many posts that a vehicle tries only some, and none of those is in sight. */
START_TEST(a_vehicle_in_a_finely_drawn_creek_finds_its_way)
{
    enum { BENDS = 80 };
    struct evoron_point shore[2 * BENDS];
    for (int i = 0; i < BENDS; i++) {
        shore[i] = (struct evoron_point){5 + 2 * i, 10 + i % 2 * 6};
        shore[2 * BENDS - 1 - i] = (struct evoron_point){shore[i].east, shore[i].north + 3};
    }
    struct scene *scene = scene_create();
    scene_add_ring(scene, shore, COUNT_OF(shore), false);
    scene_lay_grid(scene, 200);
    for (int east = 6; east < 30; east += 2)
        require_ok(find_route(scene, scene_position(east, 14.5), scene_position(160, 14.5)));
    scene_destroy(scene);
}
END_TEST

START_TEST(routes_end_in_gyres_so_strong_that_they_pass_dearer_nodes)
{
    struct scene *scene = open_water();
    scene_lay_grid(scene, 70);
    scene_set_gyres(scene, 2, 0);
    scene->sea.cruise_speed = 0.05;
    struct evoron_position places[100];
    scene_scatter(scene, &(struct random){1}, places, COUNT_OF(places));
    struct evoron_march *march = scene_march(scene, places, 1, EVORON_MARCH_OWNERS, 0);
    route = evoron_route_create();
    for (size_t i = 0; i < COUNT_OF(places); i++)
        require_ok(evoron_march_quote(march, places[i], &(struct evoron_claim){0}, NULL, route));
    evoron_march_destroy(march);
    scene_destroy(scene);
}
END_TEST

START_TEST(the_velocity_to_hold_makes_good_each_leg)
{
    struct scene *scene = open_water();
    scene_set_gyres(scene, 1, 4000);
    require_ok(find_route(scene, METRES(-800, -700), METRES(850, 600)));
    ck_assert_uint_gt(count, 8);
    for (const struct evoron_waypoint *at = waypoints; at < waypoints + count - 1; at++) {
        struct evoron_point current = witness_current(&scene->sea, at->point, at->time);
        double east = current.east + at->speed * sin(at->heading * M_PI / 180);
        double north = current.north + at->speed * cos(at->heading * M_PI / 180);
        double seconds = at[1].time - at->time;
        double miss = hypot(at->point.east + east * seconds - at[1].point.east,
                            at->point.north + north * seconds - at[1].point.north);
        ck_assert_double_lt(miss, 0.12 * seconds);
    }
    scene_destroy(scene);
}
END_TEST

START_TEST(costs_to_many_places_are_near_those_of_their_trips)
{
    struct scene *scene = scene_of_square(1000);
    scene_add_round_island(scene, (struct evoron_point){0, 0}, 300);
    scene_add_box(scene, (struct evoron_box){{1100, 0}, {1200, 100}}, false);
    scene_set_gyres(scene, 0.4, 0);
    scene->sea.cruise_speed = 0.7;
    scene_lay_grid(scene, 25);
    const struct evoron_position places[] = {METRES(800, 30), METRES(-588, 12), METRES(0, 250),
                                             METRES(-900, -900), METRES(1150, 50)};
    double costs[COUNT_OF(places)];
    require_ok(evoron_march_costs(&scene->sea, METRES(-590, 9), places, 5, NULL, costs));
    for (size_t i = 0; i < 4; i++) {
        require_ok(find_route(scene, METRES(-590, 9), places[i]));
        ck_assert_double_eq_tol(costs[i] / evoron_route_trip(route).energy, 1, 0.02);
    }
    ck_assert(isinf(costs[4]));
    scene_destroy(scene);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite =
        SUITE_OF("march routes", staying_put_is_free_even_on_land,
                 a_breakwater_of_a_millimetre_is_rounded_at_its_tip,
                 a_winding_channel_between_nodes_is_passed, land_is_joined_to_the_nearest_water,
                 a_pond_is_out_of_reach, the_very_edge_of_the_cone_is_reached,
                 a_vehicle_in_a_finely_drawn_creek_finds_its_way,
                 routes_end_in_gyres_so_strong_that_they_pass_dearer_nodes,
                 a_current_that_outruns_the_vehicle_leaves_it_a_cone,
                 the_velocity_to_hold_makes_good_each_leg,
                 costs_to_many_places_are_near_those_of_their_trips);
    SUITE_ADD_ROWS(suite, in_open_water_a_route_is_the_exact_trip, MODELS);
    return suite;
}
