/* Sets the posts along the shore, and links them to each other and to the lattice. */
#ifndef EVORON_LIB_MARCHING_GRID_POSTS_H
#define EVORON_LIB_MARCHING_GRID_POSTS_H

#include <stdbool.h>
#include <stddef.h>

#include "lib/marching/grid/grid.h"

/* Along the `count` sides from `first` on, which form a ring. The lattice must be laid. */
bool grid_post_ring(struct evoron_grid *grid, size_t first, size_t count);

/* Once all posts are set: the links, the proxies, and the means of finding posts. */
bool grid_link_posts(struct evoron_grid *grid);

#endif
