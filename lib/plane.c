/*
 * Places pass through Earth-centred coordinates, turned about the axis so that the origin's
 * meridian is at longitude 0. East is then simply y, and nothing special happens at 180 degrees.
 */
#include <evoron/plane.h>

#include <math.h>
#include <stdbool.h>

#include "lib/angle.h"
#include "lib/position.h"

#define EQUATORIAL_RADIUS 6378137.0
#define FLATTENING (1 / 298.257223563)
#define ECCENTRICITY_SQUARED (FLATTENING * (2 - FLATTENING))
#define AXIS_RATIO_SQUARED (1 - ECCENTRICITY_SQUARED)
#define BOX_MARGIN_MIN 100.0

struct centred {
    double x, y, z;
};

static bool is_geographic(struct evoron_geographic place)
{
    return fabs(place.lat) <= 90 && isfinite(place.lon);
}

/* The radius of curvature toward the east. */
static double prime_vertical_radius(struct angle lat)
{
    return EQUATORIAL_RADIUS / sqrt(1 - ECCENTRICITY_SQUARED * lat.sin * lat.sin);
}

static struct centred centred_at(struct angle lat, struct angle lon)
{
    double radius = prime_vertical_radius(lat);
    return (struct centred){radius * lat.cos * lon.cos, radius * lat.cos * lon.sin,
                            radius * AXIS_RATIO_SQUARED * lat.sin};
}

static struct centred centred_origin(struct angle lat)
{
    return centred_at(lat, (struct angle){0, 1});
}

/* The radius of curvature along a bearing, by Euler's formula. */
static double radius_toward(struct angle lat, struct angle bearing)
{
    double northing = lat.cos * bearing.cos;
    return prime_vertical_radius(lat) /
           (1 + ECCENTRICITY_SQUARED / AXIS_RATIO_SQUARED * northing * northing);
}

/* Moves a point that is out of range to where evoron_project() promises it. */
static enum evoron_status check_range(struct angle lat, double chord, struct evoron_point *point)
{
    if (chord < EVORON_RANGE_ON_PLANE)
        return EVORON_OK;
    double flat = sqrt(point->east * point->east + point->north * point->north);
    struct angle bearing = {0, 1};
    if (flat > 0)
        bearing = (struct angle){point->east / flat, point->north / flat};
    double radius = radius_toward(lat, bearing);
    double excess = 2 * radius * asin(fmin(1, chord / (2 * radius))) - EVORON_RANGE;
    /* The arc is within 0.25 m of the geodesic, and a place at the limit must pass. */
    if (excess <= 0.25)
        return EVORON_OK;
    double distance = radius * sin(EVORON_RANGE / radius) + excess;
    *point = (struct evoron_point){distance * bearing.sin, distance * bearing.cos};
    return EVORON_TOO_FAR;
}

enum evoron_status evoron_project(struct evoron_geographic origin, struct evoron_geographic place,
                                  struct evoron_point *point)
{
    if (!is_geographic(origin) || !is_geographic(place))
        return EVORON_INVALID;
    struct angle lat = angle_from_degrees(origin.lat);
    double lon = remainder(place.lon, 360) - remainder(origin.lon, 360);
    struct centred from = centred_origin(lat);
    struct centred to = centred_at(angle_from_degrees(place.lat), angle_from_degrees(lon));
    double x = to.x - from.x, z = to.z - from.z;
    /* Adding 0 turns -0 into 0. */
    *point = (struct evoron_point){to.y + 0.0, z * lat.cos - x * lat.sin + 0.0};
    return check_range(lat, sqrt(x * x + to.y * to.y + z * z), point);
}

/* The inner product under which the ellipsoid is a sphere. */
static double ellipsoid_dot(struct centred a, struct centred b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z / AXIS_RATIO_SQUARED;
}

enum evoron_status evoron_unproject(struct evoron_geographic origin, struct evoron_point point,
                                    struct evoron_geographic *place)
{
    if (!is_geographic(origin) || !isfinite(point.east) || !isfinite(point.north))
        return EVORON_INVALID;
    struct angle lat = angle_from_degrees(origin.lat);
    struct centred from = centred_origin(lat);
    struct centred up = {lat.cos, 0, lat.sin};
    struct centred along = {-point.north * lat.sin, point.east, point.north * lat.cos};

    /* from + along - depth·up lies on the ellipsoid when a·depth² - 2b·depth + c = 0. */
    double a = ellipsoid_dot(up, up);
    double b = ellipsoid_dot(from, up) + ellipsoid_dot(along, up);
    double c = ellipsoid_dot(along, along);
    double discriminant = b * b - a * c;
    if (!(discriminant >= 0))
        return EVORON_TOO_FAR;
    double depth = c / (b + sqrt(discriminant));
    double x = from.x + along.x - depth * up.x, z = from.z + along.z - depth * up.z;

    double lon = remainder(origin.lon, 360) + atan2(along.y, x) / RADIANS_PER_DEGREE;
    place->lat = atan2(z, AXIS_RATIO_SQUARED * hypot(x, along.y)) / RADIANS_PER_DEGREE;
    place->lon = remainder(lon, 360);
    return EVORON_OK;
}

enum evoron_status evoron_position_from_point(struct evoron_point point,
                                              struct evoron_position *position)
{
    if (!isfinite(point.east) || !isfinite(point.north))
        return EVORON_INVALID;
    if (fabs(point.east) > 2 * EVORON_RANGE || fabs(point.north) > 2 * EVORON_RANGE)
        return EVORON_TOO_FAR;
    struct evoron_position rounded = {(int32_t)lround(point.east * MILLIMETRES_PER_METRE),
                                      (int32_t)lround(point.north * MILLIMETRES_PER_METRE)};
    if (!position_in_range(rounded))
        return EVORON_TOO_FAR;
    *position = rounded;
    return EVORON_OK;
}

struct evoron_point evoron_position_to_point(struct evoron_position position)
{
    return (struct evoron_point){position.east / MILLIMETRES_PER_METRE,
                                 position.north / MILLIMETRES_PER_METRE};
}

enum evoron_status evoron_position_check(struct evoron_position position)
{
    return position_in_range(position) ? EVORON_OK : EVORON_TOO_FAR;
}

struct evoron_box evoron_box_around(const struct evoron_position *positions, size_t count)
{
    struct evoron_position low = count > 0 ? positions[0] : (struct evoron_position){0, 0};
    struct evoron_position high = low;
    for (size_t i = 1; i < count; i++) {
        struct evoron_position position = positions[i];
        low.east = position.east < low.east ? position.east : low.east;
        low.north = position.north < low.north ? position.north : low.north;
        high.east = position.east > high.east ? position.east : high.east;
        high.north = position.north > high.north ? position.north : high.north;
    }
    struct evoron_point min = evoron_position_to_point(low), max = evoron_position_to_point(high);
    double margin = fmax(fmax(max.east - min.east, max.north - min.north) / 2, BOX_MARGIN_MIN);
    return (struct evoron_box){{min.east - margin, min.north - margin},
                               {max.east + margin, max.north + margin}};
}
