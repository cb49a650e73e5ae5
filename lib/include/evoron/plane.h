/* The plane that touches the WGS 84 ellipsoid at an origin, and positions on it. */
#ifndef EVORON_PLANE_H
#define EVORON_PLANE_H

#include <stddef.h>
#include <stdint.h>

#include <evoron/status.h>

#ifdef __cplusplus
extern "C" {
#endif

/* How far from the origin anything may be, in metres. */
#define EVORON_RANGE 500000.0

/* The radius of a disk on the plane that holds only places in range, whatever the origin. */
#define EVORON_RANGE_ON_PLANE 499480.0

/* Degrees. The latitude is within ±90; any finite longitude is accepted, and ±180 returned. */
struct evoron_geographic {
    double lat, lon;
};

/* Metres from the origin. */
struct evoron_point {
    double east, north;
};

/* Whole millimetres from the origin: how vehicles and targets are given. */
struct evoron_position {
    int32_t east, north;
};

struct evoron_box {
    struct evoron_point min, max;
};

/*
 * Projects a place at sea level. The range is measured over the Earth's surface, to half a metre.
 *
 * With EVORON_TOO_FAR, `point` is still written: on the place's bearing, and as far beyond the
 * range as the place is, so that the far side of the Earth does not fold back. An outline made of
 * such points can be cut off by the disk of radius EVORON_RANGE_ON_PLANE.
 */
enum evoron_status evoron_project(struct evoron_geographic origin, struct evoron_geographic place,
                                  struct evoron_point *point);

/*
 * The place at sea level that projects to the point. It works far beyond the range, for the corners
 * of boxes and cells: EVORON_TOO_FAR means that the point lies beyond the horizon, some 6,350 km.
 */
enum evoron_status evoron_unproject(struct evoron_geographic origin, struct evoron_point point,
                                    struct evoron_geographic *place);

/* Rounds to the millimetre. Refuses a point out of range. */
enum evoron_status evoron_position_from_point(struct evoron_point point,
                                              struct evoron_position *position);

struct evoron_point evoron_position_to_point(struct evoron_position position);

/* EVORON_OK or EVORON_TOO_FAR, as every call that takes a position judges it. */
enum evoron_status evoron_position_check(struct evoron_position position);

/*
 * The box around the positions, grown on each side by half its longer side, at least 100 m. Only
 * the extremes count, so two opposite corners will do. Without positions, it is around the origin.
 */
struct evoron_box evoron_box_around(const struct evoron_position *positions, size_t count);

#ifdef __cplusplus
}
#endif

#endif
