#include <math.h>

#include "lib/angle.h"
#include "lib/exact/predicates/frame.h"
#include "tests/lib/checks.h"

static const struct evoron_geographic origins[] = {
    {0, 0}, {40.64, -74.05}, {80, 10}, {-33, 179.9}, {12, -180}, {90, 0}, {-90, 45},
};

START_TEST(unprojecting_lands_on_the_ellipsoid_again)
{
    struct random random = {(uint64_t)_i};
    for (int i = 0; i < 1000; i++) {
        struct evoron_point point = evoron_position_to_point(random_position(&random, 350000000));
        struct evoron_point again;
        struct evoron_geographic place;
        require_ok(evoron_unproject(origins[_i], point, &place));
        require(fabs(place.lat) <= 90 && fabs(place.lon) <= 180, "%f, %f", place.lat, place.lon);
        require_ok(evoron_project(origins[_i], place, &again));
        require(hypot(again.east - point.east, again.north - point.north) < 1e-7, "%d", i);
    }
}
END_TEST

START_TEST(the_disk_on_the_plane_is_in_range_and_the_rest_lies_outside_it)
{
    struct evoron_geographic origin = origins[_i], place;
    struct evoron_point point;
    for (int bearing = 0; bearing < 360; bearing += 15) {
        struct angle way = angle_from_degrees(bearing);
        point =
            (struct evoron_point){EVORON_RANGE_ON_PLANE * way.sin, EVORON_RANGE_ON_PLANE * way.cos};
        require_ok(evoron_unproject(origin, point, &place));
        require_ok(evoron_project(origin, place, &point));
        point = (struct evoron_point){499500 * way.sin, 499500 * way.cos};
        require_ok(evoron_unproject(origin, point, &place));
        ck_assert_int_eq(evoron_project(origin, place, &point), EVORON_TOO_FAR);
        ck_assert_double_eq_tol(hypot(point.east, point.north), 499500, 1);
    }
    place = (struct evoron_geographic){-origin.lat, origin.lon + 180};
    ck_assert_int_eq(evoron_project(origin, place, &point), EVORON_TOO_FAR);
    ck_assert_double_gt(hypot(point.east, point.north), 1.5e7);
}
END_TEST

START_TEST(a_degree_at_the_equator_has_its_known_length)
{
    struct evoron_point point;
    require_ok(evoron_project(origins[0], (struct evoron_geographic){0, 1}, &point));
    ck_assert_double_eq_tol(point.east, 6378137 * sin(M_PI / 180), 1e-8);
    ck_assert_double_eq(point.north, 0);
    require_ok(evoron_project(origins[4], (struct evoron_geographic){12, 179.999}, &point));
    ck_assert_double_eq_tol(point.east, -108.9, 0.1);
}
END_TEST

START_TEST(sines_are_close_to_libms_and_exact_at_right_angles)
{
    for (int tenths = -7200; tenths <= 7200; tenths++) {
        struct angle angle = angle_from_degrees(tenths / 10.0);
        double radians = remainder(tenths / 10.0, 360) * M_PI / 180;
        require(hypot(angle.sin - sin(radians), angle.cos - cos(radians)) < 1e-15, "%d", tenths);
        if (tenths % 900 == 0)
            require(fabs(angle.sin) + fabs(angle.cos) == 1 && angle.sin * angle.cos == 0, "%d",
                    tenths);
    }
}
END_TEST

START_TEST(the_frame_has_x_downstream_and_y_to_the_left)
{
    struct frame frame;
    require_ok(frame_init(&frame, &(struct evoron_model){.flow_speed = 1, .flow_toward = 180}));
    struct site site = frame_site(&frame, (struct evoron_position){300000001, -399999999}, 0);
    ck_assert(site.x == 399999999 && site.y == 300000001);
    require_ok(frame_init(&frame, &(struct evoron_model){.flow_speed = 1, .flow_toward = 45}));
    site = frame_site(&frame, (struct evoron_position){-1000, 2001}, 0);
    ck_assert(site.x == 708 && site.y == 2122);
}
END_TEST

START_TEST(positions_round_to_the_millimetre_up_to_the_range)
{
    struct evoron_position position;
    require_ok(evoron_position_from_point((struct evoron_point){1.2346, -0.0006}, &position));
    ck_assert(position.east == 1235 && position.north == -1);
    require_ok(evoron_position_from_point((struct evoron_point){-300000, 400000}, &position));
    ck_assert_int_eq(evoron_position_from_point((struct evoron_point){500000.01, 0}, &position),
                     EVORON_TOO_FAR);
    ck_assert_int_eq(evoron_position_from_point((struct evoron_point){0, 1e300}, &position),
                     EVORON_TOO_FAR);
    ck_assert_int_eq(evoron_position_check((struct evoron_position){INT32_MIN, INT32_MIN}),
                     EVORON_TOO_FAR);
}
END_TEST

START_TEST(the_box_grows_by_half_its_longer_side_or_100_m)
{
    struct evoron_position fleet[] = {METRES(0, 10), METRES(50, -10), METRES(-950, 0)};
    struct evoron_box box = evoron_box_around(fleet, 2);
    ck_assert(box.min.east == -100 && box.min.north == -110);
    ck_assert(box.max.east == 150 && box.max.north == 110);
    box = evoron_box_around(fleet, 3);
    ck_assert(box.min.east == -1450 && box.min.north == -510);
    ck_assert(box.max.east == 550 && box.max.north == 510);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = SUITE_OF("plane", a_degree_at_the_equator_has_its_known_length,
                            sines_are_close_to_libms_and_exact_at_right_angles,
                            the_frame_has_x_downstream_and_y_to_the_left,
                            positions_round_to_the_millimetre_up_to_the_range,
                            the_box_grows_by_half_its_longer_side_or_100_m);
    SUITE_ADD_ROWS(suite, unprojecting_lands_on_the_ellipsoid_again, origins);
    SUITE_ADD_ROWS(suite, the_disk_on_the_plane_is_in_range_and_the_rest_lies_outside_it, origins);
    return suite;
}
