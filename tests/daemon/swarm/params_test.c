#include <math.h>

#include "daemon/common/swarm/query/params.h"
#include "tests/daemon/swarm/asking.h"

static const struct {
    const char *params;
    enum error_code code;
    const char *message;
} BAD_PLACES[] = {
    {"{}", ERROR_BAD_REQUEST, "either lat and lon, or east and north"},
    {"{'lat': 54}", ERROR_BAD_REQUEST, "either lat and lon"},
    {"{'lat': 54, 'north': 0}", ERROR_BAD_REQUEST, "either lat and lon"},
    {"{'lat': 54, 'lon': 10, 'east': 0, 'north': 0}", ERROR_BAD_REQUEST, "either lat and lon"},
    {"{'lat': '54', 'lon': 10}", ERROR_BAD_REQUEST, "lat must be a finite number"},
    {"{'lat': true, 'lon': 10}", ERROR_BAD_REQUEST, "lat must be a finite number"},
    {"{'lat': 90.5, 'lon': 10}", ERROR_BAD_REQUEST, "lat is 90.5, and must be at most 90"},
    {"{'lat': 54, 'lon': -181}", ERROR_BAD_REQUEST, "lon is -181, and must be at least -180"},
    {"{'east': 500001, 'north': 0}", ERROR_TOO_LARGE, "limit of 500 km"},
    {"{'east': 1e308, 'north': -1e308}", ERROR_TOO_LARGE, "limit of 500 km"},
    {"{'lat': 10, 'lon': 54}", ERROR_TOO_LARGE,
     "(lat 54, lon 10), beyond the limit of 500 km; are latitude and longitude swapped?"},
    /* The antipode projects to very near the origin. */
    {"{'lat': -54, 'lon': -170}", ERROR_TOO_LARGE, "limit of 500 km"},
};

START_TEST(a_bad_place_is_refused)
{
    struct plane plane = plane_at(54, 10);
    struct evoron_position position;
    struct error error;
    ck_assert(!params_position(params_of("%s", BAD_PLACES[_i].params), &plane, &position, &error));
    ck_assert_int_eq(error.code, BAD_PLACES[_i].code);
    assert_contains(error.message, BAD_PLACES[_i].message);
}
END_TEST

START_TEST(places_are_rounded_to_millimetres)
{
    struct plane plane = plane_at(0, -10);
    struct evoron_position position;
    struct error error;
    ck_assert(params_position(params_of("{'east': 3, 'north': -1.2346, 'lat': null}"), &plane,
                              &position, &error));
    ck_assert_int_eq(position.east, 3000);
    ck_assert_int_eq(position.north, -1235);
    /* 6378137 m × sin 1° */
    ck_assert(params_position(params_of("{'lat': 0, 'lon': 351}"), &plane, &position, &error));
    ck_assert_int_eq(position.east, 111313839);
    ck_assert_int_eq(position.north, 0);

    plane.origin.kind = PLACE_NONE;
    ck_assert(!params_position(params_of("{'lat': 0, 'lon': 0}"), &plane, &position, &error));
    assert_contains(error.message, "need an origin");
}
END_TEST

static const struct evoron_value *pair(const char *first, const char *second, double number)
{
    struct writer writer = {0};
    writer_begin_map(&writer, NULL);
    writer_number(&writer, first, number);
    writer_number(&writer, second, 1);
    writer_end(&writer);
    const struct evoron_value *params = decoded(&writer);
    writer_free(&writer);
    return params;
}

static const double NOT_FINITE[] = {NAN, INFINITY, -INFINITY};

START_TEST(numbers_must_be_finite)
{
    struct plane plane = plane_at(1, 1);
    struct evoron_position position;
    struct error error;
    double speed;
    double toward;
    ck_assert(!params_position(pair("east", "north", NOT_FINITE[_i]), &plane, &position, &error));
    assert_contains(error.message, "east must be a finite number");
    ck_assert(!params_position(pair("lon", "lat", NOT_FINITE[_i]), &plane, &position, &error));
    assert_contains(error.message, "lon must be a finite number");
    ck_assert(!params_flow(pair("speed", "toward", NOT_FINITE[_i]), &speed, &toward, &error));
    ck_assert(!params_flow(pair("toward", "speed", NOT_FINITE[_i]), &speed, &toward, &error));
}
END_TEST

START_TEST(keys_are_known_and_given_once)
{
    struct error error;
    ck_assert(params_check_keys(NULL, NULL, &error));
    ck_assert(params_check_keys(pair("b", "a", 0), PARAMS_KEYS("a", "b"), &error));
    ck_assert(!params_check_keys(pair("a", "c", 0), PARAMS_KEYS("a", "b"), &error));
    ck_assert_str_eq(error.message, "unknown argument \"c\"; allowed: a, b");
    ck_assert(!params_check_keys(pair("a", "c", 0), NULL, &error));
    assert_contains(error.message, "allowed: none");
    ck_assert(!params_check_keys(pair("a", "a", 0), PARAMS_KEYS("a", "b"), &error));
    assert_contains(error.message, "a is given twice");
}
END_TEST

START_TEST(a_flow_points_within_one_turn)
{
    struct error error;
    double speed;
    double toward;
    ck_assert(params_flow(params_of("{'speed': 1, 'toward': -90}"), &speed, &toward, &error));
    ck_assert(speed == 1 && toward == 270);
    ck_assert(params_flow(params_of("{'speed': 0, 'toward': 360}"), &speed, &toward, &error));
    ck_assert(speed == 0 && toward == 0);
    ck_assert(!params_flow(params_of("{'speed': 1e-40, 'toward': 0}"), &speed, &toward, &error));
    ck_assert(!params_flow(params_of("{'speed': 999999, 'toward': 0}"), &speed, &toward, &error));
    assert_contains(error.message, "is not from 0 to 1000");
    ck_assert(!params_flow(params_of("{'speed': 1}"), &speed, &toward, &error));
    ck_assert(!params_flow(params_of("{'speed': -1, 'toward': 0}"), &speed, &toward, &error));
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = SUITE_OF("params", places_are_rounded_to_millimetres,
                            keys_are_known_and_given_once, a_flow_points_within_one_turn);
    SUITE_ADD_ROWS(suite, a_bad_place_is_refused, BAD_PLACES);
    SUITE_ADD_ROWS(suite, numbers_must_be_finite, NOT_FINITE);
    return suite;
}
