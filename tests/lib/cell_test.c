#include <math.h>

#include "tests/lib/checks.h"

START_TEST(graph_and_partition_agree_and_neighbours_are_mutual)
{
    struct evoron_cell *own = evoron_cell_create(), *shared = evoron_cell_create();
    for (uint32_t seed = 0; seed < 1800; seed++) {
        struct trial trial = trial_from_seed(seed);
        struct evoron_partition *partition = partition_of(&trial.model, trial.fleet, trial.count);
        uint64_t neighbours[TRIAL_FLEET_MAX];
        for (uint32_t key = 0; key < trial.count; key++) {
            struct evoron_graph *graph = graph_of(&trial.model, trial.fleet, trial.count, key);
            require_ok(evoron_graph_cell(graph, own));
            require_ok(evoron_partition_cell(partition, key, shared));
            require(cells_equal(own, shared), "seed %u, vehicle %u", seed, key);
            neighbours[key] = neighbour_set(own);
            require((neighbours[key] & ~root_set(graph)) == 0, "seed %u", seed);
            evoron_graph_destroy(graph);
        }
        for (uint32_t a = 0; a < trial.count; a++)
            for (uint32_t b = 0; b < a; b++)
                require(!(neighbours[a] & key_bit(b)) == !(neighbours[b] & key_bit(a)),
                        "seed %u: %u and %u", seed, a, b);
        evoron_partition_destroy(partition);
    }
    evoron_cell_destroy(own);
    evoron_cell_destroy(shared);
}
END_TEST

/* Twice the lift of each model, in a flow to the east. */
static const struct {
    struct evoron_model model;
    int64_t lift_doubled;
} exact_models[] = {
    {{EVORON_METRIC_ENERGY, 1, 90, 0}, 0},
    {{EVORON_METRIC_ENERGY, 1, 90, 1}, 1},
    {{EVORON_METRIC_TIME, 1, 90, 2}, 2},
    {{EVORON_METRIC_ENERGY, 0, 0, 0}, 2},
};

/* An open interval of fractions. A denominator of 0 stands for no limit. */
struct interval {
    int64_t low, low_over, high, high_over;
    bool is_empty;
};

/* Keeps the s with slope·s < limit. */
static void narrow(struct interval *interval, int64_t slope, int64_t limit)
{
    if (slope == 0)
        interval->is_empty |= limit <= 0;
    if (slope > 0 && limit * interval->high_over < interval->high * slope)
        interval->high = limit, interval->high_over = slope;
    if (slope < 0 && -limit * interval->low_over > interval->low * -slope)
        interval->low = -limit, interval->low_over = -slope;
    if (interval->low_over > 0 && interval->high_over > 0)
        interval->is_empty |=
            interval->low * interval->high_over >= interval->high * interval->low_over;
}

/* Whether a whole range of conics through a and b, numbered by s, holds no other vehicle. */
static bool share_a_border(int64_t lift_doubled, const struct evoron_position *fleet, size_t count,
                           size_t a, size_t b)
{
    struct interval interval = {.low = -1, .high = 1};
    int64_t x = fleet[b].east - fleet[a].east, y = fleet[b].north - fleet[a].north;
    int64_t height = lift_doubled * x * x + 2 * y * y;
    if (lift_doubled == 0)
        narrow(&interval, -y, -height * x); /* parabolas must open upstream */
    for (size_t i = 0; i < count; i++) {
        int64_t u = fleet[i].east - fleet[a].east, v = fleet[i].north - fleet[a].north;
        if (i != a && i != b)
            narrow(&interval, x * v - y * u,
                   (lift_doubled * u * u + 2 * v * v) * (x * x + y * y) - height * (x * u + y * v));
    }
    return !interval.is_empty;
}

/* Scaling changes no neighbours, but takes the predicates far beyond what a double holds. */
static void require_exact_neighbours(size_t row, const struct evoron_position *fleet, size_t count,
                                     struct evoron_cell *cell)
{
    struct evoron_position scaled[16];
    for (size_t i = 0; i < count; i++)
        scaled[i] = (struct evoron_position){fleet[i].east * 70368743, fleet[i].north * 70368743};
    struct evoron_partition *partition = partition_of(&exact_models[row].model, scaled, count);
    for (uint32_t a = 0; a < count; a++) {
        uint64_t expected = 0;
        for (uint32_t b = 0; b < count; b++)
            if (a != b && share_a_border(exact_models[row].lift_doubled, fleet, count, a, b))
                expected |= key_bit(b);
        require_ok(evoron_partition_cell(partition, a, cell));
        require(neighbour_set(cell) == expected, "vehicle %u of %zu", a, count);
    }
    evoron_partition_destroy(partition);
}

START_TEST(every_fleet_on_a_small_grid_has_its_exact_neighbours)
{
    struct evoron_cell *cell = evoron_cell_create();
    struct evoron_position fleet[16];
    bool is_papers = exact_models[_i].lift_doubled == 0;
    /* One vehicle on each of 5 lines of 7 spots, or any choice among 4 by 3 spots. */
    for (int32_t choice = 1; choice < (is_papers ? 16807 : 4096); choice++) {
        size_t count = 0;
        for (int32_t line = 0, rest = choice; is_papers && line < 5; line++, rest /= 7)
            fleet[count++] = (struct evoron_position){rest % 7 - 3, line - 2};
        for (int32_t spot = 0; !is_papers && spot < 12; spot++)
            if (choice >> spot & 1)
                fleet[count++] = (struct evoron_position){spot % 4 * 2 - 3, spot / 4 * 2 - 2};
        require_exact_neighbours((size_t)_i, fleet, count, cell);
    }
    evoron_cell_destroy(cell);
}
END_TEST

static void require_corner(const struct trial *trial, uint32_t own, uint32_t neighbour,
                           struct evoron_point corner)
{
    double tolerance = 1e-6 + 1e-11 * hypot(corner.east, corner.north);
    double cost =
        cost_between(&trial->model, rounded_point(&trial->model, trial->fleet[own]), corner);
    for (uint32_t key = 0; key < trial->count; key++) {
        struct evoron_point from = rounded_point(&trial->model, trial->fleet[key]);
        double excess = cost_between(&trial->model, from, corner) - cost;
        require(excess > -tolerance && (key != neighbour || excess < tolerance),
                "seed %u: vehicle %u is %g off at a corner of %u", trial->seed, key, excess, own);
    }
}

START_TEST(edges_join_at_corners_that_nobody_reaches_more_cheaply)
{
    struct evoron_cell *cell = evoron_cell_create();
    for (uint32_t seed = 0; seed < 1800; seed++) {
        struct trial trial = trial_from_seed(seed);
        struct evoron_graph *graph = graph_of(&trial.model, trial.fleet, trial.count, 0);
        require_ok(evoron_graph_cell(graph, cell));
        size_t count = evoron_cell_edge_count(cell);
        for (size_t i = 0; i < count; i++) {
            struct evoron_edge edge = evoron_cell_edge(cell, i);
            struct evoron_edge next = evoron_cell_edge(cell, (i + 1) % count);
            require(edge.has_to == next.has_from, "seed %u", seed);
            if (edge.has_to) {
                require_corner(&trial, 0, edge.neighbour, edge.to);
                require_corner(&trial, 0, next.neighbour, next.from);
            }
        }
        evoron_graph_destroy(graph);
    }
    evoron_cell_destroy(cell);
}
END_TEST

START_TEST(edges_run_counter_clockwise)
{
    struct evoron_position fleet[] = {METRES(0, 0), METRES(0, 2), METRES(2, 0), METRES(-2, 0)};
    struct evoron_graph *graph = graph_of(&(struct evoron_model){0}, fleet, 4, 0);
    struct evoron_cell *cell = evoron_cell_create();
    require_ok(evoron_graph_cell(graph, cell));
    struct evoron_edge east = evoron_cell_edge(cell, 0), north = evoron_cell_edge(cell, 1);
    ck_assert(east.neighbour == 2 && !east.has_from && east.has_to);
    ck_assert(north.neighbour == 1 && north.from.east == 1 && north.to.east == -1);
    ck_assert(!evoron_cell_edge(cell, 2).has_to);
    ck_assert_uint_eq(evoron_cell_edge(cell, 3).neighbour, EVORON_NO_KEY);
    evoron_cell_destroy(cell);
    evoron_graph_destroy(graph);
}
END_TEST

START_TEST(vehicles_on_one_line_along_the_flow_form_a_queue)
{
    struct evoron_position fleet[] = {METRES(9, 0), METRES(5, 0), METRES(5, 0), METRES(-3, 0),
                                      METRES(7, 4)};
    const uint64_t neighbours[] = {key_bit(2), key_bit(3) | key_bit(2), key_bit(1) | key_bit(0),
                                   key_bit(1) | key_bit(4), key_bit(3)};
    struct evoron_partition *partition = partition_of(&EASTWARD, fleet, 5);
    struct evoron_cell *cell = evoron_cell_create();
    for (uint32_t key = 0; key < 5; key++) {
        require_ok(evoron_partition_cell(partition, key, cell));
        ck_assert_uint_eq(neighbour_set(cell), neighbours[key]);
        ck_assert_uint_eq(evoron_cell_shadowed_by(cell), key < 3 ? 3 : EVORON_NO_KEY);
        ck_assert_uint_eq(evoron_cell_edge_count(cell), key < 3 ? 0 : 1);
    }
    evoron_partition_destroy(partition);

    partition = partition_of(&exact_models[1].model, fleet, 5);
    for (uint32_t key = 0; key < 5; key++) {
        require_ok(evoron_partition_cell(partition, key, cell));
        ck_assert_uint_eq(evoron_cell_shadowed_by(cell), key == 2 ? 1 : EVORON_NO_KEY);
    }
    evoron_partition_destroy(partition);
    evoron_cell_destroy(cell);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite =
        SUITE_OF("cell", graph_and_partition_agree_and_neighbours_are_mutual,
                 edges_join_at_corners_that_nobody_reaches_more_cheaply,
                 edges_run_counter_clockwise, vehicles_on_one_line_along_the_flow_form_a_queue);
    SUITE_ADD_ROWS(suite, every_fleet_on_a_small_grid_has_its_exact_neighbours, exact_models);
    return suite;
}
