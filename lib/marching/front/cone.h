/*
 * What happens where the current outruns the vehicle, which only the time metric allows. The
 * vehicle can then go only within a cone of directions round the current:
 *
 *                     ╱
 *     vehicle  ·  ════▶ current
 *                     ╲
 *
 * - A leg outside the cone has a *shortfall*: the speed that it lacks (sea/medium.h).
 * - Steps between neighbours would narrow the cone to the lattice's directions within it, which may
 *   be none. So the front also *leaps* over several nodes, along the cone's edges (here).
 * - For the same reason, a vehicle and a place are joined to nodes from further off (here).
 * - A front still falls a little short of the edges. So a place that it misses is tried by one
 *   straight leg from the vehicle (solo.c, owner.c).
 * - A route along an edge may have a leg just outside it, which a detour replaces (route/mend.c).
 * - Reach hangs on details that a coarse grid lacks, so that grid is then no guide (march.c).
 */
#ifndef EVORON_LIB_MARCHING_FRONT_CONE_H
#define EVORON_LIB_MARCHING_FRONT_CONE_H

#include "lib/marching/front/state.h"
#include "lib/marching/grid/access.h"

/* As access_find_nodes(), but from as far off as may be if the current there outruns a vehicle. */
void cone_find_nodes(struct medium *medium, const struct access *access, int reach,
                     struct access_nodes *found);

/* The step in whole nodes that a label's via stands for. */
struct spot leap_step(unsigned via);

void front_offer_leaps(struct front *front, uint32_t node, struct node_label from,
                       struct spot current, float lag);

#endif
