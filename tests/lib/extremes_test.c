/* The largest fleets, the most extreme models, and the same fleet all over the Earth. */
#include <math.h>
#include <stdlib.h>

#include "tests/lib/checks.h"

enum { LARGE = 10000 };

static const struct evoron_model metrics[] = {
    {EVORON_METRIC_ENERGY, 1, 90, 0},
    {EVORON_METRIC_ENERGY, 1, 90, 0.5},
    {EVORON_METRIC_TIME, 1, 90, 2},
};

START_TEST(ten_thousand_vehicles_of_any_shape_have_the_cells_that_their_graphs_give)
{
    struct random random = {(uint64_t)_i};
    struct evoron_position *fleet = calloc(LARGE, sizeof *fleet);
    struct evoron_cell *own = evoron_cell_create(), *shared = evoron_cell_create();
    for (enum shape shape = 0; shape < SHAPE_COUNT; shape++) {
        random_fleet(&random, shape, fleet, LARGE);
        struct evoron_partition *partition = partition_of(&metrics[_i], fleet, LARGE);
        struct evoron_graph *graph = graph_of(&metrics[_i], fleet, LARGE, LARGE - 1);
        require_ok(evoron_graph_cell(graph, own));
        require_ok(evoron_partition_cell(partition, LARGE - 1, shared));
        ck_assert_msg(cells_equal(own, shared), "shape %d", shape);
        if (shape == SHAPE_ARC && evoron_model_is_papers(&metrics[_i]))
            ck_assert_uint_eq(evoron_graph_root_count(graph), LARGE - 1);
        evoron_graph_destroy(graph);
        evoron_partition_destroy(partition);
    }
    evoron_cell_destroy(own);
    evoron_cell_destroy(shared);
    free(fleet);
}
END_TEST

static const struct evoron_model extreme_models[] = {
    {EVORON_METRIC_ENERGY, EVORON_SPEED_MAX, 90, EVORON_SPEED_MIN},
    {EVORON_METRIC_ENERGY, EVORON_SPEED_MIN, 33, EVORON_SPEED_MAX},
    {EVORON_METRIC_ENERGY, EVORON_SPEED_MIN, 1e300, 0},
    {EVORON_METRIC_TIME, EVORON_SPEED_MIN, 90, EVORON_SPEED_MAX},
    {EVORON_METRIC_TIME, 1, 90, 1 + 0x1p-52},
    {EVORON_METRIC_TIME, 1, 200, 1 + 0x1p-52},
};

/* The area of each cell, in the fleet's own box. */
static void measure_cells(const struct trial *trial, double *areas, uint64_t *neighbours)
{
    struct evoron_partition *partition = partition_of(&trial->model, trial->fleet, trial->count);
    struct evoron_box box = evoron_box_around(trial->fleet, trial->count);
    struct evoron_cell *cell = evoron_cell_create();
    struct evoron_polygon *polygon = evoron_polygon_create();
    double sum = 0, whole = (box.max.east - box.min.east) * (box.max.north - box.min.north);
    for (uint32_t key = 0; key < trial->count; key++) {
        require_ok(evoron_partition_cell(partition, key, cell));
        require_ok(evoron_cell_clip(cell, box, polygon));
        /* With next to no hotel load, a cell in another's wake is thinner than a double shows. */
        bool may_collapse = trial->model.cruise_speed == EVORON_SPEED_MIN;
        require(may_collapse || polygon_is_valid(polygon), "seed %u, vehicle %u", trial->seed, key);
        sum += areas[key] = evoron_polygon_measure(polygon, NULL);
        neighbours[key] = neighbour_set(cell);
        struct evoron_edge edge = evoron_cell_edge(cell, 0);
        require(isfinite(edge.to.east) && isfinite(edge.to.north), "seed %u", trial->seed);
    }
    require(fabs(sum / whole - 1) < 1e-7, "seed %u: off by %g", trial->seed, sum / whole - 1);
    evoron_polygon_destroy(polygon);
    evoron_cell_destroy(cell);
    evoron_partition_destroy(partition);
}

START_TEST(cells_tile_the_box_under_the_most_extreme_models)
{
    for (uint32_t seed = 0; seed < 3 * SHAPE_COUNT; seed++) {
        struct trial trial = trial_from_seed(seed);
        trial.model = extreme_models[_i];
        measure_cells(&trial, (double[TRIAL_FLEET_MAX]){0}, (uint64_t[TRIAL_FLEET_MAX]){0});
        struct evoron_trip trip;
        require_ok(evoron_trip_plan(&trial.model, trial.fleet[0], METRES(-400000, 7), &trip));
        require(isfinite(trip.energy + trip.time + trip.heading + trip.speed), "seed %u", seed);
    }
}
END_TEST

START_TEST(a_layout_has_the_same_cells_at_the_equator_near_the_pole_and_across_180)
{
    static const struct evoron_geographic origins[] = {{0, 0}, {80, 15}, {-17, 180}};
    for (uint32_t seed = 0; seed < 36; seed++) {
        struct trial layout = trial_from_seed(seed), moved = layout;
        double areas[TRIAL_FLEET_MAX], moved_areas[TRIAL_FLEET_MAX];
        uint64_t neighbours[TRIAL_FLEET_MAX], moved_neighbours[TRIAL_FLEET_MAX];
        if (layout.shape == SHAPE_FAR_FLUNG || layout.shape == SHAPE_WIDE_GRID)
            continue; /* their corners are in range on the plane, but not over the Earth */
        for (uint32_t key = 0; key < layout.count; key++) {
            struct evoron_geographic origin = origins[(seed + seed / SHAPE_COUNT) % 3], place;
            struct evoron_point point = evoron_position_to_point(layout.fleet[key]);
            require_ok(evoron_unproject(origin, point, &place));
            require_ok(evoron_project(origin, place, &point));
            require_ok(evoron_position_from_point(point, &moved.fleet[key]));
        }
        measure_cells(&layout, areas, neighbours);
        measure_cells(&moved, moved_areas, moved_neighbours);
        for (uint32_t key = 0; key < layout.count; key++)
            require(areas[key] == moved_areas[key] && neighbours[key] == moved_neighbours[key],
                    "seed %u", seed);
    }
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = SUITE_OF(
        "extremes", a_layout_has_the_same_cells_at_the_equator_near_the_pole_and_across_180);
    SUITE_ADD_ROWS(suite, ten_thousand_vehicles_of_any_shape_have_the_cells_that_their_graphs_give,
                   metrics);
    SUITE_ADD_ROWS(suite, cells_tile_the_box_under_the_most_extreme_models, extreme_models);
    return suite;
}
