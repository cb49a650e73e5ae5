/*
 * Nodes near the vehicle get the cost of a straight leg. Then every node takes its cheapest
 * way in, again and again, until none gains. A way in is a link, or a straight step from some point
 * between two neighbours.
 */
#include "tests/lib/marching/reference.h"

#include <stdlib.h>

#include "lib/marching/grid/access.h"

enum { START_REACH = 3, SHARES = 16 };

static struct effort cheaper(struct effort a, struct effort b)
{
    return b.cost < a.cost ? b : a;
}

static struct effort hop(struct medium *medium, struct effort before, struct spot from,
                         struct spot to, struct spot current)
{
    struct effort hop = medium_hop(medium, current, from, to);
    return (struct effort){before.cost + hop.cost, before.time + hop.time, 0};
}

/* A link reads the current at its start. */
static struct effort along_link(struct medium *medium, struct effort before, struct spot from,
                                struct spot to)
{
    return hop(medium, before, from, to, medium_current(medium, from, before.time));
}

/* A step reads it at its middle, in place and in time. */
static struct effort step(struct medium *medium, struct effort before, struct spot from,
                          struct spot to)
{
    double time = (before.time + along_link(medium, before, from, to).time) / 2;
    return hop(medium, before, from, to, medium_current(medium, spot_between(from, to, 0.5), time));
}

/*
 * A front is curved, so between two nodes it sags below the straight line through their costs. It
 * sags as the cost of the step itself does, but less by the ratio of their times.
 */
static struct effort step_between(struct medium *medium, const struct effort *labels, uint32_t a,
                                  uint32_t b, struct spot to)
{
    struct spot from_a = grid_node_spot(medium->grid, a), from_b = grid_node_spot(medium->grid, b);
    double cost_a = step(medium, labels[a], from_a, to).cost;
    double cost_b = step(medium, labels[b], from_b, to).cost;
    struct effort best = {INFINITY, 0, 0};
    for (int i = 0; i <= SHARES; i++) {
        double share = (double)i / SHARES;
        struct effort foot = {labels[a].cost + share * (labels[b].cost - labels[a].cost),
                              labels[a].time + share * (labels[b].time - labels[a].time), 0};
        struct effort way = step(medium, foot, spot_between(from_a, from_b, share), to);
        double sag = cost_a + share * (cost_b - cost_a) - way.cost;
        double duration = way.time - foot.time;
        way.cost -= sag * duration / (foot.time + duration / 2);
        best = cheaper(best, way);
    }
    return best;
}

static bool is_reached(const struct evoron_grid *grid, const struct effort *labels, uint32_t node,
                       unsigned direction)
{
    return grid_is_open(grid, node, direction) &&
           labels[grid_step(grid, node, direction)].cost < INFINITY;
}

static struct effort way_in(struct medium *medium, const struct effort *labels, uint32_t node)
{
    const struct evoron_grid *grid = medium->grid;
    struct spot spot = grid_node_spot(grid, node);
    struct effort best = {INFINITY, 0, 0};
    for (unsigned right = 0; right < DIRECTIONS; right++) {
        unsigned left = (right + 1) % DIRECTIONS;
        if (!is_reached(grid, labels, node, right))
            continue;
        uint32_t a = grid_step(grid, node, right);
        uint32_t b = is_reached(grid, labels, node, left) ? grid_step(grid, node, left) : a;
        best = cheaper(best, step_between(medium, labels, a, b, spot));
    }
    struct lists_range links = lists_at(&grid->links, node);
    for (const uint32_t *end = links.values; end < links.values + links.count; end++)
        if (labels[*end].cost < INFINITY)
            best =
                cheaper(best, along_link(medium, labels[*end], grid_node_spot(grid, *end), spot));
    return best;
}

static void mark_neighbours(const struct evoron_grid *grid, uint32_t node, bool *is_due)
{
    for (unsigned direction = 0; direction < DIRECTIONS; direction++)
        if (grid_is_open(grid, node, direction))
            is_due[grid_step(grid, node, direction)] = true;
    struct lists_range links = lists_at(&grid->links, node);
    for (size_t i = 0; i < links.count; i++)
        is_due[links.values[i]] = true;
}

struct effort *reference_march(const struct evoron_sea *sea, const struct drive *drive,
                               struct evoron_position vehicle)
{
    struct medium medium = medium_of(sea, drive);
    uint32_t count = (uint32_t)grid_node_count(sea->grid);
    struct effort *labels = malloc(count * sizeof *labels);
    bool *is_due = calloc(count, sizeof *is_due);
    for (uint32_t node = 0; node < count; node++)
        labels[node] = (struct effort){INFINITY, 0, 0};

    struct access start = access_at(sea->grid, vehicle);
    struct access_nodes near;
    access_find_nodes(sea->grid, &start, START_REACH, &near);
    struct effort joining = medium_leg(&medium, start.spot, start.water, 0);
    for (const uint32_t *node = near.nodes; node < near.nodes + near.count; node++) {
        struct effort leg =
            medium_leg(&medium, start.water, grid_node_spot(sea->grid, *node), joining.time);
        labels[*node] = (struct effort){joining.cost + leg.cost, joining.time + leg.time, 0};
        mark_neighbours(sea->grid, *node, is_due);
    }

    for (bool has_gained = true, is_forward = true; has_gained; is_forward = !is_forward) {
        has_gained = false;
        for (uint32_t i = 0; i < count; i++) {
            uint32_t node = is_forward ? i : count - 1 - i;
            if (!is_due[node])
                continue;
            is_due[node] = false;
            struct effort way = way_in(&medium, labels, node);
            if (way.cost < labels[node].cost - 0.001) {
                labels[node] = way;
                mark_neighbours(sea->grid, node, is_due);
                has_gained = true;
            }
        }
    }
    free(is_due);
    return labels;
}
