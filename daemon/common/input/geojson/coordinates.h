/*
 * Extracts the bulk from GeoJSON text. As a jansson tree a position costs some 200 bytes, so a file
 * at the size limit would fill a vehicle's memory. Here each "coordinates" array goes into flat
 * lists, at 16 bytes a position, and "properties" are dropped. What remains for jansson is a
 * skeleton with the same line numbers, in which each of those holds one index into `arrays`.
 */
#ifndef EVORON_DAEMON_COMMON_INPUT_GEOJSON_COORDINATES_H
#define EVORON_DAEMON_COMMON_INPUT_GEOJSON_COORDINATES_H

#include <stdbool.h>
#include <stddef.h>

#include "daemon/common/values/chart.h"
#include "lib/base/array.h"
#include "lib/base/error.h"

enum {
    COORDINATES_DEPTH_MAX = 64,
    COORDINATES_VALUES_MAX = 2000000,
};

/* How many arrays deep the numbers lie. */
enum extracted_depth {
    DEPTH_FAULTY = -1,
    DEPTH_EMPTY,
    DEPTH_POINT,
    DEPTH_RING,
    DEPTH_POLYGON,
    DEPTH_MULTIPOLYGON,
};

/* Items that lie together in the next list down. */
struct extracted_range {
    size_t first, count;
};

struct extracted_ring {
    struct extracted_range points;
    size_t line;
    bool was_open; /* its first point has been repeated to close it */
};

struct extracted_array {
    enum extracted_depth depth;
    struct extracted_range polygons;
    size_t line;       /* of its start, or of its fault */
    const char *fault; /* where the text stops making sense as coordinates */
};

struct coordinates {
    ARRAY(char) text; /* without a NUL */
    ARRAY(struct extracted_array) arrays;
    ARRAY(struct extracted_range) polygons;
    ARRAY(struct extracted_ring) rings;
    ARRAY(struct chart_point) points; /* unchecked but finite */
};

/* `text` must outlive the coordinates. Free it whether or not this succeeds. */
bool coordinates_extract(struct coordinates *coordinates, const char *text, const char *path,
                         struct error *error);

void coordinates_free(struct coordinates *coordinates);

#endif
