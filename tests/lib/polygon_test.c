#include <math.h>

#include "tests/lib/checks.h"

struct tiling {
    struct trial trial;
    struct evoron_box box;
    struct evoron_point vehicles[TRIAL_FLEET_MAX];
    struct evoron_polygon *polygons[TRIAL_FLEET_MAX];
};

static struct tiling tiling_of(struct trial trial)
{
    struct tiling tiling = {.trial = trial, .box = evoron_box_around(trial.fleet, trial.count)};
    struct evoron_partition *partition = partition_of(&trial.model, trial.fleet, trial.count);
    struct evoron_cell *cell = evoron_cell_create();
    for (uint32_t key = 0; key < trial.count; key++) {
        tiling.vehicles[key] = rounded_point(&trial.model, trial.fleet[key]);
        tiling.polygons[key] = evoron_polygon_create();
        require_ok(evoron_partition_cell(partition, key, cell));
        require_ok(evoron_cell_clip(cell, tiling.box, tiling.polygons[key]));
    }
    evoron_cell_destroy(cell);
    evoron_partition_destroy(partition);
    return tiling;
}

static void tiling_free(struct tiling *tiling)
{
    for (uint32_t key = 0; key < tiling->trial.count; key++)
        evoron_polygon_destroy(tiling->polygons[key]);
}

static uint32_t cheapest(const struct tiling *tiling, struct evoron_point point)
{
    uint32_t best = 0;
    double least = INFINITY;
    for (uint32_t key = 0; key < tiling->trial.count; key++) {
        double cost = cost_between(&tiling->trial.model, tiling->vehicles[key], point);
        if (cost < least)
            least = cost, best = key;
    }
    return best;
}

START_TEST(cells_are_valid_and_tile_the_box)
{
    for (uint32_t seed = 0; seed < 720; seed++) {
        struct tiling tiling = tiling_of(trial_from_seed(seed));
        struct evoron_box box = tiling.box;
        double width = box.max.east - box.min.east, height = box.max.north - box.min.north;
        double share = 0;
        struct evoron_point middle = {0, 0}, centroid = {0, 0};
        for (uint32_t key = 0; key < tiling.trial.count; key++) {
            require(polygon_is_valid(tiling.polygons[key]), "seed %u, vehicle %u", seed, key);
            double part = evoron_polygon_measure(tiling.polygons[key], &centroid) / width / height;
            share += part;
            middle.east += part * (centroid.east - box.min.east) / width;
            middle.north += part * (centroid.north - box.min.north) / height;
        }
        require(fabs(share - 1) < 1e-9, "seed %u: off by %g", seed, share - 1);
        require(hypot(middle.east - 0.5, middle.north - 0.5) < 1e-9, "seed %u", seed);
        tiling_free(&tiling);
    }
}
END_TEST

START_TEST(sampled_points_lie_in_the_cell_of_the_cheapest_vehicle)
{
    for (uint32_t seed = 0; seed < 360; seed++) {
        struct tiling tiling = tiling_of(trial_from_seed(seed));
        for (int sample = 0; sample < 100; sample++) {
            struct evoron_point point = random_point_in(&tiling.trial.random, tiling.box);
            const struct evoron_polygon *polygon = tiling.polygons[cheapest(&tiling, point)];
            require(polygon_contains(polygon, point) || distance_to_outline(polygon, point) < 0.1,
                    "seed %u: %f, %f", seed, point.east, point.north);
        }
        tiling_free(&tiling);
    }
}
END_TEST

/* Bisects from the vehicle, whose cell is star-shaped, to a point outside the cell. */
static struct evoron_point border_toward(const struct tiling *tiling, uint32_t key,
                                         struct evoron_point outside)
{
    struct evoron_point inside = tiling->vehicles[key];
    for (int i = 0; i < 36; i++) {
        struct evoron_point middle = {(inside.east + outside.east) / 2,
                                      (inside.north + outside.north) / 2};
        *(cheapest(tiling, middle) == key ? &inside : &outside) = middle;
    }
    return inside;
}

START_TEST(the_outline_is_within_a_tenth_of_a_metre_of_the_true_curve)
{
    for (uint32_t seed = 0; seed < 360; seed++) {
        struct tiling tiling = tiling_of(trial_from_seed(seed));
        for (int sample = 0; sample < 10; sample++) {
            struct evoron_point point = random_point_in(&tiling.trial.random, tiling.box);
            uint32_t key = cheapest(&tiling, random_point_in(&tiling.trial.random, tiling.box));
            if (cheapest(&tiling, point) == key)
                continue;
            point = border_toward(&tiling, key, point);
            double distance = distance_to_outline(tiling.polygons[key], point);
            require(distance < 0.1, "seed %u: %g m off", seed, distance);
        }
        tiling_free(&tiling);
    }
}
END_TEST

static double border_length(const struct evoron_polygon *polygon, uint32_t neighbour)
{
    size_t count;
    const struct evoron_vertex *vertices = evoron_polygon_vertices(polygon, &count);
    double length = 0;
    for (size_t i = 0; i < count; i++) {
        struct evoron_point from = vertices[i].point, to = vertices[(i + 1) % count].point;
        if (vertices[i].across == neighbour)
            length += hypot(to.east - from.east, to.north - from.north);
    }
    return length;
}

START_TEST(a_border_is_as_long_from_either_side)
{
    for (uint32_t seed = 0; seed < 180; seed++) {
        struct tiling tiling = tiling_of(trial_from_seed(seed));
        for (uint32_t a = 0; a < tiling.trial.count; a++) {
            for (uint32_t b = 0; b < a; b++) {
                double gap =
                    border_length(tiling.polygons[a], b) - border_length(tiling.polygons[b], a);
                require(fabs(gap) < 1e-3, "seed %u: %u and %u differ by %g", seed, a, b, gap);
            }
        }
        tiling_free(&tiling);
    }
}
END_TEST

static bool has_vertex(const struct evoron_polygon *polygon, struct evoron_point point)
{
    size_t count;
    const struct evoron_vertex *vertices = evoron_polygon_vertices(polygon, &count);
    for (size_t i = 0; i < count; i++)
        if (vertices[i].point.east == point.east && vertices[i].point.north == point.north)
            return true;
    return false;
}

static bool has_same_borders(const struct tiling *tiling, uint32_t key)
{
    size_t count;
    const struct evoron_vertex *ring = evoron_polygon_vertices(tiling->polygons[key], &count);
    for (size_t i = 0; i < count; i++) {
        if (ring[i].across == EVORON_NO_KEY)
            continue;
        const struct evoron_polygon *other = tiling->polygons[ring[i].across];
        if (!has_vertex(other, ring[i].point) || !has_vertex(other, ring[(i + 1) % count].point))
            return false;
    }
    return true;
}

/* A lattice that rounding has bent can have two corners so close that a polygon keeps only one. */
START_TEST(neighbours_have_the_same_bits_along_their_border)
{
    unsigned lattices = 0, lattices_that_differ = 0;
    for (uint32_t seed = 0; seed < 360; seed++) {
        struct tiling tiling = tiling_of(trial_from_seed(seed));
        enum shape shape = tiling.trial.shape;
        bool is_lattice = shape == SHAPE_CROWDED || shape == SHAPE_GRID || shape == SHAPE_WIDE_GRID;
        bool is_same = true;
        for (uint32_t key = 0; key < tiling.trial.count; key++)
            is_same = is_same && has_same_borders(&tiling, key);
        require(is_same || is_lattice, "seed %u", seed);
        lattices += is_lattice;
        lattices_that_differ += !is_same;
        tiling_free(&tiling);
    }
    ck_assert_uint_le(lattices_that_differ, lattices / 10);
}
END_TEST

START_TEST(a_cell_a_millimetre_wide_and_100_km_long_has_its_area)
{
    struct trial trial = {.model = EASTWARD, .count = 3};
    trial.fleet[1] = (struct evoron_position){-100000000, 1};
    trial.fleet[2] = (struct evoron_position){-100000000, -1};
    struct tiling tiling = tiling_of(trial);
    /* At x downstream, the cell is 2 / (1 + √(1 + 100 km / x)) mm wide. The box ends at 50 km. */
    double expected = 0;
    for (int x = 0; x < 50000; x++)
        expected += 2e-3 / (1 + sqrt(1 + 1e5 / (x + 0.5)));
    ck_assert(polygon_is_valid(tiling.polygons[0]));
    ck_assert_double_eq_tol(evoron_polygon_measure(tiling.polygons[0], NULL), expected,
                            expected * 0.02);
    tiling_free(&tiling);
}
END_TEST

START_TEST(one_vehicle_has_the_box_and_a_shadowed_one_nothing)
{
    struct tiling tiling = tiling_of((struct trial){.model = EASTWARD, .count = 2});
    size_t count;
    struct evoron_point centroid = {7, 7};
    evoron_polygon_vertices(tiling.polygons[1], &count);
    ck_assert_uint_eq(count, 0);
    ck_assert_double_eq(evoron_polygon_measure(tiling.polygons[1], &centroid), 0);
    ck_assert_double_eq(centroid.east, 7);
    evoron_polygon_vertices(tiling.polygons[0], &count);
    ck_assert_uint_eq(count, 4);
    ck_assert_double_eq(evoron_polygon_measure(tiling.polygons[0], &centroid), 200 * 200);
    ck_assert_double_eq_tol(hypot(centroid.east, centroid.north), 0, 1e-9);
    tiling_free(&tiling);
}
END_TEST

Suite *test_suite(void)
{
    return SUITE_OF("polygon", cells_are_valid_and_tile_the_box,
                    sampled_points_lie_in_the_cell_of_the_cheapest_vehicle,
                    the_outline_is_within_a_tenth_of_a_metre_of_the_true_curve,
                    a_border_is_as_long_from_either_side,
                    neighbours_have_the_same_bits_along_their_border,
                    a_cell_a_millimetre_wide_and_100_km_long_has_its_area,
                    one_vehicle_has_the_box_and_a_shadowed_one_nothing);
}
