/*
 * GEOS passes over whatever lies outside the envelope of a cell. Cells are long strips along the
 * flow, so one at an angle has an envelope that takes in the whole shore. Hence all that GEOS sees
 * is turned so that the flow runs along the y axis, and what it gives is turned back.
 */
#include "daemon/swarm/area/clipper.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "daemon/swarm/area/geos.h"
#include "daemon/swarm/area/shore_bands.h"

/*
 * With an area, cells are first clipped to a box that holds every possible vehicle. All vehicles
 * then draw a common border through the same points, wherever the rest of the swarm may be.
 */
#define WORLD (EVORON_RANGE + 1000)

/*
 * In metres. Two neighbours may find the point where their border meets the shore a few bits apart,
 * so the points of a clipped cell are rounded to this. Otherwise GIS tools would show slivers.
 */
#define GRAIN 0x1p-24

struct turn {
    double cosine, sine;
};

struct water {
    struct evoron_box box;
    struct shape shape;
    struct geos geos; /* opened when first needed */
    /* Only with an area. */
    struct turn turn;
    GEOSGeometry *area;
    const GEOSPreparedGeometry *prepared;
    struct bands bands;
};

static struct evoron_point turn_point(struct evoron_point point, struct turn turn)
{
    return (struct evoron_point){point.east * turn.cosine - point.north * turn.sine,
                                 point.east * turn.sine + point.north * turn.cosine};
}

static void turn_shape(struct shape *shape, struct turn turn)
{
    for (size_t i = 0; i < shape->point_count; i++)
        shape->points[i] = turn_point(shape->points[i], turn);
}

/* The water's own shape, as a geometry that is valid in spite of any rounding. */
static GEOSGeometry *mended(struct water *water)
{
    return geos_mend(&water->geos, geos_from_shape(&water->geos, &water->shape));
}

static GEOSGeometry *turned(struct water *water)
{
    turn_shape(&water->shape, water->turn);
    return mended(water);
}

static GEOSGeometry *turned_back(struct water *water)
{
    struct shape *shape = &water->shape;
    turn_shape(shape, (struct turn){water->turn.cosine, -water->turn.sine});
    for (size_t i = 0; i < shape->point_count; i++) {
        shape->points[i].east = rint(shape->points[i].east / GRAIN) * GRAIN;
        shape->points[i].north = rint(shape->points[i].north / GRAIN) * GRAIN;
    }
    return mended(water);
}

static bool prepare(struct water *water, const struct area *area, double toward,
                    struct error *error)
{
    if (!geos_open(&water->geos, error))
        return false;
    water->turn = (struct turn){cos(toward * M_PI / 180), sin(toward * M_PI / 180)};
    shape_copy(&water->shape, area_shape(area));
    water->area = turned(water);
    water->bands.whole = water->area;
    shape_free(&water->shape);
    water->prepared = water->area ? GEOSPrepare_r(water->geos.handle, water->area) : NULL;
    return water->prepared || geos_fail(&water->geos, error);
}

struct water *water_create(const struct area *area, double toward, struct error *error)
{
    struct water *water = calloc(1, sizeof *water);
    if (!(water ? !area || prepare(water, area, toward, error) : error_no_memory(error))) {
        water_destroy(water);
        return NULL;
    }
    water->box = (struct evoron_box){{-WORLD, -WORLD}, {WORLD, WORLD}};
    return water;
}

void water_destroy(struct water *water)
{
    if (!water)
        return;
    if (water->prepared)
        GEOSPreparedGeom_destroy_r(water->geos.handle, water->prepared);
    bands_free(&water->bands, &water->geos);
    geos_destroy(&water->geos, water->area);
    geos_close(&water->geos);
    shape_free(&water->shape);
    free(water);
}

void water_set_box(struct water *water, struct evoron_box box)
{
    if (!water->area)
        water->box = box;
}

struct evoron_box water_box(const struct water *water)
{
    return water->box;
}

/* Starts the shape afresh with `count` corners of the polygon, which may go round past its last. */
static void trace(struct shape *shape, const struct evoron_polygon *polygon, size_t first,
                  size_t count)
{
    size_t total;
    const struct evoron_vertex *vertices = evoron_polygon_vertices(polygon, &total);
    shape_reset(shape);
    shape_begin_ring(shape, false);
    for (size_t i = 0; i < count; i++)
        shape_add(shape, vertices[(first + i) % total].point);
}

/* Consumes the geometry. Most cells of a large fleet are far from shore, and need no overlay. */
static GEOSGeometry *wet_part(struct water *water, GEOSGeometry *geometry)
{
    GEOSContextHandle_t handle = water->geos.handle;
    if (!geometry || GEOSPreparedContainsProperly_r(handle, water->prepared, geometry) == 1)
        return geometry;
    if (GEOSPreparedIntersects_r(handle, water->prepared, geometry) != 0)
        return geos_clip(&water->geos, geometry,
                         bands_around(&water->bands, &water->geos, geometry));
    geos_destroy(&water->geos, geometry);
    return GEOSGeom_createEmptyPolygon_r(handle);
}

/* A ring that goes steadily round a point cannot cross itself. */
static bool goes_round(const struct shape *shape, struct evoron_point hub)
{
    for (const struct evoron_point *to = shape->points + 1; to < shape->points + shape->point_count;
         to++) {
        double left = (to[-1].east - hub.east) * (to->north - hub.north);
        double right = (to[-1].north - hub.north) * (to->east - hub.east);
        if (left - right <= 4 * DBL_EPSILON * (fabs(left) + fabs(right)))
            return false;
    }
    return true;
}

/* Where a cell is thinner than the tolerance of its curves, their chords can cross. */
static bool mend(struct water *water, struct error *error)
{
    struct geos *geos = &water->geos;
    return (geos->handle || geos_open(geos, error)) &&
           geos_to_shape(geos, mended(water), &water->shape, error);
}

/* Cuts the water's own shape down to the area. */
static const struct shape *keep_wet_part(struct water *water, struct error *error)
{
    struct shape *shape = &water->shape;
    bool clipped = geos_to_shape(&water->geos, wet_part(water, turned(water)), shape, error) &&
                   geos_to_shape(&water->geos, turned_back(water), shape, error);
    return clipped ? shape : NULL;
}

const struct shape *water_clip(struct water *water, const struct evoron_polygon *polygon,
                               struct evoron_position vehicle, struct error *error)
{
    struct shape *shape = &water->shape;
    size_t count;
    evoron_polygon_vertices(polygon, &count);
    trace(shape, polygon, 0, count);
    shape_end_ring(shape);
    if (shape->failed) {
        (void)error_no_memory(error);
        return NULL;
    }
    if (shape->ring_count == 0)
        return shape;
    if (!water->area)
        return goes_round(shape, evoron_position_to_point(vehicle)) || mend(water, error) ? shape
                                                                                          : NULL;
    return keep_wet_part(water, error);
}

const struct shape *water_clip_rings(struct water *water, const struct evoron_ring *rings,
                                     size_t count, struct error *error)
{
    struct shape *shape = &water->shape;
    shape_reset(shape);
    for (const struct evoron_ring *ring = rings; ring < rings + count; ring++) {
        shape_begin_ring(shape, ring->is_hole);
        for (size_t i = 0; i < ring->count; i++)
            shape_add(shape, ring->points[i]);
        shape_end_ring(shape);
    }
    if (shape->failed) {
        (void)error_no_memory(error);
        return NULL;
    }
    return shape->ring_count == 0 ? shape : keep_wet_part(water, error);
}

bool water_measure_sides(struct water *water, const struct evoron_polygon *polygon, size_t first,
                         size_t count, double *length, struct error *error)
{
    struct shape *path = &water->shape;
    trace(path, polygon, first, count + 1);
    if (path->failed)
        return error_no_memory(error);
    *length = 0;
    if (!water->area || path->point_count < 2) {
        for (size_t i = 1; i < path->point_count; i++)
            *length += hypot(path->points[i].east - path->points[i - 1].east,
                             path->points[i].north - path->points[i - 1].north);
        return true;
    }
    turn_shape(path, water->turn);
    GEOSGeometry *wet = wet_part(water, geos_line(&water->geos, path->points, path->point_count));
    bool measured = wet && GEOSLength_r(water->geos.handle, wet, length);
    geos_destroy(&water->geos, wet);
    return measured || geos_fail(&water->geos, error);
}

bool water_holds(struct water *water, struct evoron_point point, bool *holds, struct error *error)
{
    if (!water->area) {
        *holds = point.east >= water->box.min.east && point.east <= water->box.max.east &&
                 point.north >= water->box.min.north && point.north <= water->box.max.north;
        return true;
    }
    point = turn_point(point, water->turn);
    GEOSGeometry *spot = GEOSGeom_createPointFromXY_r(water->geos.handle, point.east, point.north);
    int answer = spot ? GEOSPreparedIntersects_r(water->geos.handle, water->prepared, spot) : -1;
    geos_destroy(&water->geos, spot);
    *holds = answer == 1;
    return answer == 0 || answer == 1 || geos_fail(&water->geos, error);
}

bool water_is_left(struct water *water, struct evoron_point from, struct evoron_point to,
                   bool *is_left, struct error *error)
{
    bool stays = false;
    if (from.east == to.east && from.north == to.north) {
        bool is_known = water_holds(water, from, &stays, error);
        *is_left = !stays;
        return is_known;
    }
    struct evoron_point ends[] = {turn_point(from, water->turn), turn_point(to, water->turn)};
    GEOSGeometry *leg = geos_line(&water->geos, ends, 2);
    int answer = leg ? GEOSPreparedCovers_r(water->geos.handle, water->prepared, leg) : -1;
    geos_destroy(&water->geos, leg);
    *is_left = answer == 0;
    return answer == 0 || answer == 1 || geos_fail(&water->geos, error);
}
