/*
 * Follows a front back from a label to its vehicle. A label's bearing aims between two neighbours.
 * The tracer goes to whichever keeps it nearer the line that the bearings draw, as Bresenham's
 * method does, and notes how far aside that line runs.
 */
#ifndef EVORON_LIB_MARCHING_FRONT_TRACER_H
#define EVORON_LIB_MARCHING_FRONT_TRACER_H

#include <stdbool.h>
#include <stdint.h>

#include "lib/marching/front/labels.h"

struct tracer {
    const struct evoron_grid *grid;
    const struct labels *labels;
    const struct node_label *label;
    uint32_t node;
    struct spot aside; /* from the node to the line: at most one node */
    float least;       /* the cheapest label so far */
    unsigned climbs;   /* steps since that one */
};

/* The vehicle must have a settled label at the node. */
struct tracer tracer_at(const struct evoron_grid *grid, const struct labels *labels, uint32_t node,
                        uint32_t key);

/* Goes back by one edge, link or leap. False at a node that the vehicle goes straight to. */
bool tracer_back(struct tracer *tracer);

/*
 * Goes back by that many nodes at once, from one that the front came to by a step. The caller knows
 * that the shore is further off. False, and it stays, if the line is not nearly straight there.
 */
bool tracer_stride(struct tracer *tracer, unsigned nodes);

#endif
