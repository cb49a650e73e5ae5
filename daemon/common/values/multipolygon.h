/* Polygons with holes, as plain arrays: what a reply holds, and what threads can share. */
#ifndef EVORON_DAEMON_COMMON_VALUES_MULTIPOLYGON_H
#define EVORON_DAEMON_COMMON_VALUES_MULTIPOLYGON_H

#include <stdbool.h>
#include <stddef.h>

#include <evoron/evoron.h>

#include "proto/tree/writer.h"

struct multipolygon_ring {
    size_t first; /* index into the shape's points */
    size_t count; /* the last point repeats the first */
    bool is_hole; /* in the nearest ring before it that is none */
};

/* Starts as {0}. A failed allocation sticks, and later calls do nothing. */
struct multipolygon {
    struct evoron_point *points;
    size_t point_count, point_capacity;
    struct multipolygon_ring *rings;
    size_t ring_count, ring_capacity;
    bool failed;
};

/* Both leave an empty shape. A reset keeps the memory for the next use. */
void multipolygon_free(struct multipolygon *shape);
void multipolygon_reset(struct multipolygon *shape);

/* Adds the rings of `source`. */
void multipolygon_copy(struct multipolygon *shape, const struct multipolygon *source);

void multipolygon_begin_ring(struct multipolygon *shape, bool is_hole);
void multipolygon_add(struct multipolygon *shape, struct evoron_point point);
/* Closes the ring, and winds it as GeoJSON does: holes clockwise. Drops one with no extent. */
void multipolygon_end_ring(struct multipolygon *shape);

/* The box round a shape that is not empty. */
struct evoron_box multipolygon_box(const struct multipolygon *shape);

bool multipolygon_contains(const struct multipolygon *shape, struct evoron_point point);

/*
 * Where some of the rings cross the line that runs east at `north`, from west to east, so that the
 * shape lies between each pair. `easts` needs room for one number a point. Returns how many.
 */
size_t multipolygon_crossings(const struct multipolygon *shape, size_t first_ring, size_t end_ring,
                              double north, double *easts);

/* Returns the area. The centroid is set only when that is above 0. */
double multipolygon_measure(const struct multipolygon *shape, struct evoron_point *centroid);

/* Nested as the coordinates of a GeoJSON MultiPolygon. */
void multipolygon_write(const struct multipolygon *shape, struct writer *writer, const char *key);

#endif
