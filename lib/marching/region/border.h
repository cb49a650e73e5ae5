/*
 * Where the borders between owners run. Every point is worked out from its edge or square alone,
 * so the cells on both sides get the same.
 */
#ifndef EVORON_LIB_MARCHING_REGION_BORDER_H
#define EVORON_LIB_MARCHING_REGION_BORDER_H

#include "lib/marching/region/ownership.h"

/* An edge between the nodes of two owners, along an axis. */
struct crossing {
    uint32_t node;
    unsigned direction;
};

/* Where a contour crosses an edge, and the square that it then enters. */
struct border_mark {
    struct crossing edge; /* from crossing_forward() */
    uint32_t neighbour;   /* the owner across open water; or EVORON_NO_KEY */
    uint32_t square;
    bool has_junction; /* three owners meet in the square */
    struct spot spot;
};

/* The same edge, pointing east or north. */
static inline struct crossing crossing_forward(const struct evoron_grid *grid, struct crossing edge)
{
    struct crossing reversed = {grid_step(grid, edge.node, edge.direction),
                                direction_opposite(edge.direction)};
    return edge.direction < WEST ? edge : reversed;
}

/* Sets the spot of each mark. */
void border_place_marks(const struct ownership *ownership, struct border_mark *marks, size_t count);

struct spot border_junction(const struct ownership *ownership, uint32_t square);

#endif
