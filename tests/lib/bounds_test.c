#include <math.h>

#include "tests/lib/checks.h"

static uint64_t lower_set(const struct evoron_graph *graph, enum evoron_lower_bound bound)
{
    uint32_t keys[TRIAL_FLEET_MAX];
    size_t count;
    require_ok(evoron_bounds_lower(graph, bound, keys, evoron_graph_root_count(graph), &count));
    uint64_t set = 0;
    while (count > 0)
        set |= key_bit(keys[--count]);
    return set;
}

static bool is_subset(uint64_t part, uint64_t whole)
{
    return (part & ~whole) == 0;
}

START_TEST(the_sets_are_nested)
{
    struct evoron_cell *cell = evoron_cell_create();
    for (uint32_t seed = 0; seed < 4500; seed++) {
        struct trial trial = papers_trial_from_seed(seed);
        struct evoron_graph *graph = graph_of(&trial.model, trial.fleet, trial.count, 0);
        require_ok(evoron_graph_cell(graph, cell));
        uint64_t lower = lower_set(graph, EVORON_LOWER_DISK);
        uint64_t augmented = lower_set(graph, EVORON_LOWER_AUGMENTED);
        require((lower != 0) == (trial.count > 1), "seed %u", seed);
        require(is_subset(lower, augmented) && is_subset(augmented, neighbour_set(cell)) &&
                    is_subset(neighbour_set(cell), root_set(graph)),
                "seed %u", seed);
        if (evoron_cell_shadowed_by(cell) != EVORON_NO_KEY)
            require(lower == root_set(graph), "seed %u", seed);
        evoron_graph_destroy(graph);
    }
    evoron_cell_destroy(cell);
}
END_TEST

/* Proposition 2, as the paper words it. */
static bool alone_reaches_its_apex(const struct trial *trial, uint32_t key)
{
    struct evoron_border border;
    require_ok(evoron_paper_border(&trial->model, trial->fleet[0], trial->fleet[key], &border));
    double costs[TRIAL_FLEET_MAX];
    for (uint32_t i = 1; i < trial->count; i++)
        costs[i] =
            cost_between(&trial->model, rounded_point(&trial->model, trial->fleet[i]), border.apex);
    for (uint32_t i = 1; i < trial->count; i++)
        if (i != key && costs[i] <= costs[key])
            return false;
    return true;
}

START_TEST(the_disk_and_the_lower_bounds_are_the_papers)
{
    for (uint32_t seed = SHAPE_SCATTERED; seed < 300 * SHAPE_COUNT; seed += SHAPE_COUNT) {
        struct trial trial = papers_trial_from_seed(seed);
        struct evoron_graph *graph = graph_of(&trial.model, trial.fleet, trial.count, 0);
        struct evoron_point own = rounded_point(&trial.model, trial.fleet[0]);
        double radius, least = INFINITY;
        uint64_t nearest = 0, augmented = 0;
        for (uint32_t key = 1; key < trial.count; key++) {
            struct evoron_point peer = rounded_point(&trial.model, trial.fleet[key]);
            double distance = cost_between(&trial.model, peer, own) / 2;
            if (distance < least)
                least = distance, nearest = key_bit(key);
            augmented |= alone_reaches_its_apex(&trial, key) ? key_bit(key) : 0;
        }
        require_ok(evoron_bounds_disk(graph, &radius));
        require(radius == least || fabs(radius - least) < 1e-9, "seed %u", seed);
        require(lower_set(graph, EVORON_LOWER_DISK) == nearest, "seed %u", seed);
        require(lower_set(graph, EVORON_LOWER_AUGMENTED) == augmented, "seed %u", seed);
        evoron_graph_destroy(graph);
    }
}
END_TEST

static bool nearly_contains(const struct evoron_polygon *polygon, struct evoron_point point,
                            double tolerance)
{
    return polygon_contains(polygon, point) || distance_to_outline(polygon, point) < tolerance;
}

static void require_within(const struct evoron_polygon *part, const struct evoron_polygon *whole,
                           uint32_t seed)
{
    size_t count;
    const struct evoron_vertex *vertices = evoron_polygon_vertices(part, &count);
    for (size_t i = 0; i < count; i++) {
        struct evoron_point from = vertices[i].point, to = vertices[(i + 1) % count].point;
        struct evoron_point middle = {(from.east + to.east) / 2, (from.north + to.north) / 2};
        require(nearly_contains(whole, from, 0.1) && nearly_contains(whole, middle, 0.1),
                "seed %u, vertex %zu", seed, i);
    }
}

START_TEST(the_disk_and_the_inner_lie_in_the_cell_and_the_cell_in_the_outer)
{
    struct evoron_cell *cell = evoron_cell_create();
    struct evoron_polygon *inner = evoron_polygon_create(), *exact = evoron_polygon_create();
    struct evoron_polygon *outer = evoron_polygon_create();
    for (uint32_t seed = 0; seed < 900; seed++) {
        struct trial trial = papers_trial_from_seed(seed);
        struct evoron_graph *graph = graph_of(&trial.model, trial.fleet, trial.count, 0);
        struct evoron_box box = evoron_box_around(trial.fleet, trial.count);
        require_ok(evoron_graph_cell(graph, cell));
        require_ok(evoron_cell_clip(cell, box, exact));
        require_ok(evoron_bounds_clip(graph, EVORON_APPROXIMATION_INNER, box, inner));
        require_ok(evoron_bounds_clip(graph, EVORON_APPROXIMATION_OUTER, box, outer));
        require(polygon_is_valid(inner) && polygon_is_valid(outer), "seed %u", seed);
        require_within(inner, exact, seed);
        require_within(exact, outer, seed);

        double radius;
        require_ok(evoron_bounds_disk(graph, &radius));
        struct evoron_point own = rounded_point(&trial.model, trial.fleet[0]);
        for (int i = 0; i < 16 && radius > 0 && isfinite(radius); i++) {
            struct evoron_point rim = {
                fmin(fmax(own.east + radius * cos(i), box.min.east), box.max.east),
                fmin(fmax(own.north + radius * sin(i), box.min.north), box.max.north)};
            require(nearly_contains(exact, rim, 0.1), "seed %u", seed);
        }
        evoron_graph_destroy(graph);
    }
    evoron_polygon_destroy(inner);
    evoron_polygon_destroy(exact);
    evoron_polygon_destroy(outer);
    evoron_cell_destroy(cell);
}
END_TEST

/* Whether the point is on vehicle 0's side of the wedge that it has with one peer. */
static bool pair_allows(const struct trial *trial, uint32_t key, bool is_inner,
                        struct evoron_point point)
{
    struct evoron_border border;
    require_ok(evoron_paper_border(&trial->model, trial->fleet[0], trial->fleet[key], &border));
    struct evoron_point own = rounded_point(&trial->model, trial->fleet[0]);
    struct evoron_point a = border.asymptotes[0], b = border.asymptotes[1];
    bool is_downstream =
        (own.east - border.centre.east) * a.east + (own.north - border.centre.north) * a.north > 0;
    struct evoron_point apex = is_inner == is_downstream ? border.apex : border.centre;
    double east = point.east - apex.east, north = point.north - apex.north;
    double turn = a.east * b.north - a.north * b.east;
    bool in_wedge = (east * b.north - north * b.east) * turn > 0 &&
                    (a.east * north - a.north * east) * turn > 0;
    return in_wedge == is_downstream;
}

START_TEST(each_approximation_is_the_intersection_of_all_wedges)
{
    struct evoron_polygon *polygon = evoron_polygon_create();
    for (uint32_t seed = SHAPE_SCATTERED; seed < 100 * SHAPE_COUNT; seed += SHAPE_COUNT) {
        struct trial trial = papers_trial_from_seed(seed);
        struct evoron_graph *graph = graph_of(&trial.model, trial.fleet, trial.count, 0);
        struct evoron_box box = evoron_box_around(trial.fleet, trial.count);
        bool is_inner = seed % 2;
        require_ok(evoron_bounds_clip(
            graph, is_inner ? EVORON_APPROXIMATION_INNER : EVORON_APPROXIMATION_OUTER, box,
            polygon));
        for (int sample = 0; sample < 1000; sample++) {
            struct evoron_point point = random_point_in(&trial.random, box);
            bool allowed = true;
            for (uint32_t key = 1; allowed && key < trial.count; key++)
                allowed = pair_allows(&trial, key, is_inner, point);
            require(allowed == polygon_contains(polygon, point), "seed %u", seed);
        }
        evoron_graph_destroy(graph);
    }
    evoron_polygon_destroy(polygon);
}
END_TEST

START_TEST(peers_at_exactly_the_same_distance_all_touch_the_disk)
{
    /* d + Δx is 90 km for the first three, and a hair more for the last. */
    struct evoron_position fleet[] = {
        METRES(0, 0),     METRES(0, 90000),         METRES(40000, -30000),
        METRES(45000, 0), {-135000000, -180000001},
    };
    struct evoron_graph *graph = graph_of(&EASTWARD, fleet, 5, 0);
    double radius;
    size_t count;
    require_ok(evoron_bounds_disk(graph, &radius));
    ck_assert_double_eq_tol(radius, 45000, 1e-9);
    ck_assert_uint_eq(lower_set(graph, EVORON_LOWER_DISK), key_bit(1) | key_bit(2) | key_bit(3));
    ck_assert_int_eq(evoron_bounds_lower(graph, EVORON_LOWER_DISK, NULL, 0, &count),
                     EVORON_TOO_MANY);
    ck_assert_uint_eq(count, 3);
    evoron_graph_destroy(graph);
}
END_TEST

Suite *test_suite(void)
{
    return SUITE_OF("bounds", the_sets_are_nested, the_disk_and_the_lower_bounds_are_the_papers,
                    the_disk_and_the_inner_lie_in_the_cell_and_the_cell_in_the_outer,
                    each_approximation_is_the_intersection_of_all_wedges,
                    peers_at_exactly_the_same_distance_all_touch_the_disk);
}
