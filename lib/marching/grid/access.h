/* How a vehicle or a place, which may be anywhere, is joined to the nodes of a grid. */
#ifndef EVORON_LIB_MARCHING_GRID_ACCESS_H
#define EVORON_LIB_MARCHING_GRID_ACCESS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "lib/marching/grid/grid.h"

struct access {
    struct evoron_point point; /* as given */
    struct spot spot;
    struct spot water; /* the spot itself if that is clear of the shore, or the nearest that is */
    bool crosses_land; /* on the way from one to the other */
};

enum { ACCESS_REACH_MAX = 16, ACCESS_POSTS_MAX = 256 };

struct access_nodes {
    uint32_t nodes[4 * ACCESS_REACH_MAX * ACCESS_REACH_MAX + ACCESS_POSTS_MAX + 1];
    size_t count;
};

struct access access_at(const struct evoron_grid *grid, struct evoron_position position);

/* The nodes in sight of the access's water, up to `reach` rows and columns away. */
void access_find_nodes(const struct evoron_grid *grid, const struct access *access, int reach,
                       struct access_nodes *found);

#endif
