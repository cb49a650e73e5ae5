/*
 * What happens where the current outruns the vehicle, which takes a top speed. The vehicle
 * can then go only within a cone of directions round the current:
 *
 *                     ╱
 *     vehicle  ·  ════▶ current
 *                     ╲
 *
 * - A leg outside the cone has a *shortfall*: the speed that it lacks (lib/drive.h).
 * - One reading of the current does not tell whether a step is possible, since a slight change can
 *   close the cone on it. So once a front has been outrun, it follows each step (here).
 *   A powered drive, whose steps take longer to work out, does so only near the cone's edge.
 * - Steps between neighbours would narrow the cone to the lattice's directions within it, which may
 *   be none. So the front also *leaps* over several nodes, along the cone's edges (here).
 * - For the same reason, a vehicle and a place are joined to nodes from further off (here).
 * - Leaps still fall short of the edges by a few degrees. So the edges of the first cone get
 *   straight legs from the vehicle (here), and so does a place that no front reaches (reach.c,
 *   owner.c).
 * - A route along an edge may have a leg just outside it, which a detour replaces (route/mend.c).
 * - Reach hangs on details that a coarse grid lacks, so that grid is then no guide (guide.c).
 * - A vehicle cannot wait for a fairer tide, so it may lose here and win further on (starts.h).
 * - The short legs that join a place to the water are never forbidden (sea/medium.h).
 */
#ifndef EVORON_LIB_MARCHING_FRONT_CONE_H
#define EVORON_LIB_MARCHING_FRONT_CONE_H

#include "lib/marching/front/state.h"
#include "lib/marching/front/stencil.h"
#include "lib/marching/grid/access.h"

/* A current may be this many times as strong as one reading says, within a step. */
#define CONE_MARGIN 1.1

/* As access_find_nodes(), but from further off if the current there outruns a vehicle. */
void cone_find_nodes(struct medium *medium, const struct access *access, int reach,
                     struct access_nodes *found);

static inline bool cone_holds(const struct medium *medium, struct spot current, struct spot step)
{
    double aside = spot_cross(current, step) / medium->drive->top;
    return spot_dot(current, step) > 0 && aside * aside < spot_dot(step, step);
}

/* Whether a slightly stronger current would forbid the step. */
static inline bool cone_is_tight(const struct medium *medium, struct spot current, struct spot step)
{
    struct spot stronger = spot_scaled(current, CONE_MARGIN);
    return medium_outruns(medium, stronger) && !cone_holds(medium, stronger, step);
}

/*
 * The best approach to a node whose last leg can really be sailed, at what it really costs. The
 * steps are those through `current`, which was read at one place and time.
 */
struct approach cone_approach(struct medium *medium, struct spot node, struct surroundings around,
                              const struct steps *steps, struct spot current);

/* The step in whole nodes that a label's via stands for. */
struct spot leap_step(unsigned via);

void front_offer_leaps(struct front *front, uint32_t node, struct node_label from,
                       struct spot current, float lag);

/* Offers straight legs along the edges of a vehicle's first cone, if it has one. */
void front_offer_edges(struct front *front, uint32_t key, struct spot start, struct effort before);

#endif
