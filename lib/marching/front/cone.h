/*
 * Where a current outruns the vehicle, it can go only within a cone. Steps between neighbours would
 * narrow that cone to the lattice's directions within it, which may be none. Leaps over several
 * nodes fill in the rest.
 */
#ifndef EVORON_LIB_MARCHING_FRONT_CONE_H
#define EVORON_LIB_MARCHING_FRONT_CONE_H

#include "lib/marching/front/state.h"

/* The step in whole nodes that a label's via stands for. */
struct spot leap_step(unsigned via);

void front_offer_leaps(struct front *front, uint32_t node, struct node_label from,
                       struct spot current, float lag);

#endif
