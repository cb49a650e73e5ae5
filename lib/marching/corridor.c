#include "lib/marching/corridor.h"

#include <stdlib.h>

#include "lib/marching/front/tracer.h"

/* How many coarse nodes wide the corridor is on each side of the cell, and of a rival's way. */
enum { CELL_MARGIN = 2, RIVAL_MARGIN = 1 };

/* What is known of a coarse node. Its block is the fine nodes that are nearest to it. */
enum { IN_CORRIDOR = 1, ON_RIVALS_WAY = 2, IN_CELL = 4, IS_TRACED = 8 };

struct corridor_draft {
    const struct evoron_grid *grid, *coarse;
    const struct labels *labels;
    const struct vehicle_start *starts;
    uint32_t key;
    uint8_t *marks; /* by coarse node, posts included */
};

static struct spot coarse_spot(const struct corridor_draft *draft, struct spot fine)
{
    return grid_spot(draft->coarse, grid_point(draft->grid, fine));
}

static uint32_t block_of(const struct corridor_draft *draft, struct spot coarse)
{
    return grid_nearest_node(draft->coarse, coarse);
}

static void mark_block(struct corridor_draft *draft, struct spot coarse, uint8_t mark, int margin)
{
    uint8_t *middle = &draft->marks[block_of(draft, coarse)];
    if (*middle & mark)
        return;
    *middle |= mark;
    for (ptrdiff_t y = -margin; y <= margin; y++)
        for (ptrdiff_t x = -margin; x <= margin; x++)
            middle[y * draft->coarse->strides[NORTH] + x] |= IN_CORRIDOR;
}

static void mark_way(struct corridor_draft *draft, uint32_t node, uint32_t rival)
{
    struct tracer tracer = tracer_at(draft->coarse, draft->labels, node, rival);
    struct spot spot;
    do {
        spot = grid_node_spot(draft->coarse, tracer.node);
        mark_block(draft, spot, ON_RIVALS_WAY, RIVAL_MARGIN);
    } while (tracer_back(&tracer));
    struct spot start = coarse_spot(draft, draft->starts[rival].access.water);
    int steps = (int)spot_gap(spot, start) + 1;
    for (int i = 1; i <= steps; i++)
        mark_block(draft, spot_between(spot, start, (double)i / steps), ON_RIVALS_WAY,
                   RIVAL_MARGIN);
}

static void mark_rivals_at(struct corridor_draft *draft, uint32_t node)
{
    if (draft->marks[node] & IS_TRACED)
        return;
    draft->marks[node] |= IS_TRACED;
    for (const struct node_label *label = &draft->labels->firsts[node]; label;
         label = labels_next(draft->labels, label))
        if (label_is_settled(label) && label_key(label) != draft->key)
            mark_way(draft, node, label_key(label));
}

static void mark_cell_at(struct corridor_draft *draft, uint32_t node)
{
    const struct evoron_grid *coarse = draft->coarse;
    mark_block(draft, grid_node_spot(coarse, node), IN_CELL, CELL_MARGIN);
    mark_rivals_at(draft, node);
    for (unsigned direction = 0; direction < DIRECTIONS; direction++)
        if (grid_is_open(coarse, node, direction))
            mark_rivals_at(draft, grid_step(coarse, node, direction));
    struct lists_range links = lists_at(&coarse->links, node);
    for (size_t i = 0; i < links.count; i++)
        mark_rivals_at(draft, links.values[i]);
}

static uint32_t clamped(double index, uint32_t count)
{
    return (uint32_t)greater(0, lesser(round(index), count));
}

static struct node_span block_span(const struct evoron_grid *grid, struct spot middle, double reach)
{
    return (struct node_span){
        clamped(middle.x - reach, grid->columns), clamped(middle.x + reach, grid->columns),
        clamped(middle.y - reach, grid->rows), clamped(middle.y + reach, grid->rows)};
}

static void open_block(struct corridor *corridor, const struct corridor_draft *draft,
                       uint32_t block)
{
    const struct evoron_grid *grid = draft->grid;
    struct spot middle =
        grid_spot(grid, grid_point(draft->coarse, grid_node_spot(draft->coarse, block)));
    struct node_span span = block_span(grid, middle, GRID_COARSENING / 2.0);
    for (uint32_t row = span.south; row < span.north; row++) {
        uint32_t first = row * grid->columns;
        for (uint32_t node = first + span.west; node < first + span.east; node++) {
            corridor->ways[node] = grid->ways[node];
            corridor->size += grid->ways[node] != 0;
        }
    }
    /* A dry node just outside may go with a post inside. */
    corridor->span = node_span_union(corridor->span, block_span(grid, middle, GRID_COARSENING));
}

static void open_corridor(struct corridor *corridor, const struct corridor_draft *draft)
{
    const struct evoron_grid *grid = draft->grid;
    for (uint32_t block = 0; block < draft->coarse->lattice_count; block++)
        if (draft->marks[block] & IN_CORRIDOR)
            open_block(corridor, draft, block);
    for (uint32_t node = grid->lattice_count; node < grid_node_count(grid); node++) {
        uint32_t block = block_of(draft, coarse_spot(draft, grid_node_spot(grid, node)));
        if (draft->marks[block] & IN_CORRIDOR) {
            corridor->ways[node] = grid->ways[node];
            corridor->size++;
        }
    }
}

bool corridor_lay(struct corridor *corridor, const struct evoron_grid *grid,
                  const struct labels *coarse_labels, const struct vehicle_start *starts,
                  uint32_t key)
{
    const struct evoron_grid *coarse = grid->coarse;
    struct corridor_draft draft = {
        grid,   coarse, coarse_labels,
        starts, key,    calloc(grid_node_count(coarse), sizeof *draft.marks)};
    *corridor = (struct corridor){calloc(grid_node_count(grid), sizeof *corridor->ways),
                                  {grid->columns, 0, grid->rows, 0},
                                  0};
    bool has_memory = draft.marks && corridor->ways;
    if (has_memory) {
        mark_cell_at(&draft, block_of(&draft, coarse_spot(&draft, starts[key].access.water)));
        for (uint32_t node = 0; node < grid_node_count(coarse); node++)
            if (labels_settled(coarse_labels, node, key))
                mark_cell_at(&draft, node);
        open_corridor(corridor, &draft);
    }
    free(draft.marks);
    return has_memory;
}
