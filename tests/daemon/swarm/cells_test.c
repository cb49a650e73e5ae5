/* neighbours, cell and partition in the default box, on the layouts that break Voronoi code. */
#include <math.h>

#include "tests/daemon/swarm/tiling.h"

START_TEST(two_abreast_halve_the_box)
{
    struct view *view = view_of("a", metric_settings(_i, 90));
    put(view, "a", 0, 0);
    put(view, "b", 0, 400);
    const struct evoron_value *cell = ask(view, "cell", NULL);
    ck_assert_double_eq_tol(number_at(cell, "area"), 400 * 400, 1e-3);
    ck_assert_double_eq_tol(number_at(cell, "centroid.east"), 0, 1e-6);
    ck_assert_double_eq_tol(number_at(cell, "centroid.north"), 0, 1e-6);
    ck_assert_uint_eq(count_at(cell, "edges"), 1);
    ck_assert(is_null_at(cell, "edges.0.from") && is_null_at(cell, "edges.0.to"));
    const struct evoron_value *neighbour = at(ask(view, "neighbours", NULL), "neighbours.0");
    ck_assert_double_eq_tol(number_at(neighbour, "border"), 400, 1e-6);
    ck_assert_double_eq(number_at(neighbour, "age"), NOW);
    view_destroy(view);
}
END_TEST

START_TEST(a_lone_vehicle_has_the_whole_box)
{
    struct view *view = view_of("a", metric_settings(_i, 33));
    ck_assert_uint_eq(count_at(ask(view, "partition", NULL), "cells"), 0);
    ck_assert_int_eq(refusal(view, "cell", NULL)->code, ERROR_NO_POSITION);
    put(view, "a", 499000, -20);
    const struct evoron_value *cell = at(assert_tiling(view, 200 * 200), "0");
    ck_assert(count_at(cell, "neighbours") == 0 && count_at(cell, "edges") == 0);
    ck_assert_double_eq_tol(number_at(cell, "centroid.east"), 499000, 1e-6);
    ck_assert_uint_eq(count_at(ask(view, "neighbours", NULL), "neighbours"), 0);
    view_destroy(view);
}
END_TEST

START_TEST(vehicles_on_one_spot_queue_by_id)
{
    struct view *view = view_of("b", metric_settings(_i, 33));
    put(view, "c", 5, 5);
    put(view, "b", 5, 5);
    put(view, "a", 5, 5);
    const struct evoron_value *cells = assert_tiling(view, 200 * 200);
    ck_assert(is_null_at(cells, "0.shadowed_by"));
    assert_words(cells, "0.neighbours", "b");
    assert_words(cells, "1.neighbours", "a c");
    ck_assert_str_eq(text_at(cells, "2.shadowed_by"), "a");
    ck_assert(count_at(cells, "1.polygon") == 0 && count_at(cells, "1.edges") == 0);
    ck_assert_double_eq(number_at(ask(view, "neighbours", NULL), "neighbours.1.border"), 0);
    view_destroy(view);
}
END_TEST

START_TEST(vehicles_along_the_flow_queue_from_upstream)
{
    struct view *view = view_of(NULL, PAPER);
    put(view, "a", 200, 0);
    put(view, "b", 100, 0);
    put(view, "c", 0, 0);
    put(view, "d", 50, 80);
    const struct evoron_value *cells = assert_tiling(view, box_area(view));
    ck_assert_str_eq(text_at(cells, "0.shadowed_by"), "c");
    assert_words(cells, "0.neighbours", "b");
    assert_words(cells, "1.neighbours", "a c");
    assert_words(cells, "2.neighbours", "b d");
    ck_assert_uint_eq(count_at(cells, "2.edges"), 1);
    view_destroy(view);
}
END_TEST

START_TEST(a_line_tiles_the_box_at_any_angle)
{
    static const double ANGLES[] = {0, 1e-4, 0.01, 1, 30, 45, 89.99, 90, 135, 180, 271};
    for (size_t i = 0; i < 2 * sizeof ANGLES / sizeof *ANGLES; i++) {
        struct view *view = view_of(NULL, metric_settings(_i, 90 + ANGLES[i / 2]));
        for (unsigned j = 0; j < 9; j++)
            put_numbered(view, j, 700.0 * j, i % 2 ? 0.001 * (j * j % 3) : 0);
        assert_tiling(view, box_area(view));
        view_destroy(view);
    }
}
END_TEST

START_TEST(a_grid_tiles_the_box)
{
    static const double TOWARDS[] = {0, 90, 45, 26.565051177, 200, 0.001};
    for (size_t i = 0; i < sizeof TOWARDS / sizeof *TOWARDS; i++) {
        struct view *view = view_of(NULL, metric_settings(_i, TOWARDS[i]));
        for (unsigned row = 0; row < 6; row++)
            for (unsigned column = 0; column < 6; column++)
                put_numbered(view, 6 * row + column, 250.0 * column, 250.0 * row);
        assert_tiling(view, box_area(view));
        view_destroy(view);
    }
}
END_TEST

START_TEST(a_single_point_is_no_border)
{
    struct view *view = view_of(NULL, metric_settings(3, 0));
    put(view, "e", 100, 0);
    put(view, "n", 0, 100);
    put(view, "s", 0, -100);
    put(view, "w", -100, 0);
    const struct evoron_value *east = at(assert_tiling(view, 400 * 400), "0");
    assert_words(east, "neighbours", "n s");
    const struct evoron_value *edges = at(east, "edges");
    bool north_first = text_at(edges, "0.neighbour")[0] == 'n';
    const struct evoron_value *inward = at(edges, north_first ? "0" : "1");
    ck_assert(is_null_at(inward, "from"));
    ck_assert_double_lt(hypot(number_at(inward, "to.east"), number_at(inward, "to.north")), 1e-9);
    view_destroy(view);
}
END_TEST

static double border_between(struct view *view, const char *id, const char *other)
{
    const struct evoron_value *reply = ask(view, "neighbours", params_of("{'id': '%s'}", id));
    return number_at(find_id(at(reply, "neighbours"), other), "border");
}

START_TEST(scattered_cells_agree_on_their_borders)
{
    struct random random = {(uint64_t)_i};
    for (unsigned count = 2; count < 80; count *= 2) {
        struct view *view = view_of(NULL, metric_settings(_i, random_between(&random, 0, 360)));
        scatter(view, count, 100.0 * count, &random);
        const struct evoron_value *cell = at(assert_tiling(view, box_area(view)), "1");
        ck_assert(is_same_tree(cell, ask(view, "cell", params_of("{'id': 'v00001'}"))));
        for (size_t i = 0; i < count_at(cell, "neighbours"); i++) {
            const char *other = evoron_value_text(evoron_value_at(at(cell, "neighbours"), i));
            ck_assert_double_eq_tol(border_between(view, "v00001", other),
                                    border_between(view, other, "v00001"), 0.01);
        }
        view_destroy(view);
    }
}
END_TEST

START_TEST(a_corner_beyond_the_horizon_has_no_latitude)
{
    struct view *view = view_on(plane_at(54, 10), "b", metric_settings(3, 0));
    put(view, "a", -1000, 0);
    put(view, "b", 0, 0.001);
    put(view, "c", 1000, 0);
    const struct evoron_value *edge = at(ask(view, "cell", NULL), "edges.0");
    const struct evoron_value *corner = at(edge, is_null_at(edge, "to") ? "from" : "to");
    ck_assert_double_eq_tol(number_at(corner, "north"), -5e8, 1);
    ck_assert(is_null_at(corner, "lat") && is_null_at(corner, "lon"));
    view_destroy(view);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite =
        SUITE_OF("cells", vehicles_along_the_flow_queue_from_upstream, a_single_point_is_no_border,
                 a_corner_beyond_the_horizon_has_no_latitude);
    suite_add_loop(suite, two_abreast_halve_the_box, METRIC_COUNT);
    suite_add_loop(suite, a_lone_vehicle_has_the_whole_box, METRIC_COUNT);
    suite_add_loop(suite, vehicles_on_one_spot_queue_by_id, METRIC_COUNT);
    suite_add_loop(suite, a_line_tiles_the_box_at_any_angle, METRIC_COUNT);
    suite_add_loop(suite, a_grid_tiles_the_box, METRIC_COUNT);
    suite_add_loop(suite, scattered_cells_agree_on_their_borders, METRIC_COUNT);
    return suite;
}
