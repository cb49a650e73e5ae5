/* Inside a region, for the calls that fill one. */
#ifndef EVORON_LIB_MARCHING_REGION_REGION_H
#define EVORON_LIB_MARCHING_REGION_REGION_H

#include <stdbool.h>

#include <evoron/region.h>

#include "lib/base/array.h"
#include "lib/marching/region/border.h"

/* A ring as it was traced. */
struct contour {
    size_t first, count; /* among the points */
    double area;         /* below 0 for a hole */
    size_t outer;        /* the contour itself, or the one that it is a hole in */
};

struct evoron_region {
    ARRAY(struct evoron_ring) rings;
    ARRAY(struct evoron_frontier) borders;
    uint32_t shadowed_by;

    ARRAY(struct evoron_point) points;
    ARRAY(struct contour) contours;
    ARRAY(struct border_mark) marks; /* of the contour in hand */
    ARRAY(bool)
    passed; /* by the vehicle's ends of runs: whether a contour has passed that west end */
};

/* These return false when out of memory. */

void region_clear(struct evoron_region *region);
bool region_add_border(struct evoron_region *region, uint32_t neighbour, double length);

/* Adds the contours round the vehicle's nodes, and the borders along them. */
bool region_trace(struct evoron_region *region, const struct ownership *ownership, uint32_t key);

/* Turns the contours into rings. */
bool region_nest(struct evoron_region *region);

#endif
