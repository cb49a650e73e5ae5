/* The fleet as a march sees it. */
#ifndef EVORON_LIB_MARCHING_STARTS_H
#define EVORON_LIB_MARCHING_STARTS_H

#include <stddef.h>
#include <stdint.h>

#include "lib/marching/grid/access.h"

/* A vehicle, and its place in the queue of those on its spot. Only a head has a front. */
struct vehicle_start {
    struct evoron_position position;
    struct access access;
    uint32_t head, ahead, behind; /* the last two may be EVORON_NO_KEY */
    uint32_t northward;           /* the next key from south to north, in a circle */
};

/* By key, from malloc. NULL when out of memory. */
struct vehicle_start *starts_create(const struct evoron_grid *grid,
                                    const struct evoron_position *positions, size_t count);

#endif
