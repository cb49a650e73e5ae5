/*
 * GEOS passes over whatever lies outside the envelope of a cell. Cells are long strips along the
 * flow, so one at an angle has an envelope that takes in the whole shore. Hence all that GEOS sees
 * is turned so that the flow runs along the y axis, and what it gives is turned back.
 */
#include "daemon/common/swarm/area/clipper.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "daemon/common/swarm/area/geos.h"
#include "daemon/common/swarm/area/shore_bands.h"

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

struct clipper_turn {
    double cosine, sine;
};

struct clipper {
    struct evoron_box box;
    struct multipolygon shape;
    struct geos geos; /* opened when first needed */
    /* Only with an area. */
    struct clipper_turn turn;
    GEOSGeometry *area;
    const GEOSPreparedGeometry *prepared;
    struct shore_bands bands;
};

static struct evoron_point turn_point(struct evoron_point point, struct clipper_turn turn)
{
    return (struct evoron_point){point.east * turn.cosine - point.north * turn.sine,
                                 point.east * turn.sine + point.north * turn.cosine};
}

static void turn_shape(struct multipolygon *shape, struct clipper_turn turn)
{
    for (size_t i = 0; i < shape->point_count; i++)
        shape->points[i] = turn_point(shape->points[i], turn);
}

/* The water's own shape, as a geometry that is valid in spite of any rounding. */
static GEOSGeometry *mended(struct clipper *clipper)
{
    return geos_mend(&clipper->geos, geos_from_shape(&clipper->geos, &clipper->shape));
}

static GEOSGeometry *turned(struct clipper *clipper)
{
    turn_shape(&clipper->shape, clipper->turn);
    return mended(clipper);
}

static GEOSGeometry *turned_back(struct clipper *clipper)
{
    struct multipolygon *shape = &clipper->shape;
    turn_shape(shape, (struct clipper_turn){clipper->turn.cosine, -clipper->turn.sine});
    for (size_t i = 0; i < shape->point_count; i++) {
        shape->points[i].east = rint(shape->points[i].east / GRAIN) * GRAIN;
        shape->points[i].north = rint(shape->points[i].north / GRAIN) * GRAIN;
    }
    return mended(clipper);
}

static bool prepare(struct clipper *clipper, const struct area *area, double toward,
                    struct error *error)
{
    if (!geos_open(&clipper->geos, error))
        return false;
    clipper->turn = (struct clipper_turn){cos(toward * M_PI / 180), sin(toward * M_PI / 180)};
    multipolygon_copy(&clipper->shape, area_shape(area));
    clipper->area = turned(clipper);
    clipper->bands.whole = clipper->area;
    multipolygon_free(&clipper->shape);
    clipper->prepared = clipper->area ? GEOSPrepare_r(clipper->geos.handle, clipper->area) : NULL;
    return clipper->prepared || geos_fail(&clipper->geos, error);
}

struct clipper *clipper_create(const struct area *area, double toward, struct error *error)
{
    struct clipper *clipper = calloc(1, sizeof *clipper);
    if (!(clipper ? !area || prepare(clipper, area, toward, error) : error_no_memory(error))) {
        clipper_destroy(clipper);
        return NULL;
    }
    clipper->box = (struct evoron_box){{-WORLD, -WORLD}, {WORLD, WORLD}};
    return clipper;
}

void clipper_destroy(struct clipper *clipper)
{
    if (!clipper)
        return;
    if (clipper->prepared)
        GEOSPreparedGeom_destroy_r(clipper->geos.handle, clipper->prepared);
    shore_bands_free(&clipper->bands, &clipper->geos);
    geos_destroy(&clipper->geos, clipper->area);
    geos_close(&clipper->geos);
    multipolygon_free(&clipper->shape);
    free(clipper);
}

void clipper_set_box(struct clipper *clipper, struct evoron_box box)
{
    if (!clipper->area)
        clipper->box = box;
}

struct evoron_box clipper_box(const struct clipper *clipper)
{
    return clipper->box;
}

/* Starts the shape afresh with `count` corners of the polygon, which may go round past its last. */
static void trace(struct multipolygon *shape, const struct evoron_polygon *polygon, size_t first,
                  size_t count)
{
    size_t total;
    const struct evoron_vertex *vertices = evoron_polygon_vertices(polygon, &total);
    multipolygon_reset(shape);
    multipolygon_begin_ring(shape, false);
    for (size_t i = 0; i < count; i++)
        multipolygon_add(shape, vertices[(first + i) % total].point);
}

/* Consumes the geometry. Most cells of a large fleet are far from shore, and need no overlay. */
static GEOSGeometry *wet_part(struct clipper *clipper, GEOSGeometry *geometry)
{
    GEOSContextHandle_t handle = clipper->geos.handle;
    if (!geometry || GEOSPreparedContainsProperly_r(handle, clipper->prepared, geometry) == 1)
        return geometry;
    if (GEOSPreparedIntersects_r(handle, clipper->prepared, geometry) != 0)
        return geos_clip(&clipper->geos, geometry,
                         shore_bands_around(&clipper->bands, &clipper->geos, geometry));
    geos_destroy(&clipper->geos, geometry);
    return GEOSGeom_createEmptyPolygon_r(handle);
}

/* A ring that goes steadily round a point cannot cross itself. */
static bool goes_round(const struct multipolygon *shape, struct evoron_point hub)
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
static bool mend(struct clipper *clipper, struct error *error)
{
    struct geos *geos = &clipper->geos;
    return (geos->handle || geos_open(geos, error)) &&
           geos_to_shape(geos, mended(clipper), &clipper->shape, error);
}

/* Cuts the water's own shape down to the area. */
static const struct multipolygon *keep_wet_part(struct clipper *clipper, struct error *error)
{
    struct multipolygon *shape = &clipper->shape;
    bool clipped =
        geos_to_shape(&clipper->geos, wet_part(clipper, turned(clipper)), shape, error) &&
        geos_to_shape(&clipper->geos, turned_back(clipper), shape, error);
    return clipped ? shape : NULL;
}

const struct multipolygon *clipper_clip(struct clipper *clipper,
                                        const struct evoron_polygon *polygon,
                                        struct evoron_position vehicle, struct error *error)
{
    struct multipolygon *shape = &clipper->shape;
    size_t count;
    evoron_polygon_vertices(polygon, &count);
    trace(shape, polygon, 0, count);
    multipolygon_end_ring(shape);
    if (shape->failed) {
        (void)error_no_memory(error);
        return NULL;
    }
    if (shape->ring_count == 0)
        return shape;
    if (!clipper->area)
        return goes_round(shape, evoron_position_to_point(vehicle)) || mend(clipper, error) ? shape
                                                                                            : NULL;
    return keep_wet_part(clipper, error);
}

const struct multipolygon *clipper_clip_rings(struct clipper *clipper,
                                              const struct evoron_ring *rings, size_t count,
                                              struct error *error)
{
    struct multipolygon *shape = &clipper->shape;
    multipolygon_reset(shape);
    for (const struct evoron_ring *ring = rings; ring < rings + count; ring++) {
        multipolygon_begin_ring(shape, ring->is_hole);
        for (size_t i = 0; i < ring->count; i++)
            multipolygon_add(shape, ring->points[i]);
        multipolygon_end_ring(shape);
    }
    if (shape->failed) {
        (void)error_no_memory(error);
        return NULL;
    }
    return shape->ring_count == 0 ? shape : keep_wet_part(clipper, error);
}

bool clipper_measure_sides(struct clipper *clipper, const struct evoron_polygon *polygon,
                           size_t first, size_t count, double *length, struct error *error)
{
    struct multipolygon *path = &clipper->shape;
    trace(path, polygon, first, count + 1);
    if (path->failed)
        return error_no_memory(error);
    *length = 0;
    if (!clipper->area || path->point_count < 2) {
        for (size_t i = 1; i < path->point_count; i++)
            *length += hypot(path->points[i].east - path->points[i - 1].east,
                             path->points[i].north - path->points[i - 1].north);
        return true;
    }
    turn_shape(path, clipper->turn);
    GEOSGeometry *wet =
        wet_part(clipper, geos_line(&clipper->geos, path->points, path->point_count));
    bool measured = wet && GEOSLength_r(clipper->geos.handle, wet, length);
    geos_destroy(&clipper->geos, wet);
    return measured || geos_fail(&clipper->geos, error);
}

bool clipper_holds(struct clipper *clipper, struct evoron_point point, bool *holds,
                   struct error *error)
{
    if (!clipper->area) {
        *holds = point.east >= clipper->box.min.east && point.east <= clipper->box.max.east &&
                 point.north >= clipper->box.min.north && point.north <= clipper->box.max.north;
        return true;
    }
    point = turn_point(point, clipper->turn);
    GEOSGeometry *spot =
        GEOSGeom_createPointFromXY_r(clipper->geos.handle, point.east, point.north);
    int answer =
        spot ? GEOSPreparedIntersects_r(clipper->geos.handle, clipper->prepared, spot) : -1;
    geos_destroy(&clipper->geos, spot);
    *holds = answer == 1;
    return answer == 0 || answer == 1 || geos_fail(&clipper->geos, error);
}

bool clipper_leg_leaves(struct clipper *clipper, struct evoron_point from, struct evoron_point to,
                        bool *is_left, struct error *error)
{
    bool stays = false;
    if (from.east == to.east && from.north == to.north) {
        bool is_known = clipper_holds(clipper, from, &stays, error);
        *is_left = !stays;
        return is_known;
    }
    struct evoron_point ends[] = {turn_point(from, clipper->turn), turn_point(to, clipper->turn)};
    GEOSGeometry *leg = geos_line(&clipper->geos, ends, 2);
    int answer = leg ? GEOSPreparedCovers_r(clipper->geos.handle, clipper->prepared, leg) : -1;
    geos_destroy(&clipper->geos, leg);
    *is_left = answer == 0;
    return answer == 0 || answer == 1 || geos_fail(&clipper->geos, error);
}
