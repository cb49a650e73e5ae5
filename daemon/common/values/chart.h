/* The water as a file draws it: polygons in longitude and latitude, not yet checked or joined. */
#ifndef EVORON_DAEMON_COMMON_VALUES_CHART_H
#define EVORON_DAEMON_COMMON_VALUES_CHART_H

#include <stddef.h>

enum { CHART_WHERE_SIZE = 192 };

struct chart_point {
    double lon, lat; /* degrees as written, within ±360 and ±90 */
};

/* Closed, with at least four points, in the file's winding. It may still cross itself. */
struct chart_ring {
    const struct chart_point *points;
    size_t count;
    size_t line; /* where it starts in the file */
};

struct chart_polygon {
    const struct chart_ring *rings; /* the shore, then its islands */
    size_t ring_count;              /* at least 1 */
    size_t feature;                 /* from 1; 0 outside a FeatureCollection */
    size_t part;                    /* from 1; 0 outside a MultiPolygon */
};

/* Polygons may touch or overlap one another: the water is their union. All is from malloc. */
struct chart {
    char *path; /* of the file, for messages */
    struct chart_polygon *polygons;
    size_t polygon_count; /* at least 1 */
    struct chart_ring *rings;
    struct chart_point *points;
};

/* Accepts NULL. */
void chart_destroy(struct chart *chart);

/*
 * Says which ring this is, to follow "PATH:" in a message, as in "12: feature 3, polygon 2, hole
 * 1". `ring` counts from 0 within the polygon. Returns `text`.
 */
const char *chart_where(const struct chart_polygon *polygon, size_t ring,
                        char text[CHART_WHERE_SIZE]);

#endif
