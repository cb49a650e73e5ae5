/* Lays the lattice over the shore. */
#include <stdlib.h>
#include <string.h>

#include "lib/marching/grid/shore.h"

/* Squares list the sides within this many nodes beyond the margin, to allow for rounding. */
static const double SLACK = 1e-4;

static double x_at(const struct shore_side *side, double y)
{
    double share = (y - side->from.y) / (side->to.y - side->from.y);
    return side->from.x + greater(0, lesser(share, 1)) * (side->to.x - side->from.x);
}

static void list_side(struct evoron_grid *grid, uint32_t index, struct lists_draft *draft)
{
    const struct shore_side *side = &grid->sides.items[index];
    double reach = grid->margin + SLACK;
    uint32_t last_row = (uint32_t)(greater(side->from.y, side->to.y) + reach);
    for (uint32_t row = (uint32_t)(lesser(side->from.y, side->to.y) - reach); row <= last_row;
         row++) {
        bool is_level = side->from.y == side->to.y;
        double a = is_level ? side->from.x : x_at(side, row - reach);
        double b = is_level ? side->to.x : x_at(side, row + 1 + reach);
        uint32_t last = (uint32_t)(greater(a, b) + reach);
        for (uint32_t column = (uint32_t)(lesser(a, b) - reach); column <= last; column++) {
            lists_add(draft, row * grid->columns + column, index);
            grid->room[row * grid->columns + column] = 0;
        }
    }
}

static bool list_sides(struct evoron_grid *grid)
{
    struct lists_draft draft = {0};
    memset(grid->room, UINT8_MAX, grid->lattice_count);
    for (uint32_t i = 0; i < grid->sides.count; i++)
        list_side(grid, i, &draft);
    return lists_build(&grid->sides_by_square, &draft, grid->lattice_count);
}

/* Marks the first node past each crossing of a row, and then runs along the rows. */
static void flood(struct evoron_grid *grid)
{
    for (size_t i = 0; i < grid->sides.count; i++) {
        const struct shore_side *side = &grid->sides.items[i];
        uint32_t last = (uint32_t)greater(side->from.y, side->to.y);
        for (uint32_t row = (uint32_t)lesser(side->from.y, side->to.y); row <= last; row++) {
            double x;
            if (shore_side_meets(side, row, &x))
                grid->is_wet[row * grid->columns + (uint32_t)x + 1] ^= 1;
        }
    }
    uint8_t *is_wet = grid->is_wet, state = 0;
    uint16_t *ways = grid->ways;
    size_t wet_count = 0;
    for (size_t node = 0, count = grid->lattice_count; node < count; node++) {
        state ^= is_wet[node];
        is_wet[node] = state;
        ways[node] = state ? WAYS_EDGES : 0;
        wet_count += state;
    }
    grid->wet_count = wet_count;
}

static void cut_edge(struct evoron_grid *grid, const struct shore_side *side, uint32_t node,
                     unsigned direction)
{
    uint32_t other = grid_step(grid, node, direction);
    unsigned back = direction_opposite(direction);
    if (grid_is_open(grid, node, direction) && grid_is_open(grid, other, back) &&
        !shore_side_blocks(side, grid_node_spot(grid, node), grid_node_spot(grid, other),
                           grid->margin))
        return;
    grid->ways[node] &= (uint16_t) ~(1U << direction);
    grid->ways[other] &= (uint16_t) ~(1U << back);
}

/* A side that cuts an edge is listed in the squares on both sides of it, so one of them will do. */
static void cut_square(struct evoron_grid *grid, uint32_t square)
{
    struct lists_range sides = lists_at(&grid->sides_by_square, square);
    struct spot corner = grid_node_spot(grid, square);
    for (size_t i = 0; i < sides.count; i++) {
        const struct shore_side *side = &grid->sides.items[sides.values[i]];
        cut_edge(grid, side, square, EAST);
        cut_edge(grid, side, square, NORTH);
        cut_edge(grid, side, square, NORTH_EAST);
        cut_edge(grid, side, square + 1, NORTH_WEST);
        if (grid->is_wet[square] && shore_side_blocks(side, corner, corner, grid->margin)) {
            grid->is_wet[square] = false;
            grid->wet_count--;
        }
    }
}

static unsigned least(unsigned a, unsigned b)
{
    return a < b ? a : b;
}

/* One of the two sweeps that find chessboard distances. The grid's rim keeps what it has. */
static void spread_room(struct evoron_grid *grid, ptrdiff_t sense)
{
    ptrdiff_t columns = (ptrdiff_t)grid->columns, rows = (ptrdiff_t)grid->rows;
    for (ptrdiff_t i = 1; i < rows - 1; i++) {
        uint8_t *room = grid->room + (sense > 0 ? i : rows - 1 - i) * columns;
        const uint8_t *behind = room - sense * columns;
        unsigned last = UINT8_MAX;
        for (ptrdiff_t x = sense > 0 ? 1 : columns - 2; x > 0 && x < columns - 1; x += sense) {
            unsigned across = least(least(behind[x - 1], behind[x + 1]), behind[x]);
            last = least(least(across + 1, room[x]), last + 1);
            room[x] = (uint8_t)last;
        }
    }
}

bool grid_lay_lattice(struct evoron_grid *grid)
{
    grid->is_wet = calloc(grid->lattice_count, 1);
    grid->ways = malloc(grid->lattice_count * sizeof *grid->ways);
    grid->room = malloc(grid->lattice_count);
    if (!grid->is_wet || !grid->ways || !grid->room || !list_sides(grid))
        return false;
    flood(grid);
    for (uint32_t square = 0; square < grid->lattice_count; square++)
        if (grid->room[square] == 0)
            cut_square(grid, square);
    spread_room(grid, 1);
    spread_room(grid, -1);
    return true;
}
