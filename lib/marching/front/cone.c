#include "lib/marching/front/cone.h"

#include "lib/marching/front/offer.h"
#include "lib/marching/grid/shore.h"

/* From an axis to the next diagonal, as {along the axis, aside}, at most 5 degrees apart. */
static const struct spot FAN[] = {
    {12, 1}, {6, 1}, {4, 1}, {3, 1}, {5, 2}, {2, 1}, {5, 3}, {3, 2}, {4, 3}, {7, 6},
};
enum { FAN_SIZE = sizeof FAN / sizeof *FAN };

void cone_find_nodes(struct medium *medium, const struct access *access, int reach,
                     struct access_nodes *found)
{
    bool is_outrun = medium_outruns(medium, medium_current(medium, access->water, 0));
    access_find_nodes(medium->grid, access, is_outrun ? ACCESS_REACH_MAX : reach, found);
}

struct spot leap_step(unsigned via)
{
    unsigned first = via / FAN_SIZE, second = (first + 1) % DIRECTIONS;
    unsigned axis = first % 2 ? second : first, diagonal = first % 2 ? first : second;
    struct spot leap = FAN[via % FAN_SIZE];
    return (struct spot){
        (leap.x - leap.y) * DIRECTION_X[axis] + leap.y * DIRECTION_X[diagonal],
        (leap.x - leap.y) * DIRECTION_Y[axis] + leap.y * DIRECTION_Y[diagonal],
    };
}

static bool is_in_cone(struct spot current, struct spot step)
{
    double aside = spot_cross(current, step);
    return spot_dot(current, step) > 0 && aside * aside < spot_dot(step, step);
}

static void offer_leap(struct front *front, struct spot spot, struct node_label from,
                       struct spot current, unsigned via, float lag)
{
    const struct evoron_grid *grid = front->medium.grid;
    struct spot step = leap_step(via), end = spot_along(spot, step, 1);
    if (!is_in_cone(current, step) || !grid_covers(grid, end))
        return;
    uint32_t node = grid_square(grid, end), key = label_key(&from);
    float guess = from.cost + (float)medium_hop(&front->medium, current, spot, end).cost;
    const struct node_label *held = labels_find(&front->labels, node, key);
    if (!front->ways[node] || (held && held->cost <= guess) || !grid_clears(grid, spot, end))
        return;
    struct effort leg = medium_leg(&front->medium, spot, end, from.time);
    float cost = cost_beyond(from.cost, from.cost + (float)leg.cost);
    if (leg.shortfall == 0)
        front_offer(front, (struct offer){node, key, cost, cost, tag_of_way(ARRIVAL_LEAP, via)},
                    lag);
}

void front_offer_leaps(struct front *front, uint32_t node, struct node_label from,
                       struct spot current, float lag)
{
    struct spot spot = grid_node_spot(front->medium.grid, node);
    front->is_outrun = true;
    for (unsigned first = 0; first < DIRECTIONS; first++) {
        unsigned second = (first + 1) % DIRECTIONS;
        struct spot right = direction_step(first);
        struct spot left = direction_step(second);
        bool holds_current = spot_cross(right, current) >= 0 && spot_cross(current, left) >= 0;
        unsigned open_sides = (unsigned)is_in_cone(current, right) + is_in_cone(current, left);
        if (open_sides == 1 || (open_sides == 0 && holds_current))
            for (unsigned i = 0; i < FAN_SIZE; i++)
                offer_leap(front, spot, from, current, first * FAN_SIZE + i, lag);
    }
}
