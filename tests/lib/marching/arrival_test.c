#include "daemon/common/values/currents.h"
#include "tests/lib/checks.h"
#include "tests/lib/marching/arrival.h"
#include "tests/lib/marching/witness.h"
#include "tests/support/allocation.h"
#include "tests/support/scratch.h"

static const double SIX_HOURS = 6 * 3600, TIDAL_PERIOD = 44700;
static const struct evoron_vehicle *const BOAT = &SCENE_VEHICLES[0];

static void require_sailable(const struct sailings *sailings)
{
    ck_assert_uint_gt(sailings->quotes.count, 0);
    ck_assert_uint_eq(sailings->groundings, 0);
    ck_assert_uint_eq(sailings->quotes.over_two_percent, 0);
    ck_assert_double_le(sailings->haste, 1.012);
}

static const struct {
    struct evoron_vehicle vehicle;
    struct trial_size size;
} IN_THE_TIDE[] = {
    {{1.5, 75, 25, 2, 3}, {1, 44, 0}},
    {{1.2, 60, 30, 1.6, 2}, {1, 20, 1}},
    {{1, 40, 4, 1.1, 3}, {1, 44, 12}},
    {{0.5, 10, 1, 0.6, 3}, {1, 26, 11}},
};

START_TEST(in_the_real_tide_it_finds_the_best_departure_and_speed)
{
    struct currents *tide;
    struct scene *scene =
        arrival_scene(real_data_or_skip("currents/tide_southampton_shoal.csv").text, 6000, &tide);
    scene->vehicles = &IN_THE_TIDE[_i].vehicle;
    struct arrivals found = {0};
    arrival_try(scene, IN_THE_TIDE[_i].size, SIX_HOURS, &found);
    ck_assert_uint_gt(found.waits, 5);
    ck_assert_uint_eq(found.refused, 0);
    ck_assert_double_le(found.worst, 0.02);
    ck_assert_double_ge(found.least, -0.02);
    require_sailable(&found.sailings);
    scene_destroy(scene);
    currents_release(tide);
}
END_TEST

START_TEST(so_it_does_in_a_turning_tide_under_either_metric)
{
    struct scene *scene = scene_of_square(30000);
    scene_lay_grid(scene, 6000);
    scene_set_tide(scene, 0.8, TIDAL_PERIOD);
    scene->sea.metric = _i ? EVORON_METRIC_TIME : EVORON_METRIC_ENERGY;
    scene->vehicles = SCENE_VEHICLES;
    struct arrivals found = {0};
    arrival_try(scene, (struct trial_size){2, 12, 1}, SIX_HOURS, &found);
    ck_assert_uint_gt(found.waits, 2);
    ck_assert_uint_eq(found.refused, 0);
    ck_assert_double_le(found.worst, 0.02);
    require_sailable(&found.sailings);
    scene_destroy(scene);
}
END_TEST

static enum evoron_status cross(const struct scene *scene, const struct evoron_vehicle *vehicle,
                                double within, struct evoron_route *route, double *departure)
{
    return evoron_march_trip_within(&scene->sea, vehicle, METRES(-900, 0), METRES(900, 0), within,
                                    NULL, route, departure);
}

/* Against 0.5 m/s, the 1,800 m take the boat 1,200 s at the least. */
START_TEST(in_a_steady_flow_it_hurries_as_much_as_it_must_and_never_waits)
{
    struct scene *scene = scene_of_square(1000);
    scene_lay_grid(scene, 50);
    scene_set_flow(scene, 0.5, 270);
    struct evoron_route *route = evoron_route_create();
    double departure = NAN;
    require_ok(cross(scene, BOAT, 1500, route, &departure));
    ck_assert_double_eq(departure, 0);
    ck_assert_double_eq_tol(evoron_route_trip(route).time, 1500, 1e-6);
    ck_assert_double_eq_tol(evoron_route_trip(route).speed, 1.7, 1e-3);
    ck_assert_double_eq_tol(evoron_route_trip(route).energy, witness_watts(BOAT, 1.7) / 2.4, 0.01);
    require_ok(cross(scene, BOAT, 1200.01, route, &departure));
    ck_assert_int_eq(cross(scene, BOAT, 1170, route, &departure), EVORON_UNREACHABLE);

    struct evoron_trip easy;
    require_ok(evoron_vehicle_trip(BOAT, EVORON_METRIC_ENERGY, (struct evoron_velocity){-0.5F, 0},
                                   METRES(-900, 0), METRES(900, 0), &easy));
    require_ok(cross(scene, BOAT, SIX_HOURS, route, &departure));
    ck_assert_double_eq_tol(evoron_route_trip(route).energy, easy.energy, 0.01);

    /* Undescribed, it has no top speed, and a second costs 1 + v². */
    require_ok(cross(scene, NULL, 600, route, &departure));
    ck_assert_double_eq_tol(evoron_route_trip(route).energy, 600 * (1 + 3.5 * 3.5), 0.1);
    evoron_route_destroy(route);
    scene_destroy(scene);
}
END_TEST

/* The tide turns fair, but by so little that waiting for it saves this share. */
static const double SAVINGS[] = {0.005, 0.02};

START_TEST(it_waits_only_to_save_one_percent)
{
    struct scene *scene = scene_of_square(1000);
    scene_lay_grid(scene, 50);
    const double times[] = {3000, 4000};
    const struct evoron_velocity velocities[] = {{0, 0}, {(float)(0.945 * SAVINGS[_i]), 0}};
    scene->sea.field = (struct evoron_field){{0, 0}, 1, 1, 1, 2, times, velocities};
    struct evoron_route *route = evoron_route_create();
    double departure;
    require_ok(cross(scene, BOAT, 8000, route, &departure));
    ck_assert((departure > 0) == (SAVINGS[_i] > 0.01));
    double waiting = evoron_route_trip(route).energy;
    require_ok(cross(scene, BOAT, 8000, route, NULL));
    ck_assert((evoron_route_trip(route).energy > waiting) == (departure > 0));
    evoron_route_destroy(route);
    scene_destroy(scene);
}
END_TEST

static struct scene *tidal_island(double resolution)
{
    struct scene *scene = accuracy_gyre_scene(0, resolution);
    scene_set_gyres(scene, 0.6, TIDAL_PERIOD / 2);
    scene_describe(scene, 0);
    return scene;
}

static size_t keep_essentials(const struct evoron_route *route, struct evoron_waypoint *kept)
{
    size_t count, essential = 0;
    const struct evoron_waypoint *waypoints = evoron_route_waypoints(route, &count);
    for (size_t i = 0; i < count; i++)
        if (waypoints[i].is_essential)
            kept[essential++] = waypoints[i];
    return essential;
}

START_TEST(round_an_island_it_beats_leaving_now_and_its_essential_points_will_do)
{
    struct scene *scene = tidal_island(40);
    struct evoron_route *route = evoron_route_create();
    struct sailings sailings = {0};
    struct random random = {4};
    double ratios = 0, departure, fastest;
    enum { TRIPS = 12 };
    for (uint32_t key = 0; key < TRIPS; key++) {
        struct evoron_position from = scene_position(-900, random_between(&random, -900, 500));
        struct evoron_position to = scene_position(1500, random_between(&random, -900, 500));
        const struct evoron_vehicle *vehicle = scene_vehicle(scene, key);
        scene->sea.departure = TIDAL_PERIOD / 4;
        require_ok(evoron_march_trip_for(&scene->sea, vehicle, from, to, NULL, route));
        struct evoron_trip now = evoron_route_trip(route);
        require_ok(evoron_march_trip_within(&scene->sea, vehicle, from, to, now.time + SIX_HOURS,
                                            NULL, route, &departure));
        double energy = evoron_route_trip(route).energy;
        ck_assert_double_le(energy, now.energy);
        ratios += energy / now.energy;
        scene->sea.departure += departure;
        sailings_add(&sailings, scene, key, route, 0.09);
        static struct evoron_waypoint kept[2048];
        size_t count = keep_essentials(route, kept);
        ck_assert_uint_lt(count, 40);
        ck_assert_double_le(witness_keep_times(&scene->sea, vehicle, kept, count, &fastest),
                            1.01 * energy);
        ck_assert_double_le(fastest, 1.025 * vehicle->top_speed);
    }
    ck_assert_double_le(ratios / TRIPS, 0.8);
    require_sailable(&sailings);
    evoron_route_destroy(route);
    scene_destroy(scene);
}
END_TEST

/* The way round a wall is shorter to the north. To the south, a fair stream sets in after 2 h. */
START_TEST(it_takes_the_side_of_a_wall_that_suits_its_departure_and_its_haste)
{
    struct scene *scene = scene_of_square(3000);
    scene_add_box(scene, (struct evoron_box){{-10, -1700}, {10, 900}}, true);
    scene_lay_grid(scene, 60);
    const double times[] = {7000, 7200};
    const struct evoron_velocity velocities[] = {{0, 0}, {0, 0}, {0.5F, 0}, {0, 0}};
    scene->sea.field = (struct evoron_field){{0, -300}, 300, 1, 2, 2, times, velocities};
    const struct evoron_vehicle *launch = &SCENE_VEHICLES[2];
    const struct evoron_position from = METRES(-2500, 0), to = METRES(2500, 0);
    struct evoron_route *route = evoron_route_create();
    double departure;
    require_ok(evoron_march_trip_within(&scene->sea, launch, from, to, SIX_HOURS, NULL, route,
                                        &departure));
    ck_assert_double_gt(departure, 5000);
    ck_assert_double_gt(evoron_route_trip(route).heading, 100);
    scene->sea.departure = 7200;
    require_ok(
        evoron_march_trip_within(&scene->sea, launch, from, to, 900, NULL, route, &departure));
    ck_assert_double_lt(evoron_route_trip(route).heading, 80);
    evoron_route_destroy(route);
    scene_destroy(scene);
}
END_TEST

START_TEST(it_hurries_round_an_island_up_to_the_earliest_arrival)
{
    struct scene *scene = tidal_island(40);
    struct evoron_route *route = evoron_route_create();
    const struct evoron_position from = METRES(-2500, -900 + 500 * _i), to = METRES(2600, -300);
    scene->sea.metric = EVORON_METRIC_TIME;
    require_ok(evoron_march_trip_for(&scene->sea, BOAT, from, to, NULL, route));
    struct evoron_trip quickest = evoron_route_trip(route);
    scene->sea.metric = EVORON_METRIC_ENERGY;
    require_ok(
        evoron_march_trip_within(&scene->sea, BOAT, from, to, quickest.time, NULL, route, NULL));
    require_ok(evoron_march_trip_within(&scene->sea, BOAT, from, to, 1.2 * quickest.time, NULL,
                                        route, NULL));
    ck_assert_double_le(evoron_route_trip(route).energy, 0.8 * quickest.energy);
    evoron_route_destroy(route);
    scene_destroy(scene);
}
END_TEST

START_TEST(no_leg_of_a_hurried_trip_is_over_in_an_instant)
{
    struct scene *scene = accuracy_gyre_scene(0.5, 80);
    struct evoron_route *route = evoron_route_create();
    for (int within = 3500; within < 3600; within += 10) {
        require_ok(evoron_march_trip_within(&scene->sea, &SCENE_VEHICLES[2], METRES(-1202, -2472),
                                            METRES(-499, 2481), within, NULL, route, NULL));
        size_t count;
        const struct evoron_waypoint *waypoints = evoron_route_waypoints(route, &count);
        for (size_t i = 1; i < count; i++)
            ck_assert_double_gt(waypoints[i].time - waypoints[i - 1].time, 0.01);
    }
    evoron_route_destroy(route);
    scene_destroy(scene);
}
END_TEST

/* It would be hidden between the start, the middle and the end of one long leg. */
START_TEST(a_brief_foul_stream_is_planned_for)
{
    struct scene *scene = scene_of_square(1000);
    scene_lay_grid(scene, 50);
    struct evoron_velocity velocities[16] = {[3] = {-1.5F, 0}};
    for (size_t i = 0; i < COUNT_OF(velocities); i++)
        scene->times[i] = 100 * (double)i;
    scene->sea.field = (struct evoron_field){{0, 0}, 1, 1, 1, 16, scene->times, velocities};
    struct evoron_route *route = evoron_route_create();
    require_ok(cross(scene, BOAT, 1300, route, NULL));
    ck_assert_double_eq_tol(evoron_route_trip(route).energy, witness_watts(BOAT, 1.5) * 1300 / 3600,
                            0.1);
    evoron_route_destroy(route);
    scene_destroy(scene);
}
END_TEST

/* A short trip is all but possible, and the only real one takes six hours. */
START_TEST(a_glider_may_have_to_drift_far_off_and_back)
{
    struct currents *tide;
    struct scene *scene =
        arrival_scene(real_data_or_skip("currents/tide_southampton_shoal.csv").text, 6000, &tide);
    struct evoron_route *route = evoron_route_create();
    double departure;
    scene->sea.departure = scene->sea.field.times[0] + 110870;
    require_ok(evoron_march_trip_within(&scene->sea, &SCENE_VEHICLES[1], METRES(0, 0),
                                        METRES(-457, 1470), SIX_HOURS, NULL, route, &departure));
    ck_assert_double_gt(evoron_route_trip(route).time, 0.9 * SIX_HOURS);
    evoron_route_destroy(route);
    scene_destroy(scene);
    currents_release(tide);
}
END_TEST

START_TEST(a_trip_may_end_where_it_starts_or_on_land)
{
    struct scene *scene = tidal_island(100);
    struct evoron_route *route = evoron_route_create();
    double departure;
    require_ok(evoron_march_trip_within(&scene->sea, BOAT, METRES(-900, 0), METRES(-900, 0), 60,
                                        NULL, route, &departure));
    ck_assert(departure == 0 && evoron_route_trip(route).energy == 0);
    require_ok(evoron_march_trip_within(&scene->sea, BOAT, METRES(-3100, 0), METRES(600, -200),
                                        SIX_HOURS, NULL, route, &departure));
    size_t count;
    const struct evoron_waypoint *waypoints = evoron_route_waypoints(route, &count);
    ck_assert(departure > 0 && evoron_route_crosses_land(route));
    ck_assert(waypoints[0].point.east == -3100 && waypoints[count - 1].point.east == 600);
    evoron_route_destroy(route);
    scene_destroy(scene);
}
END_TEST

static bool give_up(void *context, double share)
{
    (void)context;
    return share < 0.5;
}

START_TEST(it_refuses_a_bad_deadline_and_may_be_cancelled_or_starved)
{
    struct scene *scene = scene_of_square(1000);
    scene_lay_grid(scene, 400);
    scene_set_tide(scene, 0.5, TIDAL_PERIOD);
    struct evoron_route *route = evoron_route_create();
    double departure;
    const double bad[] = {0, -1, NAN, EVORON_WITHIN_MAX + 1};
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        ck_assert_int_eq(cross(scene, BOAT, bad[i], route, &departure), EVORON_INVALID);
    ck_assert_int_eq(evoron_march_trip_within(&scene->sea, BOAT, METRES(0, 0), METRES(0, 900), 4000,
                                              &(struct evoron_progress){give_up, NULL}, route,
                                              &departure),
                     EVORON_CANCELLED);
    bool has_failed = true;
    for (unsigned passing = 0; has_failed; passing++) {
        allocation_fail_after(passing);
        enum evoron_status status = cross(scene, BOAT, 900, route, &departure);
        has_failed = allocation_restore();
        require(status == EVORON_OK || (status == EVORON_NO_MEMORY && has_failed), "allocation %u",
                passing);
    }
    evoron_route_destroy(route);
    scene_destroy(scene);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = SUITE_OF(
        "march arrival", it_takes_the_side_of_a_wall_that_suits_its_departure_and_its_haste,
        in_a_steady_flow_it_hurries_as_much_as_it_must_and_never_waits,
        round_an_island_it_beats_leaving_now_and_its_essential_points_will_do,
        a_brief_foul_stream_is_planned_for, a_glider_may_have_to_drift_far_off_and_back,
        no_leg_of_a_hurried_trip_is_over_in_an_instant, a_trip_may_end_where_it_starts_or_on_land,
        it_refuses_a_bad_deadline_and_may_be_cancelled_or_starved);
    SUITE_ADD_ROWS(suite, in_the_real_tide_it_finds_the_best_departure_and_speed, IN_THE_TIDE);
    SUITE_ADD_ROWS(suite, it_waits_only_to_save_one_percent, SAVINGS);
    suite_add_loop(suite, so_it_does_in_a_turning_tide_under_either_metric, 2);
    suite_add_loop(suite, it_hurries_round_an_island_up_to_the_earliest_arrival, 4);
    return suite;
}
