/*
 * A GIS joins points by lines that are straight in degrees, so long sides are halved until such
 * lines follow them. Longitudes run on past ±180 while a ring is traced, and a ring that ends a
 * whole turn from its start is closed over the pole. What then sticks out is cut off and moved by
 * a turn. Each ring is folded on its own, so holes need not agree with their shore on the turn.
 */
#include "daemon/common/render/formats/globe.h"

#include <math.h>
#include <stdlib.h>

#include "daemon/common/render/tree.h"

static const double TOLERANCE = 0.02; /* metres */
/* A longer side is not on the Earth, and might never halve. */
static const double LONGEST_SIDE = 2e7;
static const double METRES_PER_DEGREE = 111e3;

struct located {
    struct evoron_point on_plane;
    struct evoron_geographic on_earth;
};

bool globe_open(struct globe *globe, const struct plane *plane, struct error *error)
{
    *globe = (struct globe){.origin = {plane->origin.lat, plane->origin.lon}};
    return geos_open(&globe->geos, error);
}

void globe_close(struct globe *globe)
{
    geos_close(&globe->geos);
    multipolygon_free(&globe->shape);
}

/* The longitude is the one within half a turn of `near_lon`. */
static struct located locate(const struct globe *globe, struct evoron_point point, double near_lon)
{
    struct located spot = {.on_plane = point, .on_earth = globe->origin};
    evoron_unproject(globe->origin, point, &spot.on_earth);
    spot.on_earth.lon += 360 * round((near_lon - spot.on_earth.lon) / 360);
    return spot;
}

/* Nine decimals are a tenth of a millimetre. */
static void add(struct globe *globe, double lon, double lat)
{
    multipolygon_add(&globe->shape,
                     (struct evoron_point){round(lon * 1e9) / 1e9, round(lat * 1e9) / 1e9});
}

/* Adds the side's points after its first, and returns its last. */
static struct located trace_side(struct globe *globe, struct located from, struct evoron_point end)
{
    struct evoron_point start = from.on_plane;
    struct evoron_point half = {(start.east + end.east) / 2, (start.north + end.north) / 2};
    struct located middle = locate(globe, half, from.on_earth.lon);
    struct located to = locate(globe, end, middle.on_earth.lon);

    double off_lat = (from.on_earth.lat + to.on_earth.lat) / 2 - middle.on_earth.lat;
    double off_lon = (from.on_earth.lon + to.on_earth.lon) / 2 - middle.on_earth.lon;
    double off = hypot(off_lat, off_lon * cos(middle.on_earth.lat * M_PI / 180));
    double length = hypot(end.east - start.east, end.north - start.north);
    if (off * METRES_PER_DEGREE > TOLERANCE && length > TOLERANCE && length < LONGEST_SIDE)
        return trace_side(globe, trace_side(globe, from, half), end);
    add(globe, to.on_earth.lon, to.on_earth.lat);
    return to;
}

/* Adds the ring to the shape. Returns whether it stayed within ±180. */
static bool trace_ring(struct globe *globe, const struct evoron_value *ring, bool is_hole)
{
    size_t first_point = globe->shape.point_count;
    struct located first = locate(globe, tree_point(evoron_value_at(ring, 0)), 0), last = first;
    multipolygon_begin_ring(&globe->shape, is_hole);
    add(globe, first.on_earth.lon, first.on_earth.lat);
    for (size_t i = 1; i < evoron_value_count(ring); i++)
        last = trace_side(globe, last, tree_point(evoron_value_at(ring, i)));
    if (fabs(last.on_earth.lon - first.on_earth.lon) > 180) {
        add(globe, last.on_earth.lon, copysign(90, globe->origin.lat));
        add(globe, first.on_earth.lon, copysign(90, globe->origin.lat));
    }
    multipolygon_end_ring(&globe->shape);

    for (size_t i = first_point; i < globe->shape.point_count; i++)
        if (fabs(globe->shape.points[i].east) > 180)
            return false;
    return true;
}

static GEOSGeometry *take_geometry(struct globe *globe)
{
    return geos_mend(&globe->geos, geos_from_shape(&globe->geos, &globe->shape));
}

static void turn(struct multipolygon *shape, double degrees)
{
    for (size_t i = 0; i < shape->point_count; i++)
        shape->points[i].east += degrees;
}

static GEOSGeometry *fold_ring(struct globe *globe, const struct evoron_value *ring,
                               const GEOSGeometry *world)
{
    GEOSGeometry *parts[3];
    multipolygon_reset(&globe->shape);
    trace_ring(globe, ring, false);
    turn(&globe->shape, -360);
    for (size_t i = 0; i < 3; i++, turn(&globe->shape, 360))
        parts[i] = geos_intersect(&globe->geos, take_geometry(globe), world);
    return geos_mend(&globe->geos, geos_unite(&globe->geos, parts, 3));
}

typedef GEOSGeometry *folder(struct globe *globe, const struct evoron_value *item,
                             const GEOSGeometry *world);

/* Joins the list's items from `first` on in one go, since each overlay reads all its input. */
static GEOSGeometry *fold_each(struct globe *globe, const struct evoron_value *list, size_t first,
                               folder *fold_item, const GEOSGeometry *world)
{
    GEOSGeometry **parts = calloc(evoron_value_count(list) + 1, sizeof(void *));
    size_t count = 0;
    for (size_t i = first; parts && i < evoron_value_count(list); i++)
        parts[count++] = fold_item(globe, evoron_value_at(list, i), world);
    GEOSGeometry *all = parts ? geos_unite(&globe->geos, parts, count) : NULL;
    free(parts);
    return all;
}

static GEOSGeometry *fold_piece(struct globe *globe, const struct evoron_value *piece,
                                const GEOSGeometry *world)
{
    GEOSGeometry *shore = fold_ring(globe, evoron_value_at(piece, 0), world);
    return geos_subtract(&globe->geos, shore, fold_each(globe, piece, 1, fold_ring, world));
}

static GEOSGeometry *fold(struct globe *globe, const struct evoron_value *polygon)
{
    multipolygon_reset(&globe->shape);
    multipolygon_begin_ring(&globe->shape, false);
    add(globe, -180, -90);
    add(globe, 180, -90);
    add(globe, 180, 90);
    add(globe, -180, 90);
    multipolygon_end_ring(&globe->shape);
    GEOSGeometry *world = take_geometry(globe);
    GEOSGeometry *whole = fold_each(globe, polygon, 0, fold_piece, world);
    geos_destroy(&globe->geos, world);
    return whole;
}

const struct multipolygon *globe_unproject(struct globe *globe, const struct evoron_value *polygon,
                                           struct error *error)
{
    bool within = true;
    multipolygon_reset(&globe->shape);
    TREE_EACH (piece, polygon)
        TREE_EACH (ring, piece.value)
            within = within && trace_ring(globe, ring.value, ring.index > 0);

    GEOSGeometry *geometry = within ? take_geometry(globe) : fold(globe, polygon);
    return geos_to_shape(&globe->geos, geometry, &globe->shape, error) ? &globe->shape : NULL;
}
