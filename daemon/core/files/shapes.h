/*
 * Lifts the bulk out of GeoJSON text. As a jansson tree a position costs some 200 bytes, so a file
 * at the size limit would fill a vehicle's memory. Here each "coordinates" array goes into flat
 * lists, at 16 bytes a position, and "properties" are dropped. What remains for jansson is a
 * skeleton with the same line numbers, in which a "coordinates" array holds one index into
 * `shapes`.
 */
#ifndef EVORON_DAEMON_CORE_FILES_SHAPES_H
#define EVORON_DAEMON_CORE_FILES_SHAPES_H

#include <stdbool.h>
#include <stddef.h>

#include "daemon/core/files/list.h"
#include "proto/error.h"

enum {
    SHAPES_DEPTH_MAX = 64,
    SHAPES_SKELETON_VALUES_MAX = 2000000
};

/* How many arrays deep the numbers lie. */
enum shape_depth {
    SHAPE_FAULTY = -1,
    SHAPE_EMPTY,
    SHAPE_POINT,
    SHAPE_RING,
    SHAPE_POLYGON,
    SHAPE_MULTIPOLYGON,
};

/* Items that lie together in the next list down. */
struct shape_range {
    size_t first, count;
};

struct shape_ring {
    struct shape_range points;
    size_t line;
    bool was_open; /* its first point has been repeated to close it */
};

struct shape {
    enum shape_depth depth;
    struct shape_range polygons;
    size_t line;       /* of its start, or of its fault */
    const char *fault; /* where the text stops making sense as coordinates */
};

struct shapes {
    struct list skeleton; /* char, without a NUL */
    struct list shapes;   /* struct shape */
    struct list polygons; /* struct shape_range */
    struct list rings;    /* struct shape_ring */
    struct list points;   /* struct geojson_point, unchecked but finite */
};

/* `text` must outlive the shapes. Free them whether or not this succeeds. */
bool shapes_lift(struct shapes *shapes, const char *text, const char *path, struct error *error);

void shapes_free(struct shapes *shapes);

#endif
