/* Joins polygons that share whole sides, and sends the outline of what they cover. */
#ifndef EVORON_DAEMON_HELPERS_FORECAST_OUTPUT_DISSOLVE_H
#define EVORON_DAEMON_HELPERS_FORECAST_OUTPUT_DISSOLVE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "lib/base/array.h"
#include "lib/base/error.h"

/* Whole numbers, so that the corners which patches share are equal. One is about a centimetre. */
#define PATCH_STEPS_PER_DEGREE 10000000

struct patch_corner {
    int32_t lon, lat;
};

/* Starts as {0}. */
struct dissolver {
    ARRAY(struct patch_side)
    sides; /* those that no second patch has cancelled; the first is unused */
    size_t open_count;
    uint32_t unused_side;
    uint32_t *buckets; /* sides, by the corner at which they start */
    size_t bucket_count;
    ARRAY(uint32_t) parents; /* for each patch, one that it is joined to, or itself */
};

/* The corners run anticlockwise, and the first is not repeated. */
void dissolve_add(struct dissolver *dissolver, const struct patch_corner *corners, size_t count);

/* Also frees it. */
bool dissolve_send(struct dissolver *dissolver, struct error *error);

#endif
