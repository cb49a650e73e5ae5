/* The polygons of a GeoJSON file, in longitude and latitude. */
#ifndef EVORON_DAEMON_INPUT_GEOJSON_GEOJSON_H
#define EVORON_DAEMON_INPUT_GEOJSON_GEOJSON_H

#include <stdbool.h>
#include <stddef.h>

#include "daemon/values/reporter.h"
#include "lib/base/error.h"

enum {
    GEOJSON_BYTES_MAX = 64 << 20,
    GEOJSON_WHERE_SIZE = 192,
};

struct geojson_point {
    double lon, lat; /* degrees, within ±180 and ±90 */
};

/* Closed, with at least four points, in the file's winding. It may still cross itself. */
struct geojson_ring {
    const struct geojson_point *points;
    size_t count;
    size_t line; /* where it starts in the file */
};

struct geojson_polygon {
    const struct geojson_ring *rings; /* the shore, then its islands */
    size_t ring_count;                /* at least 1 */
    size_t feature;                   /* from 1; 0 outside a FeatureCollection */
    size_t part;                      /* from 1; 0 outside a MultiPolygon */
};

/* Polygons may touch or overlap one another: the water is their union. */
struct geojson {
    struct geojson_polygon *polygons;
    size_t polygon_count; /* at least 1 */
    struct geojson_ring *rings;
    struct geojson_point *points;
};

/*
 * Reads a geometry, a Feature or a collection of either. Altitudes are dropped; points and lines
 * are skipped with a warning; projected coordinates are refused. After a failure there is nothing
 * to free.
 */
bool geojson_read(struct geojson *geojson, const char *path, const struct reporter *reporter,
                  struct error *error);

void geojson_free(struct geojson *geojson);

/*
 * Says which ring this is, to follow "PATH:" in a message, as in "12: feature 3, polygon 2, hole
 * 1". `ring` counts from 0 within the polygon. Returns `text`.
 */
const char *geojson_where(const struct geojson_polygon *polygon, size_t ring,
                          char text[GEOJSON_WHERE_SIZE]);

#endif
