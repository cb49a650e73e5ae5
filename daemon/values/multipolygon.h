/* Polygons with holes, as plain arrays: what a reply holds, and what threads can share. */
#ifndef EVORON_DAEMON_VALUES_MULTIPOLYGON_H
#define EVORON_DAEMON_VALUES_MULTIPOLYGON_H

#include <stdbool.h>
#include <stddef.h>

#include <evoron/evoron.h>

#include "proto/tree/writer.h"

struct shape_ring {
    size_t first; /* index into the shape's points */
    size_t count; /* the last point repeats the first */
    bool is_hole; /* in the nearest ring before it that is none */
};

/* Starts as {0}. A failed allocation sticks, and later calls do nothing. */
struct shape {
    struct evoron_point *points;
    size_t point_count, point_capacity;
    struct shape_ring *rings;
    size_t ring_count, ring_capacity;
    bool failed;
};

/* Both leave an empty shape. A reset keeps the memory for the next use. */
void shape_free(struct shape *shape);
void shape_reset(struct shape *shape);

/* Adds the rings of `source`. */
void shape_copy(struct shape *shape, const struct shape *source);

void shape_begin_ring(struct shape *shape, bool is_hole);
void shape_add(struct shape *shape, struct evoron_point point);
/* Closes the ring, and winds it as GeoJSON does: holes clockwise. Drops one with no extent. */
void shape_end_ring(struct shape *shape);

/* The box round a shape that is not empty. */
struct evoron_box shape_box(const struct shape *shape);

/* Returns the area. The centroid is set only when that is above 0. */
double shape_measure(const struct shape *shape, struct evoron_point *centroid);

/* Nested as the coordinates of a GeoJSON MultiPolygon. */
void shape_write(const struct shape *shape, struct writer *writer, const char *key);

#endif
