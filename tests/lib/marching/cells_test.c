#include <geos_c.h>
#include <math.h>

#include "tests/lib/checks.h"
#include "tests/lib/marching/scene.h"
#include "tests/lib/marching/witness.h"

static struct evoron_region *region;
static const struct evoron_ring *rings;
static const struct evoron_frontier *borders;
static size_t ring_count, border_count;

static void load_cell(const struct evoron_march *march, uint32_t key)
{
    region = region ? region : evoron_region_create();
    require_ok(evoron_march_cell(march, key, region));
    rings = evoron_region_rings(region, &ring_count);
    borders = evoron_region_borders(region, &border_count);
}

static bool cell_holds(double east, double north)
{
    return witness_encloses(rings, ring_count, (struct evoron_point){east, north});
}

static double border_with(uint32_t key)
{
    for (size_t i = 0; i < border_count; i++)
        if (borders[i].neighbour == key)
            return borders[i].length;
    return -1;
}

static GEOSGeometry *geos_ring(GEOSContextHandle_t geos, const struct evoron_ring *ring)
{
    unsigned count = (unsigned)ring->count;
    GEOSCoordSequence *points = GEOSCoordSeq_create_r(geos, count + 1, 2);
    for (unsigned i = 0; i <= count; i++)
        GEOSCoordSeq_setXY_r(geos, points, i, ring->points[i % count].east,
                             ring->points[i % count].north);
    char is_counter_clockwise = 0;
    GEOSCoordSeq_isCCW_r(geos, points, &is_counter_clockwise);
    require(is_counter_clockwise == !ring->is_hole, "a ring is wound the wrong way");
    return GEOSGeom_createLinearRing_r(geos, points);
}

static GEOSGeometry *geos_cell(GEOSContextHandle_t geos)
{
    enum { MOST = 256 };
    GEOSGeometry *polygons[MOST], *holes[MOST];
    unsigned count = 0;
    require(ring_count <= MOST, "%zu rings", ring_count);
    for (size_t i = 0; i < ring_count;) {
        GEOSGeometry *shell = geos_ring(geos, &rings[i++]);
        unsigned hole_count = 0;
        while (i < ring_count && rings[i].is_hole)
            holes[hole_count++] = geos_ring(geos, &rings[i++]);
        polygons[count++] = GEOSGeom_createPolygon_r(geos, shell, holes, hole_count);
    }
    return GEOSGeom_createCollection_r(geos, GEOS_MULTIPOLYGON, polygons, count);
}

/* Strong gyres and a crowd give slivers, holes, and squares in which four cells meet. */
START_TEST(cells_are_valid_and_tile_the_water)
{
    enum { FLEET = 40 };
    GEOSContextHandle_t geos = GEOS_init_r();
    for (uint64_t seed = 0; seed < 12; seed++) {
        struct scene *scene = scene_of_square(1000);
        scene_add_round_island(scene, (struct evoron_point){100, 200}, 250);
        scene_set_gyres(scene, (double)seed / 2, 5000);
        scene_lay_grid(scene, 47);
        struct evoron_position fleet[FLEET];
        size_t count = seed % 3 ? FLEET : 2;
        scene_scatter(scene, &(struct random){seed}, fleet, count);
        struct evoron_march *march = scene_march(scene, fleet, count, EVORON_MARCH_CELLS, 0);
        GEOSGeometry *cells[FLEET];
        double sum = 0, area = 0, lengths[FLEET][FLEET];
        for (uint32_t key = 0; key < count; key++) {
            load_cell(march, key);
            cells[key] = geos_cell(geos);
            require(GEOSisValid_r(geos, cells[key]) == 1, "seed %d: cell %u", (int)seed, key);
            GEOSArea_r(geos, cells[key], &area);
            sum += area;
            for (uint32_t other = 0; other < count; other++) {
                lengths[key][other] = border_with(other);
                require(other >= key || fabs(lengths[key][other] - lengths[other][key]) < 1e-6,
                        "seed %d: the border of %u and %u", (int)seed, key, other);
            }
        }
        GEOSGeometry *all =
            GEOSGeom_createCollection_r(geos, GEOS_GEOMETRYCOLLECTION, cells, (unsigned)count);
        GEOSGeometry *joined = GEOSUnaryUnion_r(geos, all);
        GEOSArea_r(geos, joined, &area);
        ck_assert_double_eq_tol(sum, area, 1e-3);
        rings = scene->rings;
        ring_count = 1;
        GEOSGeometry *square = geos_cell(geos), *left = GEOSDifference_r(geos, square, joined);
        GEOSArea_r(geos, left, &area);
        ck_assert_double_lt(area, M_PI * 250 * 250);
        ck_assert_int_eq(GEOSGetNumGeometries_r(geos, left), 1);
        GEOSGeometry *const spent[] = {all, joined, square, left};
        for (size_t i = 0; i < COUNT_OF(spent); i++)
            GEOSGeom_destroy_r(geos, spent[i]);
        evoron_march_destroy(march);
        scene_destroy(scene);
    }
    GEOS_finish_r(geos);
}
END_TEST

START_TEST(a_border_lies_between_nodes_where_the_costs_meet)
{
    struct scene *scene = scene_of_square(1000);
    scene_lay_grid(scene, 50);
    const struct evoron_position fleet[] = {METRES(-400, 7), METRES(426, 7)};
    struct evoron_march *march = scene_march(scene, fleet, 2, EVORON_MARCH_CELLS, 0);
    load_cell(march, 0);
    for (int north = -900; north <= 900; north += 75)
        ck_assert(cell_holds(12, north) && !cell_holds(14, north));
    ck_assert_uint_eq(border_count, 1);
    ck_assert_double_eq_tol(border_with(1), 2000, 60);
    evoron_march_destroy(march);
    scene_destroy(scene);
}
END_TEST

START_TEST(a_thin_wall_parts_cells_without_making_neighbours)
{
    struct scene *scene = scene_create();
    scene_add_box(scene, (struct evoron_box){{-500, -500}, {12, 500}}, false);
    scene_add_box(scene, (struct evoron_box){{12.01, -500}, {500, 500}}, false);
    scene_add_box(scene, (struct evoron_box){{600, -500}, {900, 500}}, false);
    scene_lay_grid(scene, 50);
    const struct evoron_position fleet[] = {METRES(-450, 0), METRES(20, 0)};
    struct evoron_march *march = scene_march(scene, fleet, 2, EVORON_MARCH_CELLS, 0);
    for (uint32_t key = 0; key < 2; key++) {
        load_cell(march, key);
        ck_assert(cell_holds(11.9, 33) == (key == 0) && cell_holds(12.1, 33) == (key == 1));
        ck_assert(!cell_holds(601, 0) && !cell_holds(750, 0));
        ck_assert_uint_eq(border_count, 0);
    }
    evoron_march_destroy(march);
    scene_destroy(scene);
}
END_TEST

START_TEST(vehicles_in_a_canal_without_nodes_share_it)
{
    struct scene *scene = scene_create();
    scene_add_box(scene, (struct evoron_box){{-1000, 10}, {1000, 14}}, false);
    scene_lay_grid(scene, 50);
    ck_assert_uint_eq(evoron_grid_node_count(scene->grid), 0);
    const struct evoron_position fleet[] = {METRES(-600, 12), METRES(0, 12), METRES(700, 12)};
    struct evoron_march *march = scene_march(scene, fleet, 3, EVORON_MARCH_CELLS, 0);
    load_cell(march, 0);
    ck_assert(cell_holds(-999, 12) && cell_holds(-350, 12) && !cell_holds(-250, 12));
    ck_assert(border_count == 1 && border_with(1) > 0);
    evoron_march_destroy(march);
    scene_destroy(scene);
}
END_TEST

START_TEST(vehicles_on_one_spot_form_a_queue)
{
    struct scene *scene = scene_of_square(1000);
    scene_lay_grid(scene, 50);
    const struct evoron_position fleet[] = {METRES(500, 0), METRES(-5, 1), METRES(-5, 1),
                                            METRES(-5, 1)};
    struct evoron_march *march = scene_march(scene, fleet, 4, EVORON_MARCH_OWNERS, 0);
    load_cell(march, 1);
    ck_assert_uint_eq(evoron_region_shadowed_by(region), EVORON_NO_KEY);
    ck_assert(border_count == 2 && border_with(0) > 0 && border_with(2) == 0);
    load_cell(march, 3);
    ck_assert_uint_eq(evoron_region_shadowed_by(region), 1);
    ck_assert(ring_count == 0 && border_count == 1 && border_with(2) == 0);
    struct evoron_route *route = evoron_route_create();
    struct evoron_claim owner, runner_up;
    require_ok(evoron_march_owner(march, METRES(-700, 0), &owner, &runner_up, route));
    ck_assert(owner.key == 1 && runner_up.key == 2 && owner.trip.energy == runner_up.trip.energy);
    evoron_route_destroy(route);
    evoron_march_destroy(march);
    scene_destroy(scene);
}
END_TEST

START_TEST(owner_and_runner_up_are_the_exact_engines)
{
    enum { FLEET = 9 };
    const struct evoron_model model = {EVORON_METRIC_ENERGY, 0.5, 40, 1};
    struct scene *scene = scene_of_square(1000);
    scene_set_flow(scene, model.flow_speed, model.flow_toward);
    scene_lay_grid(scene, 25);
    struct random random = {5};
    /* The first is hemmed in by three others within one square. */
    struct evoron_position place,
        fleet[FLEET] = {METRES(12, 12), METRES(15, 12), METRES(9, 14), METRES(10, 9)};
    scene_scatter(scene, &random, fleet + 4, FLEET - 4);
    struct evoron_march *march = scene_march(scene, fleet, FLEET, EVORON_MARCH_OWNERS, 0);
    struct evoron_partition *exact = partition_of(&model, fleet, FLEET);
    struct evoron_route *route = evoron_route_create();
    for (int i = 0; i < 500; i++) {
        struct evoron_claim quotes[2], truth[2], alone;
        scene_scatter(scene, &random, &place, 1);
        place = i < FLEET ? fleet[i] : place;
        require_ok(evoron_partition_owner(exact, place, &truth[0], &truth[1]));
        require_ok(evoron_march_owner(march, place, &quotes[0], &quotes[1], route));
        require_ok(evoron_march_owner(march, place, &alone, NULL, route));
        require(alone.key == quotes[0].key && alone.trip.energy == quotes[0].trip.energy, "%d", i);
        require(quotes[0].key != quotes[1].key && quotes[0].trip.energy <= quotes[1].trip.energy,
                "%d", i);
        for (size_t j = 0; j < 2; j++)
            require(fabs(quotes[j].trip.energy - truth[j].trip.energy) <=
                        0.005 * truth[j].trip.energy,
                    "%d: %g, not %g", i, quotes[j].trip.energy, truth[j].trip.energy);
    }
    evoron_route_destroy(route);
    evoron_partition_destroy(exact);
    evoron_march_destroy(march);
    scene_destroy(scene);
}
END_TEST

/* The jet runs between two rows of the coarse grid, which therefore gives its end to the rival. */
START_TEST(a_cell_that_the_coarse_grid_misjudges_is_still_whole)
{
    enum { ROWS = 201 };
    struct scene *scene = scene_of_square(1000);
    scene_lay_grid(scene, 10);
    struct evoron_velocity velocities[ROWS] = {0};
    velocities[101].east = velocities[102].east = 8;
    scene->sea.field = (struct evoron_field){{0, -1000}, 10, 1, ROWS, 1, scene->times, velocities};
    const struct evoron_position fleet[] = {METRES(-900, -30), METRES(300, -500), METRES(300, 500)};
    struct evoron_march *march = scene_march(scene, fleet, 3, EVORON_MARCH_ONE_CELL, 0);
    load_cell(march, 0);
    ck_assert(cell_holds(900, 15) && !cell_holds(300, 400));
    ck_assert_int_eq(evoron_march_cell(march, 1, region), EVORON_INVALID);
    evoron_march_destroy(march);
    scene_destroy(scene);
}
END_TEST

static double cell_area(void)
{
    double twice = 0;
    for (const struct evoron_ring *ring = rings; ring < rings + ring_count; ring++)
        for (size_t i = 0, before = ring->count - 1; i < ring->count; before = i++)
            twice += ring->points[before].east * ring->points[i].north -
                     ring->points[before].north * ring->points[i].east;
    return twice / 2;
}

START_TEST(where_a_current_outruns_the_vehicles_a_cell_alone_is_the_same_as_among_all)
{
    enum { FLEET = 8 };
    struct scene *scene = scene_of_square(1000);
    scene_set_gyres(scene, 3, 0);
    scene_lay_grid(scene, 13);
    scene->sea.metric = EVORON_METRIC_TIME;
    struct evoron_position fleet[FLEET];
    scene_scatter(scene, &(struct random){1}, fleet, FLEET);
    struct evoron_march *all = scene_march(scene, fleet, FLEET, EVORON_MARCH_CELLS, 0);
    for (uint32_t key = 0; key < FLEET; key += 2) {
        struct evoron_march *alone = scene_march(scene, fleet, FLEET, EVORON_MARCH_ONE_CELL, key);
        load_cell(all, key);
        double area = cell_area();
        load_cell(alone, key);
        ck_assert_double_eq_tol(cell_area(), area, 1);
        evoron_march_destroy(alone);
    }
    evoron_march_destroy(all);
    scene_destroy(scene);
}
END_TEST

Suite *test_suite(void)
{
    return SUITE_OF("march cells", cells_are_valid_and_tile_the_water,
                    a_border_lies_between_nodes_where_the_costs_meet,
                    a_thin_wall_parts_cells_without_making_neighbours,
                    vehicles_in_a_canal_without_nodes_share_it, vehicles_on_one_spot_form_a_queue,
                    owner_and_runner_up_are_the_exact_engines,
                    a_cell_that_the_coarse_grid_misjudges_is_still_whole,
                    where_a_current_outruns_the_vehicles_a_cell_alone_is_the_same_as_among_all);
}
