#include "lib/marching/region/border.h"

#include "lib/marching/grid/shore.h"
#include "lib/marching/tools/lanes.h"

/* A point stays this share of its edge away from the nodes, so that rings never touch. */
static const double NODE_CLEARANCE = 0.001;

/* How much more the owner of the next node pays at this one than its own owner; or NAN. */
ALWAYS_INLINE double lead_at(const struct ownership *ownership, uint32_t node, unsigned direction)
{
    const struct evoron_grid *grid = ownership->grid;
    uint32_t next = grid_step(grid, node, direction);
    const struct node_label *owner = ownership_label(ownership, node);
    const struct node_label *rival = ownership_label(ownership, next);
    if (!owner->tag || !rival->tag)
        return NAN;
    const struct node_label *here = labels_settled(&ownership->labels, node, label_key(rival));
    if (here)
        return ownership_price(ownership, here) - ownership_price(ownership, owner);

    /* The rival's front stopped short of the node, so its trend is carried on. */
    const struct node_label *beyond =
        labels_settled(&ownership->labels, grid_step(grid, next, direction), label_key(rival));
    if (!beyond || !grid_is_open(grid, next, direction))
        return NAN;
    return greater(0, 2 * ownership_price(ownership, rival) - ownership_price(ownership, beyond) -
                          ownership_price(ownership, owner));
}

/* On an edge to the east or north: where the two costs meet, or else within the land. */
ALWAYS_INLINE double border_share(const struct ownership *ownership, uint32_t node,
                                  unsigned direction)
{
    const struct evoron_grid *grid = ownership->grid;
    if (!grid_is_open(grid, node, direction))
        return grid_land_on_edge(grid, node, direction);
    double here = lead_at(ownership, node, direction);
    double there =
        lead_at(ownership, grid_step(grid, node, direction), direction_opposite(direction));
    return here + there > 0 ? here / (here + there) : 0.5;
}

ALWAYS_INLINE struct spot border_spot(const struct ownership *ownership, struct crossing edge)
{
    double share = border_share(ownership, edge.node, edge.direction);
    return spot_along(grid_node_spot(ownership->grid, edge.node), direction_step(edge.direction),
                      greater(NODE_CLEARANCE, lesser(share, 1 - NODE_CLEARANCE)));
}

void border_place_marks(const struct ownership *ownership, struct border_mark *marks, size_t count)
{
    for (size_t i = 0; i < count; i++)
        marks[i].spot = border_spot(ownership, marks[i].edge);
}

struct spot border_junction(const struct ownership *ownership, uint32_t square)
{
    struct spot sum = {0};
    double count = 0;
    uint32_t node = square;
    for (unsigned direction = EAST; direction < DIRECTIONS; direction += 2) {
        uint32_t next = grid_step(ownership->grid, node, direction);
        if (ownership_at(ownership, node) != ownership_at(ownership, next)) {
            struct crossing edge = {node, direction};
            sum =
                spot_along(sum, border_spot(ownership, crossing_forward(ownership->grid, edge)), 1);
            count++;
        }
        node = next;
    }
    return (struct spot){sum.x / count, sum.y / count};
}
