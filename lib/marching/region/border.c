#include "lib/marching/region/border.h"

#include "lib/marching/grid/shore.h"
#include "lib/marching/tools/lanes.h"

/* A point stays this share of its edge away from the nodes, so that rings never touch. */
static const double NODE_CLEARANCE = 0.001;

/* How much more the holder of the next node pays at this one than its own holder; or NAN. */
ALWAYS_INLINE double lead_at(const struct holdings *holdings, uint32_t node, unsigned direction)
{
    const struct evoron_grid *grid = holdings->grid;
    uint32_t next = grid_step(grid, node, direction);
    const struct node_label *holder = holdings_label(holdings, node);
    const struct node_label *rival = holdings_label(holdings, next);
    if (!holder->tag || !rival->tag)
        return NAN;
    const struct node_label *here = labels_settled(&holdings->labels, node, label_key(rival));
    if (here)
        return here->cost - holder->cost;

    /* The rival's front stopped short of the node, so its trend is carried on. */
    const struct node_label *beyond =
        labels_settled(&holdings->labels, grid_step(grid, next, direction), label_key(rival));
    if (!beyond || !grid_is_open(grid, next, direction))
        return NAN;
    return greater(0, 2.0 * rival->cost - beyond->cost - holder->cost);
}

/* On an edge to the east or north: where the two costs meet, or else within the land. */
ALWAYS_INLINE double border_share(const struct holdings *holdings, uint32_t node,
                                  unsigned direction)
{
    const struct evoron_grid *grid = holdings->grid;
    if (!grid_is_open(grid, node, direction))
        return grid_land_on_edge(grid, node, direction);
    double here = lead_at(holdings, node, direction);
    double there =
        lead_at(holdings, grid_step(grid, node, direction), direction_opposite(direction));
    return here + there > 0 ? here / (here + there) : 0.5;
}

ALWAYS_INLINE struct spot border_spot(const struct holdings *holdings, struct crossing edge)
{
    double share = border_share(holdings, edge.node, edge.direction);
    return spot_along(grid_node_spot(holdings->grid, edge.node), direction_step(edge.direction),
                      greater(NODE_CLEARANCE, lesser(share, 1 - NODE_CLEARANCE)));
}

void border_place_marks(const struct holdings *holdings, struct waymark *marks, size_t count)
{
    for (size_t i = 0; i < count; i++)
        marks[i].spot = border_spot(holdings, marks[i].edge);
}

struct spot border_junction(const struct holdings *holdings, uint32_t square)
{
    struct spot sum = {0};
    double count = 0;
    uint32_t node = square;
    for (unsigned direction = EAST; direction < DIRECTIONS; direction += 2) {
        uint32_t next = grid_step(holdings->grid, node, direction);
        if (holdings_holder(holdings, node) != holdings_holder(holdings, next)) {
            struct crossing edge = {node, direction};
            sum = spot_along(sum, border_spot(holdings, crossing_forward(holdings->grid, edge)), 1);
            count++;
        }
        node = next;
    }
    return (struct spot){sum.x / count, sum.y / count};
}
