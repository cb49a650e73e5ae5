/*
 * Under the time metric, a step against the current can take long, and the current changes
 * meanwhile. An approach holds only if its current was read at about the middle of its last leg.
 */
#ifndef EVORON_LIB_MARCHING_FRONT_TIMING_H
#define EVORON_LIB_MARCHING_FRONT_TIMING_H

#include "lib/marching/front/stencil.h"

/* How far apart the two times may be, in the time of a step through slack water. */
#define TIMING_TOLERANCE 0.75F

static inline bool timing_fits(struct approach approach, float reading)
{
    return fabsf(approach.cost - approach.duration / 2 - reading) <= TIMING_TOLERANCE;
}

/* Finds an approach that fits, given one that does not, and the time of its reading. */
struct approach timing_mend(struct medium *medium, struct spot node,
                            const struct surroundings *around, struct approach misfit,
                            float reading);

#endif
