/*
 * One vehicle's cell depends only on the water in it, and on the ways by which its rivals come to
 * its border. A march of the whole fleet on the coarse grid shows roughly where those are. The fine
 * march is then kept to a corridor round them, which is about three cells in size for any fleet.
 */
#ifndef EVORON_LIB_MARCHING_CORRIDOR_H
#define EVORON_LIB_MARCHING_CORRIDOR_H

#include <stdbool.h>
#include <stdint.h>

#include "lib/marching/region/ownership.h"
#include "lib/marching/starts.h"

struct corridor {
    uint16_t *ways;        /* from malloc: the grid's inside the corridor, and none outside */
    struct node_span span; /* the box round it */
    size_t size;           /* in nodes */
};

/* From the labels of the coarse march. False when out of memory. */
bool corridor_lay(struct corridor *corridor, const struct evoron_grid *grid,
                  const struct labels *coarse_labels, const struct vehicle_start *starts,
                  uint32_t key);

#endif
