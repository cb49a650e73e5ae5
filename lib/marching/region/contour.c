/*
 * Marching squares, for any number of holders. A contour keeps the vehicle's nodes on its left, and
 * has a point on each edge that leaves them. Where three holders meet in a square, it also has one
 * inside. Every point is worked out from its edge or square alone, so both sides get the same.
 */
#include <assert.h>
#include <string.h>

#include "lib/marching/grid/shore.h"
#include "lib/marching/region/region.h"
#include "lib/marching/tools/pile.h"

/* A point stays this share of its edge away from the nodes, so that rings never touch. */
static const double NODE_CLEARANCE = 0.001;

/* An edge from one of the vehicle's nodes to another's, along an axis. */
struct crossing {
    uint32_t node;
    unsigned direction;
};

static unsigned turned_left(unsigned direction)
{
    return (direction + 2) % DIRECTIONS;
}

static uint32_t lower(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

/* How much more the holder of the next node pays at this one than its own holder; or NAN. */
static double lead_at(const struct holdings *holdings, uint32_t node, unsigned direction)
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
static double border_share(const struct holdings *holdings, uint32_t node, unsigned direction)
{
    const struct evoron_grid *grid = holdings->grid;
    if (!grid_is_open(grid, node, direction))
        return grid_land_on_edge(grid, node, direction);
    double here = lead_at(holdings, node, direction);
    double there =
        lead_at(holdings, grid_step(grid, node, direction), direction_opposite(direction));
    return here + there > 0 ? here / (here + there) : 0.5;
}

static struct spot border_spot(const struct holdings *holdings, struct crossing edge)
{
    if (edge.direction >= WEST)
        edge = (struct crossing){grid_step(holdings->grid, edge.node, edge.direction),
                                 direction_opposite(edge.direction)};
    double share = border_share(holdings, edge.node, edge.direction);
    return spot_along(grid_node_spot(holdings->grid, edge.node), direction_step(edge.direction),
                      greater(NODE_CLEARANCE, lesser(share, 1 - NODE_CLEARANCE)));
}

static struct spot junction_in(const struct holdings *holdings, uint32_t square)
{
    struct spot sum = {0};
    double count = 0;
    uint32_t node = square;
    for (unsigned direction = EAST; direction < DIRECTIONS; direction += 2) {
        uint32_t next = grid_step(holdings->grid, node, direction);
        if (holdings_holder(holdings, node) != holdings_holder(holdings, next)) {
            sum = spot_along(sum, border_spot(holdings, (struct crossing){node, direction}), 1);
            count++;
        }
        node = next;
    }
    return (struct spot){sum.x / count, sum.y / count};
}

/* Of two holders who each have one diagonal of a square, whether this one's runs through. */
static bool has_right_of_way(const struct evoron_grid *grid, struct crossing edge, uint32_t key,
                             uint32_t other)
{
    bool is_open = grid_is_open(grid, edge.node, edge.direction + 1);
    bool is_other_open = grid_is_open(grid, grid_step(grid, edge.node, edge.direction),
                                      (edge.direction + 3) % DIRECTIONS);
    return is_open != is_other_open ? is_open : key < other;
}

/* Moves on through the square on the left. Returns whether it has a junction, and if so where. */
static bool cross_square(const struct holdings *holdings, uint32_t key, struct crossing *edge,
                         struct spot *junction)
{
    const struct evoron_grid *grid = holdings->grid;
    unsigned left = turned_left(edge->direction);
    uint32_t outer_node = grid_step(grid, edge->node, edge->direction);
    uint32_t ahead_node = grid_step(grid, edge->node, left);
    uint32_t across_node = grid_step(grid, edge->node, edge->direction + 1);
    uint32_t outer = holdings_holder(holdings, outer_node);
    uint32_t ahead = holdings_holder(holdings, ahead_node);
    uint32_t across = holdings_holder(holdings, across_node);
    bool has_junction = across != key && outer != ahead && (ahead != key || across != outer);
    if (has_junction)
        *junction = junction_in(
            holdings, lower(lower(edge->node, outer_node), lower(ahead_node, across_node)));
    if (across == key && (outer != ahead || has_right_of_way(grid, *edge, key, outer)))
        *edge = (struct crossing){across_node, direction_opposite(left)};
    else if (ahead == key)
        edge->node = ahead_node;
    else
        edge->direction = left;
    return has_junction;
}

static void mark_passed(struct evoron_region *region, struct lists_range ends, struct crossing edge)
{
    if (edge.direction != EAST && edge.direction != WEST)
        return;
    uint32_t end = 2 * edge.node + (edge.direction == EAST);
    size_t index = 0;
    for (size_t left = ends.count; left > 1; left -= left / 2)
        index += ends.values[index + left / 2] <= end ? left / 2 : 0;
    assert(ends.values[index] == end);
    region->passed.items[index] = true;
}

static bool add_length(struct evoron_region *region, const struct holdings *holdings,
                       struct crossing edge, double nodes)
{
    const struct evoron_grid *grid = holdings->grid;
    if (!grid_is_open(grid, edge.node, edge.direction))
        return true;
    uint32_t neighbour = holdings_holder(holdings, grid_step(grid, edge.node, edge.direction));
    return neighbour == EVORON_NO_KEY ||
           region_add_border(region, neighbour, nodes * grid->resolution);
}

static bool trace_contour(struct evoron_region *region, const struct holdings *holdings,
                          uint32_t key, struct crossing start)
{
    struct contour contour = {.first = region->points.count};
    struct crossing edge = start;
    struct spot spot = border_spot(holdings, edge), origin = spot;
    do {
        struct crossing last = edge;
        struct spot middle;
        mark_passed(region, lists_at(&holdings->ends, key), edge);
        bool has_junction = cross_square(holdings, key, &edge, &middle);
        struct spot next = border_spot(holdings, edge);
        if (!has_junction)
            middle = spot_between(spot, next, 0.5);
        if (!PILE_PUSH(&region->points, grid_point(holdings->grid, spot)) ||
            (has_junction && !PILE_PUSH(&region->points, grid_point(holdings->grid, middle))) ||
            !add_length(region, holdings, last, spot_gap(spot, middle)) ||
            !add_length(region, holdings, edge, spot_gap(middle, next)))
            return false;
        contour.area += spot_cross(spot_from(origin, middle), spot_from(spot, next)) / 2;
        spot = next;
    } while (edge.node != start.node || edge.direction != start.direction);
    contour.count = region->points.count - contour.first;
    return PILE_PUSH(&region->contours, contour);
}

static bool has_border(const struct evoron_region *region, uint32_t neighbour)
{
    for (size_t i = 0; i < region->borders.count; i++)
        if (region->borders.items[i].neighbour == neighbour)
            return true;
    return false;
}

/*
 * A contour goes from row to row, and would otherwise wait for memory at every step. Only small
 * cells are worth this: they are mostly border, and fit in the cache.
 */
static void fetch_cell(const struct holdings *holdings, struct lists_range ends)
{
    enum { MOST_ENDS = 256, LONGEST_RUN = 128, LABELS_PER_LINE = 4, MARGIN = 2 };
    const struct labels *labels = &holdings->labels;
    size_t count = ends.count <= MOST_ENDS ? ends.count : 0;
    for (size_t i = 0; i < count; i += 2) {
        uint32_t first = ends.values[i] / 2, last = ends.values[i + 1] / 2;
        __builtin_prefetch(&holdings->grid->ways[first]);
        __builtin_prefetch(&holdings->grid->ways[last]);
        __builtin_prefetch(&labels->firsts[last + MARGIN]);
        last = lower(last, first + LONGEST_RUN);
        for (uint32_t node = first - MARGIN; node < last + MARGIN; node += LABELS_PER_LINE)
            __builtin_prefetch(&labels->firsts[node]);
    }
    for (size_t i = 0; i < count; i += 2) {
        uint32_t first = ends.values[i] / 2, last = ends.values[i + 1] / 2;
        for (uint32_t node = first - 1; node <= lower(last, first + LONGEST_RUN) + 1; node++)
            labels_fetch_next(labels, &labels->firsts[node]);
    }
}

bool region_trace(struct evoron_region *region, const struct holdings *holdings, uint32_t key)
{
    struct lists_range ends = lists_at(&holdings->ends, key);
    if (!PILE_RESERVE(&region->passed, ends.count + 1))
        return false;
    fetch_cell(holdings, ends);
    memset(region->passed.items, 0, ends.count * sizeof *region->passed.items);
    for (size_t i = 0; i < ends.count; i++) {
        struct crossing start = {ends.values[i] / 2, ends.values[i] % 2 ? EAST : WEST};
        if (!region->passed.items[i] && !trace_contour(region, holdings, key, start))
            return false;
    }

    /* A border across a channel that holds no edge is shorter than a resolution. */
    struct lists_range contacts = lists_at(&holdings->contacts, key);
    for (size_t i = 0; i < contacts.count; i++)
        if (!has_border(region, contacts.values[i]) &&
            !region_add_border(region, contacts.values[i], holdings->grid->resolution / 2))
            return false;
    return true;
}
