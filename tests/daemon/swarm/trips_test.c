/* trip, owner and assign. */
#include <math.h>
#include <string.h>

#include "tests/daemon/swarm/tiling.h"

static struct evoron_point velocity(double speed, double degrees)
{
    return (struct evoron_point){speed * sin(degrees * M_PI / 180),
                                 speed * cos(degrees * M_PI / 180)};
}

START_TEST(flying_a_trip_arrives_with_its_energy_spent)
{
    struct random random = {1};
    struct view_settings settings = metric_settings(_i, 200);
    /* Slack water has a best speed only with a hotel load. */
    settings.cruise_speed += settings.flow.speed == 0;
    double hotel = settings.metric == EVORON_METRIC_TIME ? 0 : pow(settings.cruise_speed, 2);
    struct view *view = view_of("own", settings);
    put(view, "own", 120, -40);
    for (int i = 0; i < 100; i++) {
        int east = (int)random_below(&random, 8000) - 4000;
        int north = (int)random_below(&random, 8000) - 4000;
        const struct evoron_value *trip =
            ask(view, "trip", params_of("{'east': %d, 'north': %d}", east, north));
        double time = number_at(trip, "time");
        double speed = number_at(trip, "speed");
        struct evoron_point thrust = velocity(speed, number_at(trip, "heading"));
        struct evoron_point flow = velocity(settings.flow.speed, settings.flow.toward);
        ck_assert_double_eq_tol(120 + (thrust.east + flow.east) * time, east, 0.01);
        ck_assert_double_eq_tol(-40 + (thrust.north + flow.north) * time, north, 0.01);
        ck_assert_double_eq_tol((speed * speed + hotel) * time, number_at(trip, "energy"), 0.01);
    }
    view_destroy(view);
}
END_TEST

START_TEST(slack_water_costs_nothing_and_has_no_time)
{
    struct view *view = view_of(NULL, metric_settings(3, 0));
    put(view, "far", 0, 0);
    put(view, "near", 100, 0);
    const struct evoron_value *owner = ask(view, "owner", params_of("{'east': 60, 'north': 0}"));
    ck_assert_str_eq(text_at(owner, "owner"), "near");
    ck_assert(number_at(owner, "energy") == 0 && is_null_at(owner, "time"));
    ck_assert(is_null_at(owner, "runner_up.time"));
    view_destroy(view);
}
END_TEST

START_TEST(a_place_belongs_to_the_cheapest_and_lies_in_its_cell)
{
    struct random random = {2};
    struct view_settings settings = metric_settings(_i, 71);
    settings.cruise_speed += settings.flow.speed == 0;
    struct view *view = view_of(NULL, settings);
    put_unplaced(view, "lost");
    scatter(view, 15, 1000, &random);
    const struct evoron_value *cells = at(ask(view, "partition", NULL), "cells");
    for (int i = 0; i < 100; i++) {
        int east = (int)random_below(&random, 2400) - 1200;
        int north = (int)random_below(&random, 2400) - 1200;
        const struct evoron_value *owner =
            ask(view, "owner", params_of("{'east': %d, 'north': %d}", east, north));
        double best[2] = {INFINITY, INFINITY};
        for (unsigned j = 0; j < 15; j++) {
            const struct evoron_value *params =
                params_of("{'id': 'v%05u', 'east': %d, 'north': %d}", j, east, north);
            double energy = number_at(ask(view, "trip", params), "energy");
            best[1] = fmin(best[1], fmax(best[0], energy));
            best[0] = fmin(best[0], energy);
        }
        ck_assert_double_eq_tol(number_at(owner, "energy"), best[0], 1e-9);
        ck_assert_double_eq_tol(number_at(owner, "runner_up.energy"), best[1], 1e-9);
        const struct evoron_value *cell = find_id(cells, text_at(owner, "owner"));
        ck_assert_double_le(distance_to(at(cell, "polygon"), east, north), 0.1);
    }
    view_destroy(view);
}
END_TEST

START_TEST(a_tie_goes_upstream_and_then_to_the_lower_id)
{
    struct view *view = view_of(NULL, PAPER);
    put(view, "a", 100, 0);
    put(view, "c", 0, 0);
    put(view, "b", 0, 0);
    const struct evoron_value *owner = ask(view, "owner", params_of("{'east': 150, 'north': 0}"));
    ck_assert_str_eq(text_at(owner, "owner"), "b");
    ck_assert_str_eq(text_at(owner, "runner_up.id"), "c");
    view_destroy(view);
}
END_TEST

START_TEST(assign_answers_as_owner_does_in_the_order_given)
{
    struct view *view = view_of("own", PAPER);
    const struct evoron_value *place = params_of("{'east': 100, 'north': 7}");
    ck_assert_int_eq(refusal(view, "owner", place)->code, ERROR_NO_POSITION);
    put(view, "own", 0, 0);
    const struct evoron_value *reply =
        ask(view, "assign",
            params_of("{'targets': [{'id': 'z', 'east': 100, 'north': 7},"
                      "{'east': 100.001, 'north': 0}, {'id': 77, 'east': 0, 'north': 0}]}"));
    assert_words(reply, "targets", "z 2 77");
    const struct evoron_value *owner = ask(view, "owner", place);
    for (size_t i = 0; i < evoron_value_count(owner); i++)
        ck_assert(strcmp(evoron_value_key(owner, i), "route") == 0 ||
                  is_same_tree(evoron_value_at(owner, i),
                               at(at(reply, "targets.0"), evoron_value_key(owner, i))));
    ck_assert(evoron_value_bool(at(owner, "inside")) && is_null_at(owner, "runner_up"));
    ck_assert(!evoron_value_bool(at(reply, "targets.1.inside")));
    ck_assert(number_at(reply, "targets.2.energy") == 0 && number_at(reply, "targets.2.time") == 0);
    ck_assert_uint_eq(count_at(ask(view, "assign", params_of("{'targets': []}")), "targets"), 0);
    view_destroy(view);
}
END_TEST

static const struct {
    const char *params;
    enum error_code code;
    const char *message;
} BAD_TARGETS[] = {
    {"{}", ERROR_BAD_REQUEST, "targets must be a list"},
    {"{'targets': {}}", ERROR_BAD_REQUEST, "targets must be a list"},
    {"{'targets': [[1, 2]]}", ERROR_BAD_REQUEST, "target \"1\": a target must be a map"},
    {"{'targets': [{'x': 1}]}", ERROR_BAD_REQUEST, "target \"1\": unknown argument \"x\""},
    {"{'targets': [{'id': [], 'east': 0, 'north': 0}]}", ERROR_BAD_REQUEST, "id must be text"},
    {"{'targets': [{'east': 0, 'north': 0}, {'id': 'buoy', 'east': 6e5, 'north': 0}]}",
     ERROR_TOO_LARGE, "target \"buoy\": the place is 600 km from the origin"},
};

START_TEST(a_bad_target_is_named)
{
    struct view *view = view_of("own", PAPER);
    put(view, "own", 0, 0);
    const struct error *error = refusal(view, "assign", params_of("%s", BAD_TARGETS[_i].params));
    ck_assert_int_eq(error->code, BAD_TARGETS[_i].code);
    assert_contains(error->message, BAD_TARGETS[_i].message);
    view_destroy(view);
}
END_TEST

/* On a coarse grid, so that vehicles share spots and lines, and most places are tied. */
START_TEST(owner_and_assign_agree_in_a_large_fleet)
{
    static const char *const FIELDS[] = {"owner", "energy", "time", "heading", "runner_up"};
    struct random random = {(uint64_t)_i};
    struct view *view = view_of(NULL, metric_settings(_i, 90));
    for (unsigned i = 0; i < 700; i++)
        put_numbered(view, i, 100.0 * random_below(&random, 25), 100.0 * random_below(&random, 25));
    put_unplaced(view, "v00300 without");
    for (int i = 0; i < 100; i++) {
        unsigned east = 50 * random_below(&random, 50), north = 50 * random_below(&random, 50);
        const struct evoron_value *owner =
            ask(view, "owner", params_of("{'east': %u, 'north': %u}", east, north));
        const struct evoron_value *assigned = at(
            ask(view, "assign", params_of("{'targets': [{'east': %u, 'north': %u}]}", east, north)),
            "targets.0");
        for (size_t j = 0; j < sizeof FIELDS / sizeof *FIELDS; j++)
            ck_assert(is_same_tree(at(owner, FIELDS[j]), at(assigned, FIELDS[j])));
        forget_answers();
    }
    view_destroy(view);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = SUITE_OF("trips", slack_water_costs_nothing_and_has_no_time,
                            a_tie_goes_upstream_and_then_to_the_lower_id,
                            assign_answers_as_owner_does_in_the_order_given);
    suite_add_loop(suite, flying_a_trip_arrives_with_its_energy_spent, METRIC_COUNT);
    suite_add_loop(suite, a_place_belongs_to_the_cheapest_and_lies_in_its_cell, METRIC_COUNT);
    suite_add_loop(suite, owner_and_assign_agree_in_a_large_fleet, METRIC_COUNT);
    SUITE_ADD_ROWS(suite, a_bad_target_is_named, BAD_TARGETS);
    return suite;
}
