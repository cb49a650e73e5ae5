#include "lib/marching/grid/shore.h"

#include <assert.h>

/* How far a walk steps past the edge of a square, in nodes. Squares list sides from further off. */
static const double OVERSTEP = 1e-6;

static bool is_near(struct spot a, struct spot b, struct spot spot, double margin)
{
    return spot_gap_squared(spot_nearest_on(a, b, spot), spot) < margin * margin;
}

/* Whether two offsets from a line, each times the length of `way`, are on one side and far off. */
static bool is_aside(double first, double second, struct spot way, double margin)
{
    return first * second > 0 &&
           lesser(first * first, second * second) >= margin * margin * spot_dot(way, way);
}

bool shore_side_blocks(const struct shore_side *side, struct spot a, struct spot b, double margin)
{
    struct spot leg = spot_from(a, b), shore = spot_from(side->from, side->to);
    double a_off = spot_cross(shore, spot_from(side->from, a));
    double b_off = spot_cross(shore, spot_from(side->from, b));
    if (is_aside(a_off, b_off, shore, margin))
        return false;
    double from_off = spot_cross(leg, spot_from(a, side->from));
    double to_off = spot_cross(leg, spot_from(a, side->to));
    if (is_aside(from_off, to_off, leg, margin))
        return false;
    return (a_off * b_off < 0 && from_off * to_off < 0) || is_near(a, b, side->from, margin) ||
           is_near(a, b, side->to, margin) || is_near(side->from, side->to, a, margin) ||
           is_near(side->from, side->to, b, margin);
}

static bool square_blocks(const struct evoron_grid *grid, uint32_t square, struct spot a,
                          struct spot b, double margin)
{
    struct lists_range sides = lists_at(&grid->sides_by_square, square);
    for (size_t i = 0; i < sides.count; i++)
        if (shore_side_blocks(&grid->sides.items[sides.values[i]], a, b, margin))
            return true;
    return false;
}

/* The share of a leg at which it leaves the squares within `reach` of `square`, along one axis. */
static double exit_share(double start, double per_node, uint32_t square, int reach)
{
    if (isinf(per_node))
        return INFINITY;
    double wall = per_node > 0 ? square + (reach + 1 + OVERSTEP) : square - (reach + OVERSTEP);
    return (wall - start) * per_node;
}

/* Walks along the leg, in strides as long as the room round it allows. */
bool grid_clears_by(const struct evoron_grid *grid, struct spot a, struct spot b, double margin)
{
    assert(grid_covers(grid, a) && grid_covers(grid, b) && margin <= grid->margin);
    struct spot way = spot_from(a, b), per_node = {1 / way.x, 1 / way.y};
    for (double share = 0; share < 1;) {
        struct spot spot = spot_along(a, way, share);
        uint32_t square = grid_square(grid, spot);
        int room = grid->room[square], reach = room > 0 ? room - 1 : 0;
        if (room == 0 && square_blocks(grid, square, a, b, margin))
            return false;
        share = lesser(exit_share(a.x, per_node.x, (uint32_t)spot.x, reach),
                       exit_share(a.y, per_node.y, (uint32_t)spot.y, reach));
    }
    return true;
}

/* Counts the crossings of the shore on the way west, up to a square that is all wet or all dry. */
bool grid_is_water(const struct evoron_grid *grid, struct spot spot)
{
    if (!grid_covers(grid, spot))
        return false;
    bool is_other = false;
    uint32_t square = grid_square(grid, spot);
    for (uint32_t column = (uint32_t)spot.x; grid->room[square] == 0; square--, column--) {
        struct lists_range sides = lists_at(&grid->sides_by_square, square);
        for (size_t i = 0; i < sides.count; i++) {
            double x;
            if (shore_side_meets(&grid->sides.items[sides.values[i]], spot.y, &x) &&
                (uint32_t)x == column && x < spot.x)
                is_other = !is_other;
        }
    }
    return grid->is_wet[square] != is_other;
}

double grid_land_on_edge(const struct evoron_grid *grid, uint32_t node, unsigned direction)
{
    assert(direction == EAST || direction == NORTH);
    struct spot start = grid_node_spot(grid, node);
    struct spot way = direction_step(direction);
    double first = grid->is_wet[node] ? 1 : 0;
    double last = grid->is_wet[grid_step(grid, node, direction)] ? 0 : 1;
    struct lists_range sides = lists_at(&grid->sides_by_square, node);
    for (size_t i = 0; i < sides.count; i++) {
        const struct shore_side *side = &grid->sides.items[sides.values[i]];
        struct spot from = spot_from(start, side->from), to = spot_from(start, side->to);
        double from_off = spot_cross(way, from), to_off = spot_cross(way, to);
        if ((from_off > 0) == (to_off > 0))
            continue;
        double share = spot_dot(way, spot_between(from, to, from_off / (from_off - to_off)));
        if (share >= 0 && share <= 1) {
            first = lesser(first, share);
            last = greater(last, share);
        }
    }
    return (first + last) / 2;
}
