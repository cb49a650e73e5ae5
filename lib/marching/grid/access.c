#include "lib/marching/grid/access.h"

#include <assert.h>

#include "lib/marching/grid/post_tree.h"
#include "lib/marching/grid/shore.h"

/* A position is rounded, so one within this many metres of the shore is on it, and in the water. */
static const double ON_SHORE = 0.001;

struct access access_at(const struct evoron_grid *grid, struct evoron_position position)
{
    struct evoron_point point = evoron_position_to_point(position);
    struct spot spot = grid_spot(grid, point);
    struct access access = {.point = point, .spot = spot, .water = spot};
    bool is_water = grid_is_water(grid, spot);
    if (is_water && grid_clears(grid, spot, spot))
        return access;
    access.water = post_tree_nearest(grid, spot).spot;
    double doubt = lesser(ON_SHORE / grid->resolution, grid->margin);
    if (is_water)
        access.crosses_land =
            grid_clears_by(grid, spot, spot, doubt) && !grid_clears_by(grid, spot, access.water, 0);
    else
        access.crosses_land = !grid_covers(grid, spot) || grid_clears_by(grid, spot, spot, doubt);
    return access;
}

/* A finely drawn shore has more posts than are needed, so each square gives an even share. */
static void add_posts(const struct evoron_grid *grid, struct spot water, uint32_t square,
                      size_t *allowance, struct access_nodes *found)
{
    enum { POSTS_PER_SQUARE = 4 };
    struct lists_range posts = lists_at(&grid->posts_by_square, square);
    size_t stride = posts.count / (POSTS_PER_SQUARE + 1) + 1;
    for (size_t i = 0; *allowance > 0 && i < posts.count; i += stride) {
        if (grid_clears(grid, water, grid->posts.items[posts.values[i]].spot)) {
            found->nodes[found->count++] = grid->lattice_count + posts.values[i];
            --*allowance;
        }
    }
}

void access_find_nodes(const struct evoron_grid *grid, const struct access *access, int reach,
                       struct access_nodes *found)
{
    assert(reach <= ACCESS_REACH_MAX);
    int column = (int)access->water.x, row = (int)access->water.y;
    bool is_offshore = grid->room[grid_square(grid, access->water)] >= reach;
    size_t allowance = ACCESS_POSTS_MAX;
    found->count = 0;
    for (int y = row - reach + 1; y <= row + reach; y++) {
        for (int x = column - reach + 1; x <= column + reach; x++) {
            struct spot spot = {x, y};
            if (!grid_covers(grid, spot))
                continue;
            uint32_t node = grid_square(grid, spot);
            if (is_offshore || (grid->is_wet[node] && grid_clears(grid, access->water, spot)))
                found->nodes[found->count++] = node;
            if (!is_offshore && x < column + reach && y < row + reach)
                add_posts(grid, access->water, node, &allowance, found);
        }
    }
    if (found->count > 0)
        return;
    uint32_t post = post_tree_nearest(grid, access->water).post;
    if (grid_clears(grid, access->water, grid->posts.items[post].spot))
        found->nodes[found->count++] = grid->lattice_count + post;
}
