#include "lib/marching/grid/access.h"

#include <assert.h>

#include "lib/marching/grid/post_tree.h"
#include "lib/marching/grid/shore.h"

/* A position is rounded, so one within this many metres of the shore is on it, and in the water. */
static const double ON_SHORE = 0.001;

struct berth berth_at(const struct evoron_grid *grid, struct evoron_position position)
{
    struct evoron_point point = evoron_position_to_point(position);
    struct spot spot = grid_spot(grid, point);
    struct berth berth = {.point = point, .spot = spot, .water = spot};
    bool is_water = grid_is_water(grid, spot);
    if (is_water && grid_clears(grid, spot, spot))
        return berth;
    berth.water = post_tree_nearest(grid, spot).spot;
    double doubt = lesser(ON_SHORE / grid->resolution, grid->margin);
    if (is_water)
        berth.crosses_land =
            grid_clears_by(grid, spot, spot, doubt) && !grid_clears_by(grid, spot, berth.water, 0);
    else
        berth.crosses_land = !grid_covers(grid, spot) || grid_clears_by(grid, spot, spot, doubt);
    return berth;
}

/* A finely drawn shore has more posts than are needed, so each square gives an even share. */
static void add_posts(const struct evoron_grid *grid, struct spot water, uint32_t square,
                      size_t *allowance, struct berth_nodes *found)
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

void berth_find_nodes(const struct evoron_grid *grid, const struct berth *berth, int reach,
                      struct berth_nodes *found)
{
    assert(reach <= BERTH_REACH_MAX);
    int column = (int)berth->water.x, row = (int)berth->water.y;
    bool is_offshore = grid->room[grid_square(grid, berth->water)] >= reach;
    size_t allowance = BERTH_POSTS_MAX;
    found->count = 0;
    for (int y = row - reach + 1; y <= row + reach; y++) {
        for (int x = column - reach + 1; x <= column + reach; x++) {
            struct spot spot = {x, y};
            if (!grid_covers(grid, spot))
                continue;
            uint32_t node = grid_square(grid, spot);
            if (is_offshore || (grid->is_wet[node] && grid_clears(grid, berth->water, spot)))
                found->nodes[found->count++] = node;
            if (!is_offshore && x < column + reach && y < row + reach)
                add_posts(grid, berth->water, node, &allowance, found);
        }
    }
    if (found->count > 0)
        return;
    uint32_t post = post_tree_nearest(grid, berth->water).post;
    if (grid_clears(grid, berth->water, grid->posts.items[post].spot))
        found->nodes[found->count++] = grid->lattice_count + post;
}
