/* The view as a daemon uses it: changes, counters, revisions and snapshots. */
#include <stdio.h>
#include <string.h>

#include "tests/daemon/swarm/asking.h"
#include "tests/support/allocation.h"

static void assert_counters(struct view *view, double insertions, double deletions, double updates)
{
    const struct evoron_value *counters = at(ask(view, "status", NULL), "counters");
    ck_assert_double_eq(number_at(counters, "graph_insertions"), insertions);
    ck_assert_double_eq(number_at(counters, "graph_deletions"), deletions);
    ck_assert_double_eq(number_at(counters, "cell_updates"), updates);
}

/* "far" lies behind "left", as seen from "own". */
static struct view *small_swarm(void)
{
    struct view *view = view_of("own", PAPER);
    put(view, "own", 0, 0);
    put(view, "left", 0, 100);
    put(view, "right", 0, -100);
    put(view, "far", 500, 900);
    return view;
}

static const struct evoron_value *cell_event(struct view *view)
{
    struct writer writer = {0};
    struct error error;
    ck_assert(query_cell_event(view, &writer, &error));
    const struct evoron_value *event = decoded(&writer);
    writer_free(&writer);
    return event;
}

START_TEST(cell_is_rebuilt_only_when_the_roots_change)
{
    struct view *view = small_swarm();
    assert_counters(view, 3, 0, 1);
    put(view, "left", 0, 100);
    assert_counters(view, 3, 0, 1);
    put(view, "far", 600, 950);
    ask(view, "cell", NULL);
    ask(view, "cell", params_of("{'id': 'left'}"));
    ask(view, "partition", NULL);
    assert_counters(view, 4, 1, 1);
    view_remove(view, "far");
    assert_counters(view, 4, 2, 1);
    put(view, "left", 10, 100);
    assert_counters(view, 5, 3, 2);
    put_unplaced(view, "right");
    assert_counters(view, 5, 4, 3);
    put(view, "own", 1, 1);
    assert_counters(view, 5, 4, 4);
    view_destroy(view);
}
END_TEST

START_TEST(a_move_that_cannot_matter_leaves_the_revision)
{
    struct view *view = small_swarm();
    put(view, "inner", 300, 700);
    uint64_t revision = view_cell_revision(view);
    put(view, "inner", 310, 710);
    put(view, "left", 0, 100);
    ck_assert_uint_eq(view_cell_revision(view), revision);
    view_destroy(view);
}
END_TEST

static void change_at_random(struct view *view, struct random *random)
{
    struct error error;
    struct view_vehicle vehicle = {
        .held = random_chance(random, 0.1),
        .has_position = random_chance(random, 0.9),
        /* A coarse grid, so that vehicles share lines and spots. */
        .position = {(int32_t)random_below(random, 7) * 100000,
                     (int32_t)random_below(random, 7) * 100000},
    };
    snprintf(vehicle.id, sizeof vehicle.id, "v%u", random_below(random, 12));
    if (random_chance(random, 0.05)) {
        int metric = (int)random_below(random, METRIC_COUNT);
        struct view_settings settings = metric_settings(metric, 45.0 * random_below(random, 8));
        ck_assert(view_configure(view, &settings, &error));
    } else if (random_chance(random, 0.2)) {
        view_remove(view, vehicle.id);
    } else {
        ck_assert(view_put(view, &vehicle, &error));
    }
}

/* What the view's members would give in a view that never saw anything else. */
static struct view *afresh(const struct view *view)
{
    struct error error;
    struct view *fresh = view_of("v5", *view_settings(view));
    for (unsigned i = 12; i-- > 0;) {
        char id[8];
        snprintf(id, sizeof id, "v%u", i);
        if (view_find(view, id))
            ck_assert(view_put(fresh, view_find(view, id), &error));
    }
    return fresh;
}

static void assert_same_answers(struct view *a, struct view *b)
{
    static const char *const METHODS[] = {"peers", "partition", "neighbours", "cell"};
    size_t count = view_find(a, "v5")->has_position ? 4 : 2;
    for (size_t i = 0; i < count; i++)
        ck_assert_msg(is_same_tree(ask(a, METHODS[i], NULL), ask(b, METHODS[i], NULL)),
                      "%s differs", METHODS[i]);
    const struct view_vehicle *peer = view_find(a, "v2");
    const struct evoron_value *of_peer = params_of("{'id': 'v2'}");
    if (peer && peer->has_position)
        ck_assert(is_same_tree(ask(a, "cell", of_peer), ask(b, "cell", of_peer)));
    ck_assert_str_eq(text_at(ask(a, "status", NULL), "digest"),
                     text_at(ask(b, "status", NULL), "digest"));
}

START_TEST(no_cache_outlives_what_it_rests_on)
{
    struct random random = {1};
    struct error error;
    struct view *view = view_of("v5", PAPER);
    for (int step = 0; step < 1500; step++) {
        const struct evoron_value *before = cell_event(view);
        uint64_t revision = view_cell_revision(view);
        for (uint32_t changes = 1 + random_below(&random, 2); changes > 0; changes--)
            change_at_random(view, &random);
        if (view_cell_revision(view) == revision)
            ck_assert(is_same_tree(cell_event(view), before));

        struct view *other = step % 2 ? afresh(view) : view_snapshot(view, &error);
        assert_same_answers(view, other);
        const struct evoron_value *own = find_id(at(ask(view, "partition", NULL), "cells"), "v5");
        ck_assert(!own || is_same_tree(own, cell_event(view)));
        view_destroy(other);
        forget_answers();
    }
    view_destroy(view);
}
END_TEST

START_TEST(a_snapshot_stands_still)
{
    struct error error;
    struct view *view = small_swarm();
    const struct evoron_value *before = ask(view, "cell", NULL);
    struct view *snapshot = view_snapshot(view, &error);
    view_remove(view, "left");
    ck_assert(!is_same_tree(ask(view, "cell", NULL), before));
    view_destroy(view);
    ck_assert(is_same_tree(ask(snapshot, "cell", NULL), before));
    view_destroy(snapshot);
}
END_TEST

static void note_dependant(void *context, const char *id)
{
    struct words *words = context;
    size_t length = strlen(words->text);
    snprintf(words->text + length, sizeof words->text - length, "[%s]", id);
}

START_TEST(dependants_are_the_roots)
{
    struct view *view = small_swarm();
    struct words words = {""};
    view_visit_dependants(view, note_dependant, &words);
    ck_assert(strcmp(words.text, "[left][right]") == 0 || strcmp(words.text, "[right][left]") == 0);

    uint64_t revision = view_dependants_revision(view);
    put(view, "far", 510, 900);
    ck_assert_uint_eq(view_dependants_revision(view), revision);
    view_remove(view, "left");
    ck_assert_uint_ne(view_dependants_revision(view), revision);
    view_destroy(view);
}
END_TEST

START_TEST(the_own_vehicle_stays_a_member)
{
    struct view *view = small_swarm();
    view_remove(view, "own");
    view_remove(view, "nobody");
    ck_assert_double_eq(number_at(ask(view, "cell", NULL), "members"), 4);
    put_unplaced(view, "own");
    assert_words(cell_event(view), "", "id position");
    ck_assert(is_null_at(cell_event(view), "position"));
    view_destroy(view);
}
END_TEST

START_TEST(limits_are_refused_and_change_nothing)
{
    struct random random = {2};
    struct error error;
    struct view *view = view_of("v00000", PAPER);
    scatter(view, VIEW_VEHICLES_MAX, 20000, &random);
    const struct evoron_value *before = ask(view, "cell", NULL);

    ck_assert(!view_put(view, &(struct view_vehicle){.id = "one too many"}, &error));
    ck_assert_int_eq(error.code, ERROR_TOO_LARGE);
    assert_contains(error.message, "10,000");
    struct view_vehicle far = {.id = "v00001", .has_position = true, .position = {500001000, 0}};
    ck_assert(!view_put(view, &far, &error));
    ck_assert_int_eq(error.code, ERROR_TOO_LARGE);
    assert_contains(error.message, "500 km");
    struct view_settings slow = metric_settings(2, 0);
    slow.flow.speed = slow.cruise_speed;
    ck_assert(!view_configure(view, &slow, &error));
    ck_assert_int_eq(error.code, ERROR_BAD_REQUEST);
    assert_contains(error.message, "cruise_speed");
    ck_assert(is_same_tree(ask(view, "cell", NULL), before));

    view_remove(view, "v00001");
    put(view, "the last", 0, 0);
    ck_assert_double_eq(number_at(ask(view, "status", NULL), "members"), VIEW_VEHICLES_MAX);
    view_destroy(view);
}
END_TEST

START_TEST(a_put_without_memory_changes_nothing)
{
    struct error error;
    struct view *view = small_swarm();
    unsigned failures = 0;
    for (int32_t i = 1; i <= 40; i++) {
        struct view_vehicle vehicle = {.has_position = true, .position = {i * 999, 90000 / i}};
        snprintf(vehicle.id, sizeof vehicle.id, "v%d", i);
        const struct evoron_value *before = ask(view, "cell", NULL);
        for (unsigned passing = 0;; passing++, failures++) {
            allocation_fail_after(passing);
            bool is_put = view_put(view, &vehicle, &error);
            ck_assert(is_put != allocation_restore());
            if (is_put)
                break;
            ck_assert_int_eq(error.code, ERROR_NO_MEMORY);
            ck_assert(is_same_tree(ask(view, "cell", NULL), before));
        }
    }
    ck_assert_uint_gt(failures, 0);
    view_destroy(view);
}
END_TEST

static bool is_heavy(const struct view *view, const char *method)
{
    return query_weigh(view, &(struct query){.method = method}) != QUERY_LIGHT;
}

START_TEST(only_long_work_is_heavy)
{
    struct random random = {3};
    struct view *view = view_of("v00000", PAPER);
    scatter(view, 8, 20000, &random);
    for (size_t i = 0; query_method_name(i); i++)
        ck_assert(is_heavy(view, query_method_name(i)) ==
                  (strcmp(query_method_name(i), "station") == 0));
    scatter(view, 1000, 20000, &random);
    ck_assert(is_heavy(view, "partition"));
    ck_assert(!is_heavy(view, "neighbours") && !is_heavy(view, "cell"));
    ck_assert(!is_heavy(view, "status") && !is_heavy(view, "no such method"));
    view_destroy(view);
}
END_TEST

Suite *test_suite(void)
{
    return SUITE_OF("view", cell_is_rebuilt_only_when_the_roots_change,
                    a_move_that_cannot_matter_leaves_the_revision,
                    no_cache_outlives_what_it_rests_on, a_snapshot_stands_still,
                    dependants_are_the_roots, the_own_vehicle_stays_a_member,
                    limits_are_refused_and_change_nothing, a_put_without_memory_changes_nothing,
                    only_long_work_is_heavy);
}
