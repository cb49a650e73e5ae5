/* The marching engine under a view: what it keeps between queries, and shares with snapshots. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "tests/daemon/swarm/areas.h"
#include "tests/daemon/swarm/tiling.h"
#include "tests/support/allocation.h"

enum { RESOLUTION = 40 };

/* A U, open to the north. */
static const struct evoron_point CORNERS[] = {{-900, -600}, {900, -600},  {900, 900},  {100, 900},
                                              {100, -200},  {-100, -200}, {-100, 900}, {-900, 900}};

static struct view_settings around_land(void)
{
    struct view_settings settings = {
        .flow = {.speed = 0.3, .toward = 20},
        .cruise_speed = 1,
        .area = area_with_corners(plane_at(54, 10), CORNERS, sizeof CORNERS / sizeof *CORNERS),
        .routes = ROUTES_AROUND_LAND,
        .resolution = RESOLUTION,
    };
    struct error error;
    ck_assert_msg(view_prepare_settings(&settings, &error), "%s", error.message);
    return settings;
}

/* "across" is nearest to "own", but land lies between them. */
static struct view *swarm(const char *own_id)
{
    struct view_settings settings = around_land();
    struct view *view = view_on(plane_at(54, 10), own_id, settings);
    view_settings_release(&settings);
    put(view, "own", -200, 700);
    put(view, "across", 200, 700);
    put(view, "south", -400, -300);
    put(view, "east", 500, -300);
    put_unplaced(view, "without");
    return view;
}

static void add_word(void *context, const char *id)
{
    struct words *words = context;
    size_t used = strlen(words->text);
    snprintf(words->text + used, sizeof words->text - used, "%s%s", used ? " " : "", id);
}

static struct words dependants_of(struct view *view)
{
    struct words words = {""};
    view_visit_dependants(view, add_word, &words);
    return words;
}

static void assert_dependants(struct view *view, const char *expected)
{
    struct words found = dependants_of(view);
    ck_assert_str_eq(found.text, expected);
}

static struct view *snapshot_of(const struct view *view)
{
    struct view *snapshot = view_snapshot(view, &(struct error){0});
    ck_assert_ptr_nonnull(snapshot);
    return snapshot;
}

/* As a daemon asks. */
static const struct evoron_value *ask_snapshot(const struct view *view, const char *method,
                                               const struct evoron_value *params)
{
    struct query query = {.method = method, .params = params};
    ck_assert_int_ne(query_weigh(view, &query), QUERY_LIGHT);
    struct view *snapshot = snapshot_of(view);
    const struct evoron_value *reply = ask(snapshot, method, params);
    view_destroy(snapshot);
    return reply;
}

static double cell_updates(struct view *view)
{
    return number_at(ask(view, "status", NULL), "counters.cell_updates");
}

START_TEST(cells_tile_the_water)
{
    struct view *view = swarm(NULL);
    assert_tiling(view, size_of(view_settings(view)->area));
    view_destroy(view);
}
END_TEST

START_TEST(the_dependants_are_the_neighbours_that_a_snapshot_found)
{
    struct view *view = swarm("own");
    uint64_t revision = view_dependants_revision(view);
    ck_assert_double_le(view_dependants_patience(view), 1);
    assert_words(ask_snapshot(view, "neighbours", NULL), "neighbours", "south");
    ck_assert_uint_gt(view_dependants_revision(view), revision);
    assert_dependants(view, "south");
    ck_assert(isinf(view_dependants_patience(view)));

    put(view, "south", -400, -250);
    ck_assert(view_dependants_patience(view) > 1 && isfinite(view_dependants_patience(view)));
    put(view, "across", -700, 700);
    ck_assert_double_le(view_dependants_patience(view), 1);
    ask_snapshot(view, "cell", NULL);
    assert_dependants(view, "across south");

    revision = view_dependants_revision(view);
    put_unplaced(view, "own");
    ck_assert_uint_gt(view_dependants_revision(view), revision);
    assert_dependants(view, "");
    ck_assert(isinf(view_dependants_patience(view)));
    view_destroy(view);
}
END_TEST

/* One moves past another, by a small share of the resolution. */
START_TEST(cells_depend_on_the_view_and_not_on_the_moves_that_led_to_it)
{
    struct random random = {(uint64_t)_i};
    struct view *moved = swarm("own");
    put(moved, "twin", -200.4, 700);
    for (int step = 0; step < 5; step++) {
        ask_snapshot(moved, "cell", NULL);
        ask_snapshot(moved, "partition", NULL);
        double east = random_between(&random, -201, -199),
               north = random_between(&random, 699, 701);
        struct view *fresh = swarm("own");
        put(fresh, "twin", east, north);
        put(moved, "twin", east, north);
        ck_assert(is_same_tree(ask_snapshot(moved, "cell", NULL), ask(fresh, "cell", NULL)));
        ck_assert(is_same_tree(at(ask_snapshot(moved, "partition", NULL), "cells"),
                               at(ask(fresh, "partition", NULL), "cells")));
        view_destroy(fresh);
    }
    double updates = cell_updates(moved);
    ask_snapshot(moved, "cell", NULL);
    ck_assert_double_eq(cell_updates(moved), updates);
    view_destroy(moved);
}
END_TEST

static void keep_id(void *context, const char *id)
{
    *(const char **)context = id;
}

START_TEST(a_dependants_id_outlasts_the_cell_that_named_it)
{
    struct view *view = swarm("own");
    ask_snapshot(view, "cell", NULL);
    put(view, "south", -400, -290);
    struct view *snapshot = snapshot_of(view);
    const char *id = NULL;
    view_visit_dependants(view, keep_id, &id);
    ask(snapshot, "cell", NULL);
    ck_assert_ptr_eq(id, view_find(view, "south")->id);
    view_destroy(snapshot);
    view_destroy(view);
}
END_TEST

/* The newcomer takes over the key of the one that left. */
START_TEST(an_old_snapshot_neither_uses_nor_spoils_newer_results)
{
    struct view *view = swarm("own");
    struct view *old = snapshot_of(view);
    const struct evoron_value *place = params_of("{'east': -500, 'north': -400}");
    view_remove(view, "south");
    put(view, "newcomer", -800, 100);
    ck_assert_str_eq(text_at(ask_snapshot(view, "owner", place), "owner"), "newcomer");
    const struct evoron_value *cell = ask_snapshot(view, "cell", NULL);
    struct words dependants = dependants_of(view);

    ck_assert_str_eq(text_at(ask(old, "owner", place), "owner"), "south");
    assert_words(ask(old, "cell", NULL), "neighbours", "south");
    assert_dependants(view, dependants.text);
    ck_assert(is_same_tree(ask_snapshot(view, "cell", NULL), cell));
    view_destroy(view);
    ck_assert_uint_eq(count_at(ask(old, "partition", NULL), "cells"), 4);
    view_destroy(old);
}
END_TEST

START_TEST(a_new_flow_gives_new_answers)
{
    struct view *view = swarm("own");
    const struct evoron_value *place = params_of("{'east': -500, 'north': 200}");
    double area = number_at(ask(view, "cell", NULL), "area");
    ck_assert_str_eq(text_at(ask(view, "owner", place), "owner"), "south");
    struct view_settings settings = *view_settings(view);
    settings.flow.toward = 200;
    ck_assert(view_configure(view, &settings, &(struct error){0}));
    ck_assert_double_gt(number_at(ask(view, "cell", NULL), "area"), 1.2 * area);
    ck_assert_str_eq(text_at(ask(view, "owner", place), "owner"), "own");
    view_destroy(view);
}
END_TEST

START_TEST(a_change_of_engine_keeps_the_vehicles_and_revisions_only_grow)
{
    struct view *view = swarm("own");
    struct view_settings marching = around_land(), exact = marching;
    exact.routes = ROUTES_STRAIGHT;
    exact.grid = NULL;
    for (int round = 0; round < 4; round++) {
        uint64_t of_cell = view_cell_revision(view), of_dependants = view_dependants_revision(view);
        ck_assert(view_configure(view, round % 2 ? &marching : &exact, &(struct error){0}));
        ck_assert_uint_gt(view_cell_revision(view), of_cell);
        ck_assert_uint_gt(view_dependants_revision(view), of_dependants);
        assert_words(ask(view, "cell", NULL), "neighbours", round % 2 ? "south" : "across south");
        ck_assert_double_eq(cell_updates(view), round + 1);
    }
    view_settings_release(&marching);
    view_destroy(view);
}
END_TEST

static const char *const QUERIES[][2] = {
    {"cell", "{}"},
    {"partition", "{}"},
    {"trip", "{'east': 300, 'north': 800}"},
    {"owner", "{'east': 300, 'north': 800}"},
};

START_TEST(a_march_without_memory_fails_cleanly)
{
    struct query query = {.method = QUERIES[_i][0], .params = params_of("%s", QUERIES[_i][1])};
    struct view *view = swarm("own");
    const struct evoron_value *expected = ask(view, query.method, query.params);
    for (unsigned passing = 0, was_failed = true; was_failed; passing += 1 + passing / 16) {
        put(view, "east", 0, 0);
        put(view, "east", 500, -300);
        struct writer writer = {0};
        struct error error;
        allocation_fail_after(passing);
        bool is_answered = query_answer(view, &query, &writer, &error);
        was_failed = allocation_restore();
        if (!is_answered)
            assert_contains(error.message, "out of memory");
        ck_assert(is_same_tree(ask(view, query.method, query.params), expected));
        writer_free(&writer);
    }
    view_destroy(view);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = SUITE_OF(
        "marching", cells_tile_the_water, the_dependants_are_the_neighbours_that_a_snapshot_found,
        a_dependants_id_outlasts_the_cell_that_named_it,
        an_old_snapshot_neither_uses_nor_spoils_newer_results, a_new_flow_gives_new_answers,
        a_change_of_engine_keeps_the_vehicles_and_revisions_only_grow);
    suite_add_loop(suite, cells_depend_on_the_view_and_not_on_the_moves_that_led_to_it, 2);
    SUITE_ADD_ROWS(suite, a_march_without_memory_fails_cleanly, QUERIES);
    return suite;
}
