/* Cells clipped to an area. */
#include <math.h>
#include <pthread.h>

#include "daemon/common/input/geojson/geojson.h"
#include "tests/daemon/swarm/areas.h"
#include "tests/daemon/swarm/tiling.h"
#include "tests/support/scratch.h"

/* A U, open to the north, with arms 200 m wide. */
static const struct evoron_point U[] = {{-500, -500}, {500, -500},  {500, 500},  {300, 500},
                                        {300, -300},  {-300, -300}, {-300, 500}, {-500, 500}};
#define U_SIZE (1000.0 * 1000 - 600 * 800)

static struct view *view_in_u(struct plane plane, struct view_settings settings)
{
    struct area *area = area_with_corners(plane, U, sizeof U / sizeof *U);
    struct view *view = view_in(plane, area, settings);
    area_release(area);
    return view;
}

static double border_of(struct view *view, const char *id)
{
    return number_at(ask(view, "neighbours", params_of("{'id': '%s'}", id)), "neighbours.0.border");
}

START_TEST(a_cell_that_is_cut_in_two_keeps_both_pieces)
{
    struct view *view = view_in_u(plane_at(54, 10), metric_settings(_i, 90));
    put(view, "north", 400, 400);
    put(view, "south", 400, -400);
    const struct evoron_value *north = at(assert_tiling(view, U_SIZE), "0");
    ck_assert_uint_eq(count_at(north, "polygon"), 2);
    ck_assert_double_eq_tol(number_at(north, "area"), 2 * 200 * 500, 0.1);
    ck_assert_double_eq_tol(number_at(north, "centroid.east"), 0, 0.001);
    ck_assert_double_eq_tol(number_at(north, "centroid.north"), 250, 0.001);
    ck_assert_double_eq_tol(border_of(view, "north"), 2 * 200, 0.001);
    view_destroy(view);
}
END_TEST

START_TEST(a_border_outside_the_area_still_makes_neighbours)
{
    struct view *view = view_in_u(plane_at(54, 10), metric_settings(_i, 90));
    put(view, "afloat", 400, 0);
    put(view, "ashore", 400, 90000);
    const struct evoron_value *cells = assert_tiling(view, U_SIZE);
    assert_words(cells, "0.neighbours", "ashore");
    ck_assert(count_at(cells, "1.polygon") == 0 && number_at(cells, "1.area") == 0);
    ck_assert(is_null_at(cells, "1.shadowed_by"));
    ck_assert(border_of(view, "afloat") == 0 && border_of(view, "ashore") == 0);
    view_destroy(view);
}
END_TEST

/* The vehicles are placed by latitude and longitude, as gpsd or a fleet file would. */
static const struct evoron_value *layout_at(struct plane plane, int metric)
{
    struct random random = {7};
    struct error error;
    struct view *view = view_in_u(plane, metric_settings(metric, 200));
    for (unsigned i = 0; i < 12; i++) {
        double east = random_below(&random, 1000) - 500.0;
        struct place place = plane_unproject(
            &plane, (struct evoron_point){east, random_below(&random, 1000) - 500.0});
        struct evoron_position position;
        ck_assert(plane_locate(&plane, &place, &position, &error));
        put_numbered(view, i, position.east / 1000.0, position.north / 1000.0);
    }
    const struct evoron_value *cells = assert_tiling(view, U_SIZE);
    view_destroy(view);
    return cells;
}

START_TEST(a_layout_is_the_same_anywhere_on_earth)
{
    const struct evoron_value *at_equator = layout_at(plane_at(0, 0), _i);
    const struct plane planes[] = {plane_at(80, 15), plane_at(-17, 180), plane_at(52, -179.999)};
    for (size_t i = 0; i < 3; i++) {
        const struct evoron_value *cells = layout_at(planes[i], _i);
        for (size_t j = 0; j < evoron_value_count(cells); j++) {
            const struct evoron_value *cell = evoron_value_at(cells, j);
            const struct evoron_value *expected = evoron_value_at(at_equator, j);
            ck_assert(is_same_tree(at(cell, "neighbours"), at(expected, "neighbours")));
            ck_assert_double_eq_tol(number_at(cell, "area"), number_at(expected, "area"), 1);
            ck_assert_double_le(fabs(number_at(cell, "position.lon")), 180);
        }
    }
}
END_TEST

START_TEST(the_own_cell_follows_a_change_of_area)
{
    struct error error;
    struct plane plane = plane_at(54, 10);
    struct view *view = view_on(plane, "north", PAPER);
    put(view, "north", 0, 400);
    put(view, "south", 0, -400);
    put(view, "far", 0, -2000);
    ck_assert_double_eq_tol(border_of(view, "north"), 2400, 0.001);

    uint64_t revision = view_cell_revision(view);
    struct view_settings settings = PAPER;
    settings.area = area_with_corners(plane, U, sizeof U / sizeof *U);
    ck_assert(view_configure(view, &settings, &error));
    area_release(settings.area);
    ck_assert_uint_ne(view_cell_revision(view), revision);
    ck_assert_double_eq_tol(border_of(view, "north"), 400, 0.001);
    ck_assert_uint_eq(count_at(ask(view, "partition", params_of("{'water': true}")), "water"), 1);

    revision = view_cell_revision(view);
    put(view, "far", 0, -3000);
    ck_assert_uint_eq(view_cell_revision(view), revision);
    ck_assert(view_configure(view, &PAPER, &error));
    ck_assert_double_eq_tol(border_of(view, "north"), 3400, 0.001);
    view_destroy(view);
}
END_TEST

struct clipping {
    struct view *snapshot;
    struct writer writer;
};

static void *answer_partition(void *context)
{
    struct clipping *clipping = context;
    struct error error;
    if (!query_answer(clipping->snapshot, &(struct query){.method = "partition"}, &clipping->writer,
                      &error))
        writer_reset(&clipping->writer);
    view_destroy(clipping->snapshot);
    return NULL;
}

START_TEST(a_snapshot_outlives_the_area_on_another_thread)
{
    struct random random = {8};
    struct error error;
    struct view *view = view_in_u(plane_at(54, 10), PAPER);
    scatter(view, 100, 500, &random);
    struct clipping clipping = {view_snapshot(view, &error), {0}};
    pthread_t thread;
    ck_assert_int_eq(pthread_create(&thread, NULL, answer_partition, &clipping), 0);
    const struct evoron_value *expected = ask(view, "partition", NULL);
    view_destroy(view);
    pthread_join(thread, NULL);
    ck_assert(is_same_tree(decoded(&clipping.writer), expected));
    writer_free(&clipping.writer);
}
END_TEST

static void put_grid(struct view *view, unsigned side, double spacing)
{
    for (unsigned row = 0; row < side; row++)
        for (unsigned column = 0; column < side; column++)
            put_numbered(view, row * side + column, spacing * (column - side / 2.0),
                         spacing * (row - side / 2.0));
}

START_TEST(cells_cover_the_real_lake_once)
{
    static const double TOWARDS[] = {90, 45, 200, 0.01};
    struct path path = real_data_or_skip("millinocket_lake.geojson");
    struct random random = {(uint64_t)_i};
    struct error error;
    struct plane plane = plane_at(45.758, -68.794);
    struct area *lake = area_create(geojson_read(path.text, NULL, &error), &plane, NULL, &error);
    ck_assert_msg(lake, "%s", error.message);
    ck_assert_uint_eq(area_shape(lake)->ring_count, 1 + 74);
    /* The area of its rings as GeographicLib projects them. */
    ck_assert_double_eq_tol(size_of(lake), 34510815, 100);

    for (unsigned i = 0; i < 8; i++) {
        struct view *view = view_in(plane, lake, metric_settings(_i, TOWARDS[i / 2]));
        if (i % 2)
            put_grid(view, 3 + i, 8000.0 / (3 + i));
        else
            scatter(view, 2 + 4 * i * i, 5000, &random);
        assert_tiling(view, size_of(lake));
        view_destroy(view);
    }
    area_release(lake);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = SUITE_OF("clipper", the_own_cell_follows_a_change_of_area,
                            a_snapshot_outlives_the_area_on_another_thread);
    suite_add_loop(suite, a_cell_that_is_cut_in_two_keeps_both_pieces, METRIC_COUNT);
    suite_add_loop(suite, a_border_outside_the_area_still_makes_neighbours, METRIC_COUNT);
    suite_add_loop(suite, a_layout_is_the_same_anywhere_on_earth, METRIC_COUNT);
    suite_add_loop(suite, cells_cover_the_real_lake_once, METRIC_COUNT);
    return suite;
}
