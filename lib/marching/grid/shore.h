/* Questions about the true shore, answered from the few sides near the place in question. */
#ifndef EVORON_LIB_MARCHING_GRID_SHORE_H
#define EVORON_LIB_MARCHING_GRID_SHORE_H

#include <stdbool.h>

#include "lib/base/ring.h"
#include "lib/marching/grid/grid.h"

/* Whether the side crosses the leg from `a` to `b`, or comes within `margin` of it. */
bool shore_side_blocks(const struct shore_side *side, struct spot a, struct spot b, double margin);

/* Whether no side does. The grid must cover both ends, and the margin be at most the grid's. */
bool grid_clears_by(const struct evoron_grid *grid, struct spot a, struct spot b, double margin);

static inline bool grid_clears(const struct evoron_grid *grid, struct spot a, struct spot b)
{
    return grid_clears_by(grid, a, b, grid->margin);
}

bool grid_is_water(const struct evoron_grid *grid, struct spot spot);

/* Where the land lies on a cut edge: the middle of it, as a share of the way along the edge. */
double grid_land_on_edge(const struct evoron_grid *grid, uint32_t node, unsigned direction);

/* Where a side that spans the height `y` meets it. Each end counts as just below its height. */
static inline bool shore_side_meets(const struct shore_side *side, double y, double *x)
{
    return ring_side_crosses((struct evoron_point){side->from.x, side->from.y},
                             (struct evoron_point){side->to.x, side->to.y}, y, x);
}

/* Whether a leg is on the grid, and clear of the shore. */
static inline bool grid_has_leg(const struct evoron_grid *grid, struct spot from, struct spot to)
{
    return grid_covers(grid, from) && grid_covers(grid, to) && grid_clears(grid, from, to);
}

#endif
