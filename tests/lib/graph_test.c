#include <string.h>

#include "tests/lib/checks.h"
#include "tests/lib/literal.h"

enum {
    OWN = LITERAL_K,
    EDGES_MAX = TRIAL_FLEET_MAX * TRIAL_FLEET_MAX,
};

static void require_literal(const struct evoron_graph *graph, const struct literal_graph *literal,
                            uint32_t seed)
{
    uint32_t in_degrees[LITERAL_K];
    struct evoron_dominance edges[EDGES_MAX];
    size_t edge_count, expected_count = 0;
    require_ok(evoron_graph_in_degrees(graph, in_degrees, LITERAL_K));
    require_ok(evoron_graph_edges(graph, edges, EDGES_MAX, &edge_count));
    uint64_t roots = root_set(graph), children[LITERAL_K] = {0};
    for (uint32_t key = 0; key < LITERAL_K; key++) {
        require(in_degrees[key] == literal->vertices[key].no_of_parent, "seed %u", seed);
        require(((roots & key_bit(key)) != 0) == literal->list_of_neighbor[key], "seed %u", seed);
        expected_count += in_degrees[key];
    }
    require(edge_count == expected_count, "seed %u", seed);
    for (size_t i = 0; i < edge_count; i++) {
        require(literal->vertices[edges[i].parent].child[edges[i].child], "seed %u", seed);
        require(!(children[edges[i].parent] & key_bit(edges[i].child)), "seed %u: twice", seed);
        children[edges[i].parent] |= key_bit(edges[i].child);
    }
}

static void change_both(struct random *random, int32_t extent, struct evoron_graph *graph,
                        struct literal_graph *literal)
{
    uint32_t key = random_below(random, LITERAL_K);
    struct evoron_position position = random_position(random, extent);
    if (random_chance(random, 0.1)) {
        if (literal_move_own(literal, position))
            require_ok(evoron_graph_put(graph, OWN, position));
    } else if (random_chance(random, 0.3)) {
        literal_delete(literal, key);
        evoron_graph_remove(graph, key);
    } else if (literal_allows(literal, position)) {
        literal_delete(literal, key);
        literal_insert(literal, key, position);
        require_ok(evoron_graph_put(graph, key, position));
    }
}

START_TEST(equals_algorithms_3_and_4_after_every_step)
{
    static const int32_t extents[] = {4, 12, 1000000, 350000000};
    for (uint32_t seed = 0; seed < 60; seed++) {
        struct random random = {seed};
        struct literal_graph literal = {0};
        struct evoron_graph *graph;
        require_ok(evoron_graph_create(&EASTWARD, OWN, NULL, &graph));
        require_ok(evoron_graph_put(graph, OWN, literal.own));
        for (int step = 0; step < 400; step++) {
            change_both(&random, extents[seed % COUNT_OF(extents)], graph, &literal);
            require_literal(graph, &literal, seed);
        }
        evoron_graph_destroy(graph);
    }
}
END_TEST

/* Compares with a graph that has seen only the present positions. */
static void require_fresh_cell(const struct trial *trial, uint64_t present,
                               const struct evoron_graph *graph, const struct evoron_cell *kept)
{
    struct evoron_graph *fresh;
    require_ok(evoron_graph_create(&trial->model, 0, NULL, &fresh));
    for (uint32_t key = trial->count; key-- > 0;)
        if (present & key_bit(key))
            require_ok(evoron_graph_put(fresh, key, trial->fleet[key]));
    struct evoron_cell *cell = evoron_cell_create();
    require_ok(evoron_graph_cell(fresh, cell));
    require(root_set(graph) == root_set(fresh), "seed %u", trial->seed);
    require(cells_equal(cell, kept), "seed %u", trial->seed);
    evoron_cell_destroy(cell);
    evoron_graph_destroy(fresh);
}

START_TEST(a_cell_rebuilt_on_each_revision_is_never_stale)
{
    struct evoron_cell *cell = evoron_cell_create();
    for (uint32_t seed = 0; seed < 360; seed++) {
        struct trial trial = trial_from_seed(seed), places = trial;
        struct evoron_graph *graph = graph_of(&trial.model, trial.fleet, trial.count, 0);
        uint64_t present = UINT64_MAX, revision = 0;
        for (int step = 0; step < 80; step++) {
            uint32_t key = random_below(&trial.random, trial.count);
            if (random_chance(&trial.random, 0.03)) {
                trial.model = random_model(&trial.random, key % MODEL_KIND_COUNT);
                require_ok(evoron_graph_set_model(graph, &trial.model));
            } else if (key != 0 && random_chance(&trial.random, 0.3)) {
                present &= ~key_bit(key);
                evoron_graph_remove(graph, key);
            } else {
                present |= key_bit(key);
                trial.fleet[key] = places.fleet[random_below(&trial.random, trial.count)];
                require_ok(evoron_graph_put(graph, key, trial.fleet[key]));
            }
            if (revision != evoron_graph_revision(graph))
                require_ok(evoron_graph_cell(graph, cell));
            revision = evoron_graph_revision(graph);
            require_fresh_cell(&trial, present, graph, cell);
        }
        evoron_graph_destroy(graph);
    }
    evoron_cell_destroy(cell);
}
END_TEST

START_TEST(the_revision_stays_unless_the_roots_change)
{
    struct evoron_position fleet[] = {METRES(0, 0), METRES(0, 10), METRES(5, 50)};
    struct evoron_graph *graph = graph_of(&EASTWARD, fleet, 3, 0);
    uint64_t revision = evoron_graph_revision(graph);
    require_ok(evoron_graph_put(graph, 2, METRES(9, 60)));
    require_ok(evoron_graph_put(graph, 3, METRES(1, 11)));
    require_ok(evoron_graph_put(graph, 1, fleet[1]));
    require_ok(evoron_graph_put(graph, 0, fleet[0]));
    evoron_graph_remove(graph, 2);
    evoron_graph_remove(graph, 99);
    require_ok(evoron_graph_set_model(graph, &(struct evoron_model){0, 2, 450, 0}));
    ck_assert_uint_eq(evoron_graph_revision(graph), revision);
    evoron_graph_remove(graph, 1);
    ck_assert_uint_ne(evoron_graph_revision(graph), revision);
    ck_assert_uint_eq(root_set(graph), key_bit(3));
    evoron_graph_destroy(graph);
}
END_TEST

/* In both, 1 − drift² is 16/25, so only the lift tells their frames apart. */
START_TEST(a_change_of_metric_alone_changes_the_cell)
{
    const struct evoron_model energy = {EVORON_METRIC_ENERGY, 3, 90, 4};
    const struct evoron_model time = {EVORON_METRIC_TIME, 3, 90, 5};
    struct evoron_position fleet[] = {METRES(0, 0), METRES(30, 40), METRES(-50, 10),
                                      METRES(5, -45)};
    struct evoron_graph *graph = graph_of(&energy, fleet, 4, 0);
    struct evoron_graph *fresh = graph_of(&time, fleet, 4, 0);
    struct evoron_cell *cell = evoron_cell_create(), *expected = evoron_cell_create();
    require_ok(evoron_graph_cell(graph, cell));
    require_ok(evoron_graph_cell(fresh, expected));
    ck_assert(!cells_equal(cell, expected));
    require_ok(evoron_graph_set_model(graph, &time));
    require_ok(evoron_graph_cell(graph, cell));
    ck_assert(cells_equal(cell, expected));
    evoron_cell_destroy(cell);
    evoron_cell_destroy(expected);
    evoron_graph_destroy(graph);
    evoron_graph_destroy(fresh);
}
END_TEST

START_TEST(roots_have_no_parents_whatever_the_ties)
{
    for (uint32_t seed = 0; seed < 900; seed++) {
        struct trial trial = papers_trial_from_seed(seed);
        uint32_t own = random_below(&trial.random, trial.count), in_degrees[TRIAL_FLEET_MAX];
        struct evoron_graph *graph = graph_of(&trial.model, trial.fleet, trial.count, own);
        require_ok(evoron_graph_in_degrees(graph, in_degrees, trial.count));
        uint64_t orphans = 0;
        for (uint32_t key = 0; key < trial.count; key++)
            orphans |= key != own && in_degrees[key] == 0 ? key_bit(key) : 0;
        require(orphans == root_set(graph), "seed %u", seed);

        /* The relation is transitive, so in-degrees that rise along each edge mean no cycle. */
        struct evoron_dominance edges[EDGES_MAX];
        size_t count;
        require_ok(evoron_graph_edges(graph, edges, EDGES_MAX, &count));
        for (size_t i = 0; i < count; i++)
            require(in_degrees[edges[i].parent] < in_degrees[edges[i].child], "seed %u", seed);
        evoron_graph_destroy(graph);
    }
}
END_TEST

static int compare_ids(void *ids, uint32_t a, uint32_t b)
{
    return strcmp(((const char **)ids)[a], ((const char **)ids)[b]);
}

START_TEST(the_callers_order_settles_a_shared_spot)
{
    const char *ids[] = {"m", "z", "c", "a", "q", "b"};
    struct evoron_graph *graph;
    struct evoron_cell *cell = evoron_cell_create();
    require_ok(evoron_graph_create(&EASTWARD, 0, &(struct evoron_order){compare_ids, ids}, &graph));
    for (uint32_t key = 0; key < 6; key++)
        require_ok(evoron_graph_put(graph, key, METRES(0, 0)));
    require_ok(evoron_graph_cell(graph, cell));
    ck_assert_uint_eq(evoron_cell_shadowed_by(cell), 3);
    ck_assert_uint_eq(root_set(graph), key_bit(2) | key_bit(4));

    ids[3] = NULL;
    evoron_graph_remove(graph, 3);
    require_ok(evoron_graph_cell(graph, cell));
    ck_assert_uint_eq(evoron_cell_shadowed_by(cell), 5);

    require_ok(evoron_graph_put(graph, 0, METRES(0, 7)));
    ck_assert_uint_eq(root_set(graph), key_bit(5));
    evoron_cell_destroy(cell);
    evoron_graph_destroy(graph);
}
END_TEST

START_TEST(without_an_own_position_there_are_no_roots)
{
    struct evoron_position fleet[] = {METRES(0, 0), METRES(0, 10), METRES(5, 0)};
    struct evoron_graph *graph = graph_of(&EASTWARD, fleet, 3, 0);
    struct evoron_cell *cell = evoron_cell_create();
    uint64_t revision = evoron_graph_revision(graph);
    evoron_graph_remove(graph, 0);
    ck_assert_uint_ne(evoron_graph_revision(graph), revision);
    ck_assert_uint_eq(evoron_graph_root_count(graph), 0);
    ck_assert_int_eq(evoron_graph_cell(graph, cell), EVORON_NO_POSITION);
    evoron_graph_remove(graph, 1);
    require_ok(evoron_graph_put(graph, 0, fleet[0]));
    ck_assert_uint_eq(root_set(graph), key_bit(2));
    evoron_cell_destroy(cell);
    evoron_graph_destroy(graph);
}
END_TEST

START_TEST(too_small_a_buffer_is_told_the_number_of_edges)
{
    struct evoron_position fleet[] = {METRES(0, 0), METRES(0, 1), METRES(0, 2), METRES(0, 3)};
    struct evoron_graph *graph = graph_of(&EASTWARD, fleet, 4, 0);
    struct evoron_dominance edges[2];
    uint32_t in_degrees[3];
    size_t count = 0;
    ck_assert_int_eq(evoron_graph_edges(graph, edges, 2, &count), EVORON_TOO_MANY);
    ck_assert_uint_eq(count, 3);
    ck_assert_int_eq(evoron_graph_in_degrees(graph, in_degrees, 3), EVORON_TOO_MANY);
    require_ok(evoron_graph_set_model(graph, &(struct evoron_model){0}));
    ck_assert_int_eq(evoron_graph_edges(graph, edges, 2, &count), EVORON_UNSUPPORTED);
    evoron_graph_destroy(graph);
}
END_TEST

Suite *test_suite(void)
{
    return SUITE_OF(
        "graph", equals_algorithms_3_and_4_after_every_step,
        a_cell_rebuilt_on_each_revision_is_never_stale, the_revision_stays_unless_the_roots_change,
        a_change_of_metric_alone_changes_the_cell, roots_have_no_parents_whatever_the_ties,
        the_callers_order_settles_a_shared_spot, without_an_own_position_there_are_no_roots,
        too_small_a_buffer_is_told_the_number_of_edges);
}
