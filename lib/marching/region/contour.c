/*
 * Marching squares, for any number of owners. A contour keeps the vehicle's nodes on its left, and
 * has a point on each edge that leaves them. Where three owners meet in a square, it also has one
 * inside. It is walked first and drawn afterwards, so that working out the points waits for no
 * turn.
 */
#include <assert.h>
#include <string.h>

#include "lib/base/array.h"
#include "lib/marching/region/region.h"

static unsigned turned_left(unsigned direction)
{
    return (direction + 2) % DIRECTIONS;
}

static uint32_t lower(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

/* Notes what lies in the square on the edge's left, and returns the edge by which to leave it. */
static struct crossing cross_square(const struct ownership *ownership, uint32_t key,
                                    struct crossing edge, struct border_mark *mark)
{
    const struct evoron_grid *grid = ownership->grid;
    unsigned left = turned_left(edge.direction);
    uint32_t outer_node = grid_step(grid, edge.node, edge.direction);
    uint32_t ahead_node = grid_step(grid, edge.node, left);
    uint32_t across_node = grid_step(grid, edge.node, edge.direction + 1);
    uint32_t outer = ownership_at(ownership, outer_node);
    uint32_t ahead = ownership_at(ownership, ahead_node);
    uint32_t across = ownership_at(ownership, across_node);
    mark->edge = crossing_forward(grid, edge);
    mark->neighbour = grid_is_open(grid, edge.node, edge.direction) ? outer : EVORON_NO_KEY;
    mark->has_junction = across != key && outer != ahead && (ahead != key || across != outer);
    mark->square = lower(lower(edge.node, outer_node), lower(ahead_node, across_node));
    labels_fetch_next(&ownership->labels, ownership_label(ownership, edge.node));
    labels_fetch_next(&ownership->labels, ownership_label(ownership, outer_node));
    /* Where two owners each have one diagonal of the square, that of the lower key runs through. */
    if (across == key && (outer != ahead || key < outer))
        return (struct crossing){across_node, direction_opposite(left)};
    return ahead == key ? (struct crossing){ahead_node, edge.direction}
                        : (struct crossing){edge.node, left};
}

static void mark_passed(struct evoron_region *region, struct lists_range ends, uint32_t end)
{
    size_t index = 0;
    for (size_t left = ends.count; left > 1; left -= left / 2)
        index += ends.values[index + left / 2] <= end ? left / 2 : 0;
    assert(ends.values[index] == end);
    region->passed.items[index] = true;
}

/* Leaves the marks in the region, with the first again at the end. */
static bool walk_contour(struct evoron_region *region, const struct ownership *ownership,
                         uint32_t key, struct crossing start)
{
    struct lists_range ends = lists_at(&ownership->ends, key);
    struct crossing edge = start;
    region->marks.count = 0;
    do {
        if (!ARRAY_RESERVE(&region->marks, 1))
            return false;
        if (edge.direction == WEST)
            mark_passed(region, ends, 2 * edge.node);
        edge = cross_square(ownership, key, edge, &region->marks.items[region->marks.count++]);
    } while (edge.node != start.node || edge.direction != start.direction);
    struct border_mark first = region->marks.items[0];
    return ARRAY_PUSH(&region->marks, first);
}

static bool add_length(struct evoron_region *region, const struct evoron_grid *grid,
                       uint32_t neighbour, double nodes)
{
    return neighbour == EVORON_NO_KEY ||
           region_add_border(region, neighbour, nodes * grid->resolution);
}

static bool draw_contour(struct evoron_region *region, const struct ownership *ownership)
{
    const struct evoron_grid *grid = ownership->grid;
    struct border_mark *marks = region->marks.items;
    size_t count = region->marks.count - 1;
    if (!ARRAY_RESERVE(&region->points, 2 * count))
        return false;
    border_place_marks(ownership, marks, region->marks.count);
    struct contour contour = {.first = region->points.count};
    struct evoron_point *point = region->points.items + contour.first;
    double length = 0;
    for (const struct border_mark *mark = marks; mark < marks + count; mark++) {
        struct spot spot = mark->spot, next = mark[1].spot, middle = spot_between(spot, next, 0.5);
        *point++ = grid_point(grid, spot);
        if (mark->has_junction) {
            middle = border_junction(ownership, mark->square);
            *point++ = grid_point(grid, middle);
        }
        length += spot_gap(spot, middle);
        if (mark[1].neighbour != mark->neighbour) {
            if (!add_length(region, grid, mark->neighbour, length))
                return false;
            length = 0;
        }
        length += spot_gap(middle, next);
        contour.area += spot_cross(spot_from(marks->spot, middle), spot_from(spot, next)) / 2;
    }
    region->points.count = (size_t)(point - region->points.items);
    contour.count = region->points.count - contour.first;
    return add_length(region, grid, marks->neighbour, length) &&
           ARRAY_PUSH(&region->contours, contour);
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
static void fetch_cell(const struct ownership *ownership, struct lists_range ends)
{
    enum { MOST_ENDS = 256, LONGEST_RUN = 128, LABELS_PER_LINE = 4 };
    uint32_t columns = ownership->grid->columns;
    const struct labels *labels = &ownership->labels;
    size_t count = ends.count <= MOST_ENDS ? ends.count : 0;
    for (size_t i = 0; i < count; i += 2) {
        uint32_t first = ends.values[i] / 2, last = ends.values[i + 1] / 2;
        __builtin_prefetch(&ownership->grid->ways[first]);
        __builtin_prefetch(&ownership->grid->ways[last]);
        last = lower(last, first + LONGEST_RUN);
        for (uint32_t node = first - 1; node <= last + LABELS_PER_LINE; node += LABELS_PER_LINE) {
            __builtin_prefetch(&labels->firsts[node - columns]);
            __builtin_prefetch(&labels->firsts[node + columns]);
        }
    }
}

bool region_trace(struct evoron_region *region, const struct ownership *ownership, uint32_t key)
{
    struct lists_range ends = lists_at(&ownership->ends, key);
    if (!ARRAY_RESERVE(&region->passed, ends.count + 1))
        return false;
    fetch_cell(ownership, ends);
    memset(region->passed.items, 0, ends.count * sizeof *region->passed.items);
    /* Every contour passes the west end of some run. */
    for (size_t i = 0; i < ends.count; i += 2) {
        struct crossing start = {ends.values[i] / 2, WEST};
        if (!region->passed.items[i] &&
            (!walk_contour(region, ownership, key, start) || !draw_contour(region, ownership)))
            return false;
    }

    /* A border across a channel that holds no edge is shorter than a resolution. */
    struct lists_range contacts = lists_at(&ownership->contacts, key);
    for (size_t i = 0; i < contacts.count; i++)
        if (!has_border(region, contacts.values[i]) &&
            !region_add_border(region, contacts.values[i], ownership->grid->resolution / 2))
            return false;
    return true;
}
