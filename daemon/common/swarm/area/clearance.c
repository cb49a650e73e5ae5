#include "daemon/common/swarm/area/clearance.h"

#include <math.h>

#include "daemon/common/swarm/area/geos.h"

/*
 * Round a headland, GEOS draws the arc as chords, whose middles are nearer than their ends. It
 * rounds their number, so one may span 1.5 / 8 of a right angle. The share is the cosine of half
 * that, rounded down.
 */
enum { CHORDS_IN_RIGHT_ANGLE = 8 };
#define CHORD_MIDDLE_SHARE 0.989

#define MILLIMETRE 0.001

static GEOSGeometry *shrink(struct geos *geos, const struct multipolygon *water, double clearance)
{
    GEOSGeometry *whole = geos_from_shape(geos, water), *rest = NULL;
    if (whole && GEOSNormalize_r(geos->handle, whole) == 0)
        rest = GEOSBuffer_r(geos->handle, whole, -(clearance + MILLIMETRE) / CHORD_MIDDLE_SHARE,
                            CHORDS_IN_RIGHT_ANGLE);
    geos_destroy(geos, whole);
    return rest;
}

/* This hides the last bits, in which the sines and cosines of two vehicles may differ. */
static GEOSGeometry *round_to_millimetres(struct geos *geos, struct multipolygon *shape)
{
    for (struct evoron_point *point = shape->points; point < shape->points + shape->point_count;
         point++)
        *point = (struct evoron_point){round(point->east / MILLIMETRE) * MILLIMETRE,
                                       round(point->north / MILLIMETRE) * MILLIMETRE};
    return geos_mend(geos, geos_from_shape(geos, shape));
}

static bool to_rounded_shape(struct geos *geos, GEOSGeometry *geometry, struct multipolygon *shape,
                             struct error *error)
{
    return geos_to_shape(geos, geometry, shape, error) &&
           (shape->ring_count == 0 ||
            geos_to_shape(geos, round_to_millimetres(geos, shape), shape, error));
}

bool clearance_shrink(const struct multipolygon *water, double clearance,
                      struct multipolygon *shrunk, struct error *error)
{
    struct geos geos;
    if (!geos_open(&geos, error))
        return false;
    bool done = to_rounded_shape(&geos, shrink(&geos, water, clearance), shrunk, error);
    geos_close(&geos);
    return done;
}

bool clearance_subtract(const struct multipolygon *water, const struct multipolygon *closed,
                        struct multipolygon *rest, struct error *error)
{
    struct geos geos;
    if (!geos_open(&geos, error))
        return false;
    GEOSGeometry *united = geos_mend(&geos, geos_from_shape(&geos, closed));
    bool done = to_rounded_shape(&geos, geos_subtract(&geos, geos_from_shape(&geos, water), united),
                                 rest, error);
    geos_close(&geos);
    return done;
}

static double distance_to_side(struct evoron_point point, struct evoron_point a,
                               struct evoron_point b)
{
    double east = b.east - a.east, north = b.north - a.north;
    double along = (point.east - a.east) * east + (point.north - a.north) * north;
    double share = along > 0 ? fmin(along / (east * east + north * north), 1) : 0;
    return hypot(a.east + share * east - point.east, a.north + share * north - point.north);
}

static bool is_left_of(struct evoron_point point, struct evoron_point a, struct evoron_point b)
{
    return (b.east - a.east) * (point.north - a.north) >
           (b.north - a.north) * (point.east - a.east);
}

bool clearance_leg_is_aground(const struct multipolygon *water, struct evoron_point from,
                              struct evoron_point to)
{
    for (size_t i = 0; i < water->ring_count; i++) {
        const struct evoron_point *shore = &water->points[water->rings[i].first];
        for (size_t j = 1; j < water->rings[i].count; j++)
            if (is_left_of(shore[j - 1], from, to) != is_left_of(shore[j], from, to) &&
                is_left_of(from, shore[j - 1], shore[j]) != is_left_of(to, shore[j - 1], shore[j]))
                return true;
    }
    return !multipolygon_contains(water, from);
}

/* Of two sides that do not cross, the nearest points include an end. */
double clearance_of_leg(const struct multipolygon *water, struct evoron_point from,
                        struct evoron_point to)
{
    if (clearance_leg_is_aground(water, from, to))
        return 0;
    double least = INFINITY;
    for (size_t i = 0; i < water->ring_count; i++) {
        const struct evoron_point *shore = &water->points[water->rings[i].first];
        for (size_t j = 1; j < water->rings[i].count; j++)
            least = fmin(fmin(least, distance_to_side(shore[j], from, to)),
                         fmin(distance_to_side(from, shore[j - 1], shore[j]),
                              distance_to_side(to, shore[j - 1], shore[j])));
    }
    return least;
}
