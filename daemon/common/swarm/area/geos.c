#include "daemon/common/swarm/area/geos.h"

#include <stdio.h>
#include <stdlib.h>

static void keep_complaint(const char *message, void *context)
{
    struct geos *geos = context;
    snprintf(geos->complaint, sizeof geos->complaint, "%s", message);
}

bool geos_open(struct geos *geos, struct error *error)
{
    *geos = (struct geos){.handle = GEOS_init_r(), .complaint = "out of memory"};
    if (!geos->handle)
        return error_no_memory(error);
    GEOSContext_setErrorMessageHandler_r(geos->handle, keep_complaint, geos);
    return true;
}

void geos_close(struct geos *geos)
{
    if (geos->handle)
        GEOS_finish_r(geos->handle);
    geos->handle = NULL;
}

bool geos_fail(const struct geos *geos, struct error *error)
{
    return error_set(error, ERROR_SYSTEM, "cannot work with the area: %s", geos->complaint);
}

void geos_destroy(struct geos *geos, GEOSGeometry *geometry)
{
    if (geometry)
        GEOSGeom_destroy_r(geos->handle, geometry);
}

struct evoron_box geos_envelope(struct geos *geos, const GEOSGeometry *geometry)
{
    struct evoron_box box = {0};
    GEOSGeom_getXMin_r(geos->handle, geometry, &box.min.east);
    GEOSGeom_getYMin_r(geos->handle, geometry, &box.min.north);
    GEOSGeom_getXMax_r(geos->handle, geometry, &box.max.east);
    GEOSGeom_getYMax_r(geos->handle, geometry, &box.max.north);
    return box;
}

static GEOSCoordSequence *sequence_of(struct geos *geos, const struct evoron_point *points,
                                      size_t count)
{
    _Static_assert(sizeof *points == 2 * sizeof(double), "points are read as pairs of doubles");
    return GEOSCoordSeq_copyFromBuffer_r(geos->handle, (const double *)points, (unsigned)count, 0,
                                         0);
}

GEOSGeometry *geos_line(struct geos *geos, const struct evoron_point *points, size_t count)
{
    GEOSCoordSequence *sequence = sequence_of(geos, points, count);
    return sequence ? GEOSGeom_createLineString_r(geos->handle, sequence) : NULL;
}

static GEOSGeometry *ring_of(struct geos *geos, const struct multipolygon *shape, size_t index)
{
    const struct multipolygon_ring *ring = &shape->rings[index];
    GEOSCoordSequence *sequence = sequence_of(geos, &shape->points[ring->first], ring->count);
    return sequence ? GEOSGeom_createLinearRing_r(geos->handle, sequence) : NULL;
}

/* If any part is missing, destroys the others. */
static bool all_or_none(struct geos *geos, GEOSGeometry **parts, size_t count)
{
    size_t made = 0;
    while (made < count && parts[made])
        made++;
    for (size_t i = 0; made < count && i < count; i++)
        geos_destroy(geos, parts[i]);
    return made == count;
}

static GEOSGeometry *collect(struct geos *geos, int type, GEOSGeometry **parts, size_t count)
{
    if (!all_or_none(geos, parts, count))
        return NULL;
    return GEOSGeom_createCollection_r(geos->handle, type, parts, (unsigned)count);
}

GEOSGeometry *geos_from_shape(struct geos *geos, const struct multipolygon *shape)
{
    GEOSGeometry **parts = shape->failed ? NULL : calloc(shape->ring_count + 1, sizeof(void *));
    if (!parts)
        return NULL;
    /* The polygons gather at the front of the array; the rings of the next one wait behind them. */
    size_t polygons = 0;
    for (size_t next = 0; next < shape->ring_count; polygons++) {
        GEOSGeometry **rings = &parts[polygons];
        unsigned count = 0;
        do
            rings[count++] = ring_of(geos, shape, next++);
        while (next < shape->ring_count && shape->rings[next].is_hole);
        rings[0] = all_or_none(geos, rings, count)
                       ? GEOSGeom_createPolygon_r(geos->handle, rings[0], rings + 1, count - 1)
                       : NULL;
    }
    GEOSGeometry *geometry = collect(geos, GEOS_MULTIPOLYGON, parts, polygons);
    free(parts);
    return geometry;
}

static bool comes_near(struct geos *geos, const GEOSGeometry *geometry,
                       const struct evoron_box *box)
{
    struct evoron_box own = geos_envelope(geos, geometry);
    return own.min.east <= box->max.east && own.max.east >= box->min.east &&
           own.min.north <= box->max.north && own.max.north >= box->min.north;
}

static void add_ring(struct geos *geos, const GEOSGeometry *ring, bool is_hole,
                     struct multipolygon *shape)
{
    const GEOSCoordSequence *sequence = GEOSGeom_getCoordSeq_r(geos->handle, ring);
    unsigned count = 0;
    GEOSCoordSeq_getSize_r(geos->handle, sequence, &count);
    multipolygon_begin_ring(shape, is_hole);
    for (unsigned i = 0; i < count; i++) {
        struct evoron_point point = {0};
        GEOSCoordSeq_getXY_r(geos->handle, sequence, i, &point.east, &point.north);
        multipolygon_add(shape, point);
    }
    multipolygon_end_ring(shape);
}

/* With a box, leaves out the rings that are clear of it. */
static void add_polygons(struct geos *geos, const GEOSGeometry *geometry,
                         const struct evoron_box *box, struct multipolygon *shape)
{
    int type = GEOSGeomTypeId_r(geos->handle, geometry);
    if (type == GEOS_POLYGON && (!box || comes_near(geos, geometry, box))) {
        add_ring(geos, GEOSGetExteriorRing_r(geos->handle, geometry), false, shape);
        for (int i = 0, count = GEOSGetNumInteriorRings_r(geos->handle, geometry); i < count; i++) {
            const GEOSGeometry *hole = GEOSGetInteriorRingN_r(geos->handle, geometry, i);
            if (!box || comes_near(geos, hole, box))
                add_ring(geos, hole, true, shape);
        }
    } else if (type == GEOS_MULTIPOLYGON || type == GEOS_GEOMETRYCOLLECTION) {
        for (int i = 0; i < GEOSGetNumGeometries_r(geos->handle, geometry); i++)
            add_polygons(geos, GEOSGetGeometryN_r(geos->handle, geometry, i), box, shape);
    }
}

static GEOSGeometry *copy_polygons(struct geos *geos, const GEOSGeometry *geometry,
                                   const struct evoron_box *box)
{
    struct multipolygon shape = {0};
    add_polygons(geos, geometry, box, &shape);
    GEOSGeometry *copy = geos_from_shape(geos, &shape);
    multipolygon_free(&shape);
    return copy;
}

bool geos_to_shape(struct geos *geos, GEOSGeometry *geometry, struct multipolygon *shape,
                   struct error *error)
{
    multipolygon_reset(shape);
    if (!geometry)
        return geos_fail(geos, error);
    add_polygons(geos, geometry, NULL, shape);
    geos_destroy(geos, geometry);
    return !shape->failed || error_no_memory(error);
}

GEOSGeometry *geos_mend(struct geos *geos, GEOSGeometry *geometry)
{
    if (!geometry || GEOSisValid_r(geos->handle, geometry) == 1)
        return geometry;
    GEOSGeometry *mended = NULL;
    GEOSMakeValidParams *params = GEOSMakeValidParams_create_r(geos->handle);
    if (params) {
        GEOSMakeValidParams_setMethod_r(geos->handle, params, GEOS_MAKE_VALID_STRUCTURE);
        GEOSMakeValidParams_setKeepCollapsed_r(geos->handle, params, 0);
        mended = GEOSMakeValidWithParams_r(geos->handle, geometry, params);
        GEOSMakeValidParams_destroy_r(geos->handle, params);
    }
    geos_destroy(geos, geometry);
    return mended;
}

GEOSGeometry *geos_intersect(struct geos *geos, GEOSGeometry *geometry, const GEOSGeometry *other)
{
    GEOSGeometry *common =
        geometry && other ? GEOSIntersection_r(geos->handle, geometry, other) : NULL;
    geos_destroy(geos, geometry);
    return common;
}

GEOSGeometry *geos_near(struct geos *geos, const GEOSGeometry *polygons, struct evoron_box box)
{
    return polygons ? copy_polygons(geos, polygons, &box) : NULL;
}

/*
 * GEOS leaves out far rings too, but first widens its window to hold each side that enters it. One
 * long side of the shore then brings in every island.
 */
GEOSGeometry *geos_clip(struct geos *geos, GEOSGeometry *geometry, const GEOSGeometry *polygons)
{
    GEOSGeometry *near = geometry ? geos_near(geos, polygons, geos_envelope(geos, geometry)) : NULL;
    GEOSGeometry *common = geos_intersect(geos, geometry, near);
    geos_destroy(geos, near);
    return common;
}

GEOSGeometry *geos_subtract(struct geos *geos, GEOSGeometry *geometry, GEOSGeometry *other)
{
    GEOSGeometry *rest = geometry && other ? GEOSDifference_r(geos->handle, geometry, other) : NULL;
    geos_destroy(geos, geometry);
    geos_destroy(geos, other);
    return rest;
}

/* Polygons that lie apart are their own union, which is far quicker to check than to work out. */
static GEOSGeometry *side_by_side(struct geos *geos, const GEOSGeometry *collection)
{
    GEOSGeometry *all = copy_polygons(geos, collection, NULL);
    if (all && GEOSisValid_r(geos->handle, all) == 1)
        return all;
    geos_destroy(geos, all);
    return NULL;
}

GEOSGeometry *geos_unite(struct geos *geos, GEOSGeometry **parts, size_t count)
{
    if (count == 1)
        return parts[0];
    GEOSGeometry *all = collect(geos, GEOS_GEOMETRYCOLLECTION, parts, count);
    GEOSGeometry *united = all ? side_by_side(geos, all) : NULL;
    if (all && !united)
        united = GEOSUnaryUnion_r(geos->handle, all);
    geos_destroy(geos, all);
    return united;
}
