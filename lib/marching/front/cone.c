#include "lib/marching/front/cone.h"

#include "lib/marching/front/offer.h"
#include "lib/marching/grid/shore.h"

/* From an axis to the next diagonal, as {along the axis, aside}, at most 5 degrees apart. */
static const struct spot FAN[] = {
    {12, 1}, {6, 1}, {4, 1}, {3, 1}, {5, 2}, {2, 1}, {5, 3}, {3, 2}, {4, 3}, {7, 6},
};
enum { CONE_REACH = 8, FAN_SIZE = sizeof FAN / sizeof *FAN };

void cone_find_nodes(struct medium *medium, const struct access *access, int reach,
                     struct access_nodes *found)
{
    bool is_outrun = medium_outruns(medium, medium_current(medium, access->water, 0));
    access_find_nodes(medium->grid, access, is_outrun ? CONE_REACH : reach, found);
}

struct approach cone_approach(struct medium *medium, struct spot node, struct surroundings around,
                              const struct steps *steps, struct spot current)
{
    for (;;) {
        struct approach approach =
            stencil_approach(&around, steps, medium->drive, medium->drive->kind);
        if (!(approach.cost < INFINITY))
            return approach;
        unsigned right = approach.bearing / BEARINGS_PER_DIRECTION;
        unsigned left =
            (approach.bearing + BEARINGS_PER_DIRECTION - 1) / BEARINGS_PER_DIRECTION % DIRECTIONS;
        struct spot foot = spot_along(node, bearing_step(approach.bearing), 1);
        struct effort read = medium_hop(medium, current, foot, node);
        struct effort real = medium_leg(medium, foot, node, approach.time - approach.duration);
        if (read.shortfall + real.shortfall == 0) {
            float *costs = around.costs.at;
            approach.cost = cost_beyond(costs[right] < costs[left] ? costs[right] : costs[left],
                                        approach.cost + (float)(real.cost - read.cost));
            approach.time += (float)(real.time - read.time);
            return approach;
        }
        /* Of the two neighbours, the one that is harder to come from is left out. */
        const float *step = steps->costs.at;
        around.costs
            .at[step[direction_opposite(right)] > step[direction_opposite(left)] ? right : left] =
            INFINITY;
    }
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

/* Following a leap is dear, so it is first judged by what it costs at least, and then by a guess.
 */
static bool is_worth_offering(const struct front *front, uint32_t node,
                              const struct node_label *held, float cost, float lag)
{
    return held ? cost < held->cost : front_admits(front, node, cost, lag);
}

static void offer_leap(struct front *front, struct spot spot, struct node_label from,
                       struct spot current, unsigned via, float lag)
{
    const struct evoron_grid *grid = front->medium.grid;
    struct spot step = leap_step(via), end = spot_along(spot, step, 1);
    if (!cone_holds(&front->medium, current, step) || !grid_covers(grid, end))
        return;
    uint32_t node = grid_square(grid, end), key = label_key(&from);
    const struct node_label *held = labels_find(&front->labels, node, key);
    if (!front->ways[node] || !is_worth_offering(front, node, held, from.cost, lag))
        return;
    float guess = from.cost + (float)medium_hop(&front->medium, current, spot, end).cost;
    if (!is_worth_offering(front, node, held, guess, lag) || !grid_clears(grid, spot, end))
        return;
    struct effort leg = medium_leg(&front->medium, spot, end, from.time);
    float cost = cost_beyond(from.cost, from.cost + (float)leg.cost);
    if (leg.shortfall == 0)
        front_offer(front,
                    (struct offer){node, key, cost, from.time + (float)leg.time,
                                   tag_of_way(ARRIVAL_LEAP, via)},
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
        unsigned open_sides = (unsigned)cone_holds(&front->medium, current, right) +
                              cone_holds(&front->medium, current, left);
        if (open_sides == 1 || (open_sides == 0 && holds_current))
            for (unsigned i = 0; i < FAN_SIZE; i++)
                offer_leap(front, spot, from, current, first * FAN_SIZE + i, lag);
    }
}

/* The node just inside the edge of the cone, in the column or row that is `count` further on. */
static struct spot inside_edge(struct spot start, struct spot edge, struct spot inward, int count)
{
    if (fabs(edge.x) > fabs(edge.y)) {
        double x = round(start.x) + copysign(count, edge.x);
        double y = start.y + (x - start.x) * edge.y / edge.x;
        return (struct spot){x, inward.y > 0 ? ceil(y) : floor(y)};
    }
    double y = round(start.y) + copysign(count, edge.y);
    double x = start.x + (y - start.y) * edge.x / edge.y;
    return (struct spot){inward.x > 0 ? ceil(x) : floor(x), y};
}

static void offer_edge(struct front *front, uint32_t key, struct spot start, struct effort before,
                       double side)
{
    const struct evoron_grid *grid = front->medium.grid;
    struct spot current = medium_current(&front->medium, start, before.time);
    double sine = DRIVE_MOST_ASIDE * front->medium.drive->top / sqrt(spot_dot(current, current));
    struct spot down = spot_toward((struct spot){0}, current);
    struct spot edge =
        spot_along(spot_scaled(down, sqrt(1 - sine * sine)), spot_left(down), side * sine);
    for (int count = CONE_REACH; grid_has_leg(grid, start, spot_along(start, edge, count));
         count++) {
        struct spot end = inside_edge(start, edge, spot_scaled(spot_left(edge), -side), count);
        /* An edge that grazes the shore has nodes in the water only further on. */
        if (!grid_has_leg(grid, start, end))
            continue;
        struct effort leg = medium_leg(&front->medium, start, end, before.time);
        if (leg.shortfall > 0)
            return;
        front_offer(front,
                    (struct offer){grid_square(grid, end), key, (float)(before.cost + leg.cost),
                                   (float)(before.time + leg.time), tag_of_way(ARRIVAL_START, 0)},
                    INFINITY);
    }
}

void front_offer_edges(struct front *front, uint32_t key, struct spot start, struct effort before)
{
    if (medium_outruns(&front->medium, medium_current(&front->medium, start, before.time))) {
        front->is_outrun = true;
        offer_edge(front, key, start, before, 1);
        offer_edge(front, key, start, before, -1);
    }
}
