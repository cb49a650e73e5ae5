/* What a march holds while its fronts spread. */
#ifndef EVORON_LIB_MARCHING_FRONT_STATE_H
#define EVORON_LIB_MARCHING_FRONT_STATE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <evoron/march.h>

#include "lib/marching/front/buckets.h"
#include "lib/marching/front/labels.h"
#include "lib/marching/sea/medium.h"

/* Where the second cheapest vehicle's front goes on. */
enum runners_up {
    RUNNERS_UP_AT_BORDERS, /* far enough over a border to tell where it lies between two nodes */
    RUNNERS_UP_EVERYWHERE,
};

struct front {
    struct medium medium;
    struct labels labels;
    struct buckets queue;
    enum runners_up runners_up;
    const uint16_t *ways; /* the grid's, or those of a part of it */
    const struct evoron_progress *progress;
    size_t settled, expected, next_report; /* in labels */
    struct bucket halts;                   /* the tickets for nodes outside that part */
    bool is_outrun; /* some current on the way was faster than the vehicles */
    bool is_over, lacks_memory;
};

/* The inner loop: settles the labels in the current bucket, and those that join it meanwhile. */
void front_visit_bucket(struct front *front);

#endif
