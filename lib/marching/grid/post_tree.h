/* Finds posts from afar, in a tree of boxes round runs of consecutive posts. */
#ifndef EVORON_LIB_MARCHING_GRID_POST_TREE_H
#define EVORON_LIB_MARCHING_GRID_POST_TREE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "lib/marching/grid/grid.h"

/* A spot on the line of posts, and the post that is nearest along that line. */
struct landing {
    struct spot spot;
    uint32_t post;
};

struct headlands {
    const struct post **items;
    size_t count, capacity;
};

static inline bool post_is_headland(const struct post *post)
{
    return post->seaward_x != 0 || post->seaward_y != 0;
}

bool post_tree_build(struct evoron_grid *grid);

struct landing post_tree_nearest(const struct evoron_grid *grid, struct spot spot);

/* The posts at headlands in a triangle, or just outside it. False when out of memory. */
bool post_tree_headlands(const struct evoron_grid *grid, const struct spot triangle[3],
                         struct headlands *found);

#endif
