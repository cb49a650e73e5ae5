/* Loading an area: the forms that it comes in, and the ways that it can be wrong. */
#include <math.h>

#include "tests/daemon/swarm/areas.h"

#define POLYGON(rings) "{'type': 'Polygon', 'coordinates': [" rings "]}"
#define MULTI(polygons) "{'type': 'MultiPolygon', 'coordinates': [" polygons "]}"
#define FEATURE(geometry) "{'type': 'Feature', 'properties': null, 'geometry': " geometry "}"
#define FEATURES(features) "{'type': 'FeatureCollection', 'features': [" features "]}"
#define BOX(west, south, east, north)                                                          \
    "[[" #west "," #south "],[" #east "," #south "],[" #east "," #north "],[" #west "," #north \
    "],[" #west "," #south "]]"

/* A hundredth of a degree each way, at the equator. */
#define UNIT (1113.1949 * 1105.7428)
#define SQUARE BOX(0, 0, 0.04, 0.04)
#define ISLAND BOX(0.01, 0.01, 0.02, 0.02)

static const struct {
    double origin_lon;
    const char *geojson;
    double units;
    size_t rings;
} FORMS[] = {
    {0, POLYGON(SQUARE), 16, 1},
    {0, POLYGON(BOX(0.04, 0, 0, 0.04)), 16, 1},
    {0, POLYGON("[[0,0,5],[0.04,0,5],[0.04,0.04,-2],[0,0.04,5],[0,0,5]]"), 16, 1},
    {0, POLYGON("[[0,0],[0.04,0],[0.04,0],[0.04,0.04],[0,0.04],[0,0],[0,0]]"), 16, 1},
    {0, FEATURE(POLYGON(SQUARE "," ISLAND)), 15, 2},
    {0, MULTI("[" SQUARE "],[" BOX(-0.02, 0, -0.01, 0.01) "]"), 17, 2},
    /* Features that overlap, and that share part of a side. */
    {0, FEATURES(FEATURE(POLYGON(SQUARE)) "," FEATURE(POLYGON(BOX(0.03, 0, 0.05, 0.01)))), 17, 1},
    {0, FEATURES(FEATURE(POLYGON(SQUARE)) "," FEATURE(POLYGON(BOX(0.01, 0.04, 0.02, 0.05)))), 17,
     1},
    /* A pond on an island. */
    {0, MULTI("[" SQUARE "," BOX(0.005, 0.005, 0.035, 0.035) "],[" ISLAND "]"), 8, 3},
    /* Islands that share a side, one that reaches over the shore, and one without extent. */
    {0, POLYGON(SQUARE "," ISLAND "," BOX(0.02, 0.01, 0.03, 0.02)), 14, 2},
    {0, POLYGON(SQUARE "," BOX(0.03, 0.01, 0.05, 0.02)), 15, 1},
    {0, POLYGON(SQUARE "," BOX(0.01, 0.01, 0.01, 0.01)), 16, 1},
    /* A shore that touches itself to go round an island. */
    {0, POLYGON("[[0,0],[0.01,0.02],[0.02,0.01],[0,0],[0.04,0],[0.04,0.04],[0,0.04],[0,0]]"), 14.5,
     2},
    /* At 180°: split, from either side; not split; counted to 360; and with an island. */
    {180, MULTI("[" BOX(179.98, 0, 180, 0.04) "],[" BOX(-180, 0, -179.98, 0.04) "]"), 16, 1},
    {-179.9, MULTI("[" BOX(179.98, 0, 180, 0.04) "],[" BOX(-180, 0, -179.98, 0.04) "]"), 16, 1},
    {179.9, POLYGON(BOX(179.98, 0, -179.98, 0.04)), 16, 1},
    {179.9, POLYGON(BOX(179.98, 0, 180.02, 0.04)), 16, 1},
    {-180, POLYGON(BOX(179.98, 0, -179.98, 0.04) "," BOX(-179.99, 0.01, 179.99, 0.02)), 14, 2},
};

START_TEST(every_form_gives_its_water)
{
    struct loaded loaded = load_area(plane_at(0, FORMS[_i].origin_lon), FORMS[_i].geojson);
    ck_assert_msg(loaded.area, "%s", loaded.error.message);
    ck_assert_double_eq_tol(size_of(loaded.area) / UNIT, FORMS[_i].units, 1e-3);
    ck_assert_uint_eq(area_shape(loaded.area)->ring_count, FORMS[_i].rings);
    ck_assert_str_eq(loaded.warning, "");
    area_release(loaded.area);
}
END_TEST

#define BOW_TIE "[[0.01,0.01],[0.03,0.03],[0.03,0.01],[0.01,0.03],[0.01,0.01]]"

static const struct {
    const char *geojson, *where, *why;
} FAULTS[] = {
    {POLYGON(BOW_TIE), "water.geojson:1",
     "the ring crosses itself at latitude 0.0200000, longitude 0.0200000"},
    {FEATURES(FEATURE(POLYGON(SQUARE)) ",\n" FEATURE(POLYGON(SQUARE "," ISLAND ",\n" BOW_TIE))),
     "water.geojson:3: feature 2, hole 2", "crosses itself"},
    {POLYGON(SQUARE "," BOX(1, 0, 2, 1)), "hole 1", "lies outside its polygon at latitude 0.0"},
    {POLYGON(BOX(500000, 6000000, 501000, 6001000)), "water.geojson:1", "projected"},
    {POLYGON(BOX(54, 10, 55, 11)), "water.geojson", "no water lies within 500 km of the origin"},
    /* This would fold onto the plane around the origin. */
    {POLYGON(BOX(179, -1, 180, 1)), "water.geojson", "no water lies within 500 km"},
    {POLYGON(BOX(0, 0, 0, 0)), "water.geojson", "no water"},
};

START_TEST(a_fault_is_named_with_its_place)
{
    struct loaded loaded = load_area(plane_at(0, 0), FAULTS[_i].geojson);
    ck_assert_ptr_null(loaded.area);
    ck_assert_int_eq(loaded.error.code, ERROR_BAD_FILE);
    assert_contains(loaded.error.message, FAULTS[_i].where);
    assert_contains(loaded.error.message, FAULTS[_i].why);
}
END_TEST

START_TEST(an_area_needs_an_origin)
{
    struct loaded loaded = load_area((struct plane){{.kind = PLACE_NONE}}, POLYGON(SQUARE));
    ck_assert_ptr_null(loaded.area);
    assert_contains(loaded.error.message, "needs an origin");
}
END_TEST

static const struct evoron_geographic ORIGINS[] = {
    {0, 0},    {54, 10},    {-17, 179.5}, {60, -180}, {80, 20},
    {85.4, 0}, {85.6, 100}, {88, -45},    {90, 0},    {-89, 170},
};

START_TEST(the_whole_world_is_cut_to_a_disk)
{
    struct loaded loaded =
        load_area(plane_at(ORIGINS[_i].lat, ORIGINS[_i].lon), POLYGON(BOX(-180, -90, 180, 90)));
    ck_assert_msg(loaded.area, "%s", loaded.error.message);
    assert_contains(loaded.warning, "beyond 500 km from the origin is cut off");
    ck_assert_double_eq_tol(size_of(loaded.area) / (M_PI * 499490 * 499490), 1, 1e-4);
    const struct multipolygon *shape = area_shape(loaded.area);
    double furthest = 0;
    for (size_t i = 0; i < shape->point_count; i++)
        furthest = fmax(furthest, hypot(shape->points[i].east, shape->points[i].north));
    ck_assert_double_lt(furthest, 500000);
    area_release(loaded.area);
}
END_TEST

START_TEST(a_long_side_follows_its_parallel)
{
    /* Drawn straight on the plane, the southern side would pass 420 m north of the origin. */
    struct plane plane = plane_at(60, 0);
    struct loaded loaded = load_area(plane, POLYGON(BOX(-1, 60, 1, 61)));
    struct view *view = view_in(plane, loaded.area, PAPER);
    put(view, "a", 0, 1000);
    const struct evoron_value *north =
        ask(view, "owner", params_of("{'lat': 60.000001, 'lon': 0.3}"));
    const struct evoron_value *south =
        ask(view, "owner", params_of("{'lat': 59.999999, 'lon': 0.3}"));
    ck_assert(evoron_value_bool(at(north, "inside")) && !evoron_value_bool(at(south, "inside")));
    view_destroy(view);
    area_release(loaded.area);
}
END_TEST

static uint64_t fingerprint_of(const char *geojson)
{
    struct area *area = load_area(plane_at(0, 0), geojson).area;
    uint64_t fingerprint = area_fingerprint(area);
    area_release(area);
    return fingerprint;
}

START_TEST(fingerprint_follows_the_rings_and_not_their_layout)
{
    uint64_t square = fingerprint_of(POLYGON(SQUARE));
    ck_assert_uint_eq(fingerprint_of(FEATURE(MULTI("[" BOX(0.04, 0, 0, 0.04) "]"))), square);
    ck_assert_uint_ne(fingerprint_of(POLYGON(SQUARE "," ISLAND)), square);
    ck_assert_uint_ne(fingerprint_of(POLYGON(BOX(0, 0, 0.04, 0.040001))), square);
    ck_assert_uint_ne(area_fingerprint(NULL), square);
    ck_assert_uint_ne(fingerprint_of(POLYGON(SQUARE "," ISLAND)),
                      fingerprint_of(MULTI("[" SQUARE "],[" ISLAND "]")));
    ck_assert_uint_eq(fingerprint_of(POLYGON(BOX(359, 0, 359.5, 1))),
                      fingerprint_of(POLYGON(BOX(-1, 0, -0.5, 1))));
    /* Vehicles compare it across releases. */
    ck_assert_uint_eq(square, UINT64_C(18251416825208110839));
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = SUITE_OF("area", an_area_needs_an_origin, a_long_side_follows_its_parallel,
                            fingerprint_follows_the_rings_and_not_their_layout);
    SUITE_ADD_ROWS(suite, every_form_gives_its_water, FORMS);
    SUITE_ADD_ROWS(suite, a_fault_is_named_with_its_place, FAULTS);
    SUITE_ADD_ROWS(suite, the_whole_world_is_cut_to_a_disk, ORIGINS);
    return suite;
}
