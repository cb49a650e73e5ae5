#include "tests/daemon/swarm/asking.h"

/* Abreast of the own vehicle, each peer dominates all those further out. */
static struct view *abreast(unsigned left, unsigned right)
{
    struct view *view = view_of("own", PAPER);
    put(view, "own", 0, 0);
    for (unsigned i = left; i > 0; i--)
        put_numbered(view, i, 0, 10.0 * i);
    for (unsigned i = right; i > 0; i--)
        put_numbered(view, 1000 + i, 0, -10.0 * i);
    return view;
}

START_TEST(graph_lists_roots_vertices_and_edges_by_id)
{
    struct view *view = abreast(3, 1);
    put_unplaced(view, "lost");
    const struct evoron_value *graph = ask(view, "graph", params_of("{'edges': true}"));
    assert_words(graph, "roots", "v00001 v01001");
    assert_words(graph, "vertices", "v00001 v00002 v00003 v01001");
    ck_assert_double_eq(number_at(graph, "vertices.2.in_degree"), 2);
    ck_assert_uint_eq(count_at(graph, "edges"), 3);
    assert_words(graph, "edges.0", "v00001 v00002");
    assert_words(graph, "edges.1", "v00001 v00003");
    assert_words(graph, "edges.2", "v00002 v00003");
    assert_words(ask(view, "graph", params_of("{'id': 'v00001'}")), "roots", "own v00002");
    view_destroy(view);
}
END_TEST

START_TEST(edges_stop_at_their_limit)
{
    /* 447·446/2 + 25·24/2 = 99,981 edges, and 19 more to a newcomer behind 19 peers. */
    struct view *view = abreast(447, 25);
    const struct evoron_value *with_edges = params_of("{'edges': true}");
    put(view, "newcomer", 5000, -195);
    ck_assert_uint_eq(count_at(ask(view, "graph", with_edges), "edges"), 100000);
    put(view, "newcomer", 5000, -205);
    const struct error *error = refusal(view, "graph", with_edges);
    ck_assert_int_eq(error->code, ERROR_TOO_LARGE);
    assert_contains(error->message, "100001 edges, beyond the limit of 100,000");
    ck_assert_uint_eq(count_at(ask(view, "graph", NULL), "vertices"), 473);
    view_destroy(view);
}
END_TEST

static const char *const CAUSES[] = {"cruise_speed is set", "the metric is time", "slack"};

START_TEST(other_metrics_have_no_graph)
{
    struct view *view = view_of("own", metric_settings(_i + 1, 0));
    put(view, "own", 0, 0);
    const struct error *error = refusal(view, "graph", NULL);
    ck_assert_int_eq(error->code, ERROR_UNSUPPORTED);
    assert_contains(error->message, CAUSES[_i]);
    view_destroy(view);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = SUITE_OF("graph reply", graph_lists_roots_vertices_and_edges_by_id,
                            edges_stop_at_their_limit);
    SUITE_ADD_ROWS(suite, other_metrics_have_no_graph, CAUSES);
    return suite;
}
