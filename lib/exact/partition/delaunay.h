/*
 * A Delaunay triangulation with the conics of a lift (conic.h) for circles. Its edges, three for
 * each site at most, include every pair of neighbours.
 */
#ifndef EVORON_LIB_EXACT_PARTITION_DELAUNAY_H
#define EVORON_LIB_EXACT_PARTITION_DELAUNAY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "lib/exact/predicates/site.h"

/* Site i is joined to those in adjacent[starts[i]] up to, but not including, starts[i + 1]. */
struct delaunay {
    uint32_t *starts;
    uint32_t *adjacent; /* indices of sites, counter-clockwise */
};

/*
 * The sites must be distinct and sorted by y, then x; for a lift of 0, their y must be distinct.
 * Returns false when out of memory, with nothing to free.
 */
bool delaunay_build(struct delaunay *delaunay, double lift, const struct site *sites, size_t count);

void delaunay_free(struct delaunay *delaunay);

#endif
