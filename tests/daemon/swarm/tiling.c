#include "tests/daemon/swarm/tiling.h"

#include <math.h>
#include <stdlib.h>

#include <geos_c.h>

static GEOSGeometry *read_ring(const struct evoron_value *ring, bool is_hole)
{
    unsigned count = (unsigned)evoron_value_count(ring);
    GEOSCoordSequence *sequence = GEOSCoordSeq_create(count, 2);
    for (unsigned i = 0; i < count; i++) {
        const struct evoron_value *pair = evoron_value_at(ring, i);
        GEOSCoordSeq_setXY(sequence, i, evoron_value_number(evoron_value_at(pair, 0)),
                           evoron_value_number(evoron_value_at(pair, 1)));
    }
    char is_counter_clockwise = 0;
    GEOSCoordSeq_isCCW(sequence, &is_counter_clockwise);
    GEOSGeometry *geometry = GEOSGeom_createLinearRing(sequence);
    if (!geometry || is_counter_clockwise == is_hole)
        ck_abort_msg("a ring of %u points is open, or wound the wrong way", count);
    return geometry;
}

static GEOSGeometry *read_polygon(const struct evoron_value *polygon)
{
    initGEOS(NULL, NULL);
    unsigned count = (unsigned)evoron_value_count(polygon);
    GEOSGeometry **parts = calloc(count + 1, sizeof(void *));
    for (unsigned i = 0; i < count; i++) {
        const struct evoron_value *part = evoron_value_at(polygon, i);
        unsigned ring_count = (unsigned)evoron_value_count(part);
        GEOSGeometry **rings = calloc(ring_count + 1, sizeof(void *));
        for (unsigned j = 0; j < ring_count; j++)
            rings[j] = read_ring(evoron_value_at(part, j), j > 0);
        parts[i] = GEOSGeom_createPolygon(rings[0], rings + 1, ring_count - 1);
        free(rings);
    }
    GEOSGeometry *geometry = GEOSGeom_createCollection(GEOS_MULTIPOLYGON, parts, count);
    free(parts);
    if (GEOSisValid(geometry) != 1)
        ck_abort_msg("invalid polygon: %s", GEOSisValidReason(geometry));
    return geometry;
}

/* Consumes the geometry. */
static double area_of(GEOSGeometry *geometry)
{
    double area = NAN;
    GEOSArea(geometry, &area);
    GEOSGeom_destroy(geometry);
    return area;
}

static void assert_measures(const struct evoron_value *cell, const GEOSGeometry *geometry)
{
    double area = area_of(GEOSGeom_clone(geometry));
    ck_assert_double_eq_tol(number_at(cell, "area"), area, 1e-4 + area * 1e-9);
    ck_assert(is_null_at(cell, "centroid") == (count_at(cell, "polygon") == 0));
    if (area < 0.01)
        return;
    GEOSGeometry *centroid = GEOSGetCentroid(geometry);
    double east = NAN;
    double north = NAN;
    GEOSGeomGetX(centroid, &east);
    GEOSGeomGetY(centroid, &north);
    GEOSGeom_destroy(centroid);
    ck_assert_double_lt(
        hypot(number_at(cell, "centroid.east") - east, number_at(cell, "centroid.north") - north),
        0.001);
}

static void assert_mutual(const struct evoron_value *cells, const struct evoron_value *cell)
{
    const struct evoron_value *neighbours = at(cell, "neighbours");
    for (size_t i = 0; i < evoron_value_count(neighbours); i++) {
        const char *id = evoron_value_text(evoron_value_at(neighbours, i));
        if (!find_id(at(find_id(cells, id), "neighbours"), text_at(cell, "id")))
            ck_abort_msg("%s has the neighbour %s, but not in return", text_at(cell, "id"), id);
    }
}

const struct evoron_value *assert_tiling(struct view *view, double area)
{
    const struct evoron_value *cells = at(ask(view, "partition", NULL), "cells");
    unsigned count = (unsigned)evoron_value_count(cells);
    GEOSGeometry **polygons = calloc(count + 1, sizeof(void *));
    double sum = 0;
    for (unsigned i = 0; i < count; i++) {
        const struct evoron_value *cell = evoron_value_at(cells, i);
        polygons[i] = read_polygon(at(cell, "polygon"));
        assert_measures(cell, polygons[i]);
        assert_mutual(cells, cell);
        sum += number_at(cell, "area");
    }
    GEOSGeometry *all = GEOSGeom_createCollection(GEOS_GEOMETRYCOLLECTION, polygons, count);
    ck_assert_double_eq_tol(sum, area, area * 1e-4);
    ck_assert_double_eq_tol(area_of(GEOSUnaryUnion(all)), area, area * 1e-4);
    GEOSGeom_destroy(all);
    free(polygons);
    return cells;
}

double box_area(struct view *view)
{
    const struct evoron_value *peers = at(ask(view, "peers", NULL), "peers");
    struct evoron_box span = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    for (size_t i = 0; i < evoron_value_count(peers); i++) {
        double east = number_at(evoron_value_at(peers, i), "position.east");
        double north = number_at(evoron_value_at(peers, i), "position.north");
        span.min = (struct evoron_point){fmin(span.min.east, east), fmin(span.min.north, north)};
        span.max = (struct evoron_point){fmax(span.max.east, east), fmax(span.max.north, north)};
    }
    double width = span.max.east - span.min.east;
    double height = span.max.north - span.min.north;
    double margin = fmax(fmax(width, height) / 2, 100);
    return (width + 2 * margin) * (height + 2 * margin);
}

double distance_to(const struct evoron_value *polygon, double east, double north)
{
    if (evoron_value_count(polygon) == 0)
        return INFINITY;
    GEOSGeometry *geometry = read_polygon(polygon);
    GEOSGeometry *point = GEOSGeom_createPointFromXY(east, north);
    double distance = NAN;
    GEOSDistance(geometry, point, &distance);
    GEOSGeom_destroy(point);
    GEOSGeom_destroy(geometry);
    return distance;
}

double area_outside(const struct evoron_value *inner, const struct evoron_value *outer,
                    double slack)
{
    GEOSGeometry *small = read_polygon(inner);
    GEOSGeometry *large = read_polygon(outer);
    GEOSGeometry *grown = GEOSBuffer(large, slack, 2);
    double area = area_of(GEOSDifference(small, grown));
    GEOSGeom_destroy(grown);
    GEOSGeom_destroy(large);
    GEOSGeom_destroy(small);
    return area;
}
