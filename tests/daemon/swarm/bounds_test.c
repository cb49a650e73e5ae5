#include "tests/daemon/swarm/areas.h"
#include "tests/daemon/swarm/tiling.h"

static void assert_subset(const struct evoron_value *bounds, const char *small, const char *large)
{
    const struct evoron_value *ids = at(bounds, small);
    for (size_t i = 0; i < evoron_value_count(ids); i++)
        ck_assert(find_id(at(bounds, large), evoron_value_text(evoron_value_at(ids, i))));
}

START_TEST(bounds_nest_around_the_cell)
{
    static const struct evoron_point CORNERS[] = {{-900, -700}, {900, -900}, {0, 0}, {100, 900}};
    struct random random = {4};
    struct plane plane = plane_at(54, 10);
    struct area *area = area_with_corners(plane, CORNERS, 4);
    for (unsigned round = 0; round < 60; round++) {
        struct view *view =
            view_in(plane, round % 2 ? area : NULL, metric_settings(0, 23.0 * round));
        scatter(view, 2 + round, 1000, &random);
        const struct evoron_value *params = params_of("{'id': 'v00001'}");
        const struct evoron_value *bounds = ask(view, "bounds", params);
        const struct evoron_value *cell = ask(view, "cell", params);
        ck_assert_uint_gt(count_at(bounds, "lower"), 0);
        assert_subset(bounds, "lower", "lower_augmented");
        assert_subset(bounds, "lower_augmented", "neighbours");
        assert_subset(bounds, "neighbours", "upper");
        ck_assert(is_same_tree(at(bounds, "neighbours"), at(cell, "neighbours")));
        ck_assert(is_same_tree(at(bounds, "upper"), at(ask(view, "graph", params), "roots")));
        ck_assert_double_lt(area_outside(at(bounds, "inner"), at(cell, "polygon"), 0.1), 1e-6);
        ck_assert_double_lt(area_outside(at(cell, "polygon"), at(bounds, "outer"), 0.1), 1e-6);
        view_destroy(view);
    }
    area_release(area);
}
END_TEST

START_TEST(bounds_of_one_and_two)
{
    struct view *view = view_of("own", PAPER);
    put(view, "own", 0, 0);
    const struct evoron_value *bounds = ask(view, "bounds", NULL);
    ck_assert(is_null_at(bounds, "disk_radius") && count_at(bounds, "upper") == 0);
    ck_assert(count_at(bounds, "inner") == 1 && count_at(bounds, "outer") == 1);

    /* Half of the distance, 500 m, and of the 300 m that the peer lies downstream. */
    put(view, "peer", 300, 400);
    ck_assert_double_eq_tol(number_at(ask(view, "bounds", NULL), "disk_radius"), 400, 1e-9);

    put(view, "peer", -300, 0);
    bounds = ask(view, "bounds", NULL);
    ck_assert(number_at(bounds, "disk_radius") == 0 && count_at(bounds, "outer") == 0);
    assert_words(bounds, "lower", "peer");
    view_destroy(view);
}
END_TEST

START_TEST(other_metrics_have_no_bounds)
{
    for (int metric = 1; metric < METRIC_COUNT; metric++) {
        struct view *view = view_of("own", metric_settings(metric, 0));
        put(view, "own", 0, 0);
        ck_assert_int_eq(refusal(view, "bounds", NULL)->code, ERROR_UNSUPPORTED);
        view_destroy(view);
    }
}
END_TEST

Suite *test_suite(void)
{
    return SUITE_OF("bounds reply", bounds_nest_around_the_cell, bounds_of_one_and_two,
                    other_metrics_have_no_bounds);
}
