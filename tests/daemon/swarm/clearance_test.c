#include "daemon/common/swarm/area/clearance.h"

#include <math.h>

#include "daemon/common/swarm/area/geos.h"
#include "tests/daemon/swarm/areas.h"
#include "tests/support/random.h"

static const struct plane PLANE = {.origin = {.kind = PLACE_GEOGRAPHIC}};
static const struct evoron_point SQUARE[] = {{0, 0}, {100, 0}, {100, 100}, {0, 100}};

/* A ring round the origin, whose corners lie up to `roughness` metres beyond the radius. */
static void add_star(struct multipolygon *water, struct random *random, double radius,
                     double roughness, bool is_hole)
{
    int corners = (int)random_between(random, 8, 200);
    multipolygon_begin_ring(water, is_hole);
    for (int i = 0; i < corners; i++) {
        double reach = radius + random_between(random, 0, roughness),
               angle = 2 * M_PI * i / corners;
        multipolygon_add(water, (struct evoron_point){reach * cos(angle), reach * sin(angle)});
    }
    multipolygon_end_ring(water);
}

static struct multipolygon make_lake(struct random *random)
{
    struct multipolygon water = {0};
    double roughness = pow(10, random_between(random, -1, 2.3));
    add_star(&water, random, 800, roughness, false);
    add_star(&water, random, 100, roughness, true);
    return water;
}

static double distance_by_geos(const struct multipolygon *water, const struct evoron_point *line,
                               size_t count)
{
    struct geos geos;
    ck_assert(geos_open(&geos, &(struct error){0}));
    GEOSGeometry *path = geos_line(&geos, line, count);
    double least = INFINITY;
    for (size_t i = 0; i < water->ring_count; i++) {
        GEOSGeometry *shore =
            geos_line(&geos, &water->points[water->rings[i].first], water->rings[i].count);
        double distance;
        ck_assert(GEOSDistanceIndexed_r(geos.handle, shore, path, &distance));
        least = fmin(least, distance);
        geos_destroy(&geos, shore);
    }
    geos_destroy(&geos, path);
    geos_close(&geos);
    return least;
}

START_TEST(shrunk_water_keeps_the_clearance_and_little_more)
{
    struct random random = {.state = (uint64_t)_i + 1};
    struct multipolygon water = make_lake(&random), shrunk = {0};
    double clearance = pow(10, random_between(&random, 0, 2.2));
    ck_assert(clearance_shrink(&water, clearance, &shrunk, &(struct error){0}));
    ck_assert_uint_ge(shrunk.ring_count, 2);
    for (size_t i = 0; i < shrunk.ring_count; i++) {
        const struct evoron_point *ring = &shrunk.points[shrunk.rings[i].first];
        double distance = distance_by_geos(&water, ring, shrunk.rings[i].count);
        ck_assert(multipolygon_contains(&water, ring[0]));
        ck_assert_double_ge(distance, clearance);
        ck_assert_double_le(distance, 1.025 * clearance);
    }
    multipolygon_free(&water);
    multipolygon_free(&shrunk);
}
END_TEST

START_TEST(it_does_not_matter_where_a_ring_starts)
{
    struct random random = {.state = 7};
    struct multipolygon water = make_lake(&random), turned = {0}, shrunk[2] = {0};
    for (const struct multipolygon_ring *ring = water.rings; ring < water.rings + 2; ring++) {
        multipolygon_begin_ring(&turned, ring->is_hole);
        for (size_t i = ring->count - 1; i > 0; i--)
            multipolygon_add(&turned, water.points[ring->first + (i + 3) % (ring->count - 1)]);
        multipolygon_end_ring(&turned);
    }
    ck_assert(clearance_shrink(&water, 50, &shrunk[0], &(struct error){0}));
    ck_assert(clearance_shrink(&turned, 50, &shrunk[1], &(struct error){0}));
    ck_assert_uint_eq(shrunk[0].point_count, shrunk[1].point_count);
    ck_assert_mem_eq(shrunk[0].points, shrunk[1].points,
                     shrunk[0].point_count * sizeof *water.points);
    multipolygon_free(&water);
    multipolygon_free(&turned);
    multipolygon_free(&shrunk[0]);
    multipolygon_free(&shrunk[1]);
}
END_TEST

START_TEST(a_leg_is_as_near_as_geos_says)
{
    struct random random = {.state = 3};
    struct multipolygon water = make_lake(&random);
    int clear = 0;
    for (int i = 0; i < 300; i++) {
        struct evoron_point leg[2];
        for (int end = 0; end < 2; end++)
            leg[end] = (struct evoron_point){random_between(&random, -900, 900),
                                             random_between(&random, -900, 900)};
        double expected =
            multipolygon_contains(&water, leg[1]) ? distance_by_geos(&water, leg, 2) : 0;
        ck_assert_double_eq_tol(clearance_of_leg(&water, leg[0], leg[1]), expected, 1e-9);
        clear += expected > 0;
    }
    ck_assert(clear > 30 && clear < 270);
    multipolygon_free(&water);
}
END_TEST

START_TEST(a_shrunk_area_remembers_its_shore)
{
    struct area *area = area_with_corners(PLANE, SQUARE, 4);
    uint64_t fingerprint = area_fingerprint(area);
    ck_assert(area_shore(area) == area_shape(area) && area_clearance(area) == 0);
    area = area_shrink(area, 10, &(struct error){0});
    struct evoron_point inshore = {9.9, 50};
    ck_assert(!multipolygon_contains(area_shape(area), inshore));
    ck_assert(multipolygon_contains(area_shore(area), inshore));
    ck_assert_double_eq_tol(clearance_of_leg(area_shore(area), inshore, inshore), 9.9, 0.01);
    ck_assert(area_clearance(area) == 10 && area_fingerprint(area) == fingerprint);
    area_release(area);
}
END_TEST

START_TEST(water_that_vanishes_is_an_error)
{
    struct error error;
    ck_assert(!area_shrink(area_with_corners(PLANE, SQUARE, 4), 51, &error));
    assert_contains(error.message, "no water is 51 m from the shore");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite =
        SUITE_OF("clearance", it_does_not_matter_where_a_ring_starts, a_leg_is_as_near_as_geos_says,
                 a_shrunk_area_remembers_its_shore, water_that_vanishes_is_an_error);
    suite_add_loop(suite, shrunk_water_keeps_the_clearance_and_little_more, 40);
    return suite;
}
