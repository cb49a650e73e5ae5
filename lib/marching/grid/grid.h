/*
 * Inside a grid. The march runs over two kinds of nodes:
 *
 *     ·───·───·───·     · The lattice. Each node has an edge to each of its eight neighbours,
 *     │ ╳ │ ╳ │           unless the shore cuts it.
 *     ·───·───·  o▒▒
 *     │ ╳ │    o▒▒▒▒    o Posts, which stand in the water just off the shore: at each of its
 *     ·───·  o▒▒▒▒▒▒      corners, and at most a node apart. Links join each post to the next, and
 *                         to the lattice nodes that it can see.
 *
 * So a front turns a headland at its very tip, and passes a channel in which no lattice node lies.
 * Lattice nodes are numbered by row, and posts after them. A square has the number of the node at
 * its south-west corner.
 */
#ifndef EVORON_LIB_MARCHING_GRID_GRID_H
#define EVORON_LIB_MARCHING_GRID_GRID_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <evoron/grid.h>

#include "lib/base/array.h"
#include "lib/marching/tools/lists.h"
#include "lib/marching/tools/spot.h"

/* Directions run counter-clockwise from east, so the even ones lie along the axes. */
enum { DIRECTIONS = 8, EAST = 0, NORTH_EAST = 1, NORTH = 2, NORTH_WEST = 3, WEST = 4 };
static const int DIRECTION_X[DIRECTIONS] = {1, 1, 0, -1, -1, -1, 0, 1};
static const int DIRECTION_Y[DIRECTIONS] = {0, 1, 1, 1, 0, -1, -1, -1};

/* Rows and columns of dry nodes round the water, which spare its neighbours a test of bounds. */
enum { GRID_PADDING = 3 };

/* The coarse copy of a grid has every sixth of its rows and columns. */
enum { GRID_COARSENING = 6 };

/* A node's ways have a bit for each direction in which its edge is whole, and one for links. */
enum { WAYS_EDGES = 0xff, WAYS_LINKED = 0x100 };

/* A straight piece of shore, with the water on its left. */
struct shore_side {
    struct spot from, to;
};

struct post {
    struct spot spot;
    float seaward_x, seaward_y; /* away from the corner at which it stands; else 0 */
    uint32_t next;              /* the post along the shore that it is linked to, or itself */
};

struct spot_box {
    struct spot min, max;
};

struct evoron_grid {
    double resolution;
    struct spot shift; /* the grid's corner, in whole nodes from the plane's origin */
    uint32_t columns, rows, lattice_count;
    size_t wet_count;
    int32_t strides[DIRECTIONS]; /* from a node's number to its neighbours' */
    double standoff, margin;     /* how far from the shore posts stand, and legs must stay */

    uint8_t *is_wet; /* by node; not within the margin of the shore */
    uint16_t *ways;  /* by node, posts included: see WAYS_EDGES */
    uint8_t *room;   /* by square: how many squares away the nearest with a side is, at most 255 */

    ARRAY(struct shore_side) sides;
    ARRAY(struct post) posts;

    struct lists sides_by_square; /* those that come within the margin of it */
    struct lists posts_by_square;
    struct lists links;   /* by node, posts included: the nodes at their other ends */
    struct lists proxies; /* by lattice node without edges, beside the shore: the nearest post */

    struct spot_box *post_boxes; /* a binary tree, with its root at 1 */
    size_t first_leaf;

    bool is_coarse_copy;
    struct evoron_grid *coarse; /* the same water with few nodes, or NULL if this has few */
};

/* The steps of making a grid, in lattice.c and posts.c. Each is false when out of memory. */

/* From the grid's sides: which nodes are wet, their edges, and each square's sides and room. */
bool grid_lay_lattice(struct evoron_grid *grid);

/* Along the `count` sides from `first` on, which form a ring. The lattice must be laid. */
bool grid_post_ring(struct evoron_grid *grid, size_t first, size_t count);

/* Once all posts are set: the links, the proxies, and the means of finding posts. */
bool grid_link_posts(struct evoron_grid *grid);

static inline unsigned direction_opposite(unsigned direction)
{
    return direction ^ WEST;
}

static inline struct spot direction_step(unsigned direction)
{
    return (struct spot){DIRECTION_X[direction], DIRECTION_Y[direction]};
}

static inline uint32_t grid_step(const struct evoron_grid *grid, uint32_t node, unsigned direction)
{
    return node + (uint32_t)grid->strides[direction];
}

static inline bool grid_is_open(const struct evoron_grid *grid, uint32_t node, unsigned direction)
{
    return grid->ways[node] >> direction & 1;
}

static inline size_t grid_node_count(const struct evoron_grid *grid)
{
    return grid->lattice_count + grid->posts.count;
}

static inline struct spot grid_node_spot(const struct evoron_grid *grid, uint32_t node)
{
    if (node >= grid->lattice_count)
        return grid->posts.items[node - grid->lattice_count].spot;
    uint32_t row = node / grid->columns;
    return (struct spot){node - row * grid->columns, row};
}

/* Whether the spot's square, and the eight round it, are on the grid. All water is. */
static inline bool grid_covers(const struct evoron_grid *grid, struct spot spot)
{
    return spot.x >= 1 && spot.y >= 1 && spot.x < grid->columns - 2 && spot.y < grid->rows - 2;
}

static inline uint32_t grid_square(const struct evoron_grid *grid, struct spot spot)
{
    return (uint32_t)spot.y * grid->columns + (uint32_t)spot.x;
}

static inline uint32_t grid_nearest_node(const struct evoron_grid *grid, struct spot spot)
{
    return grid_square(grid, (struct spot){spot.x + 0.5, spot.y + 0.5});
}

static inline struct spot grid_spot(const struct evoron_grid *grid, struct evoron_point point)
{
    return (struct spot){point.east / grid->resolution - grid->shift.x,
                         point.north / grid->resolution - grid->shift.y};
}

static inline struct evoron_point grid_point(const struct evoron_grid *grid, struct spot spot)
{
    return (struct evoron_point){(spot.x + grid->shift.x) * grid->resolution,
                                 (spot.y + grid->shift.y) * grid->resolution};
}

#endif
