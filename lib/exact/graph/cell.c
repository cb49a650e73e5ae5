/* A cell is its neighbours in order. Each corner follows from two of them in closed form. */
#include "lib/exact/graph/cell.h"

#include <stdlib.h>

#include "lib/array.h"
#include "lib/exact/graph/roots.h"

enum { USUAL_NEIGHBOURS_MAX = 16 };

struct evoron_cell *evoron_cell_create(void)
{
    struct evoron_cell *cell = malloc(sizeof *cell);
    if (cell)
        *cell = (struct evoron_cell){.queue = queue_empty()};
    return cell;
}

void evoron_cell_destroy(struct evoron_cell *cell)
{
    if (cell)
        free(cell->sites);
    free(cell);
}

bool cell_reserve(struct evoron_cell *cell, size_t count)
{
    if (count <= cell->capacity)
        return true;
    size_t capacity = count + USUAL_NEIGHBOURS_MAX;
    struct site *sites = array_resize(cell->sites, capacity, sizeof *sites);
    if (!sites)
        return false;
    cell->sites = sites;
    cell->capacity = capacity;
    return true;
}

void cell_build(struct evoron_cell *cell, const struct frame *frame, struct site own,
                const struct queue *queue, size_t root_count)
{
    cell->is_filled = true;
    cell->frame = *frame;
    cell->own = own;
    cell->queue = *queue;
    cell->count = roots_keep_neighbours(frame->lift, cell->sites, root_count);
}

bool cell_corner_after(const struct evoron_cell *cell, size_t index, struct corner *corner)
{
    bool is_last = index + 1 == cell->count;
    /* Drifting is free under the paper's metric, so every cell is open downstream. */
    if (is_last && frame_is_papers(&cell->frame))
        return false;
    struct site site = cell->sites[index], next = cell->sites[is_last ? 0 : index + 1];
    if (site_cross(site, next) <= 0)
        return false;
    *corner = corner_between(&cell->frame, site, next);
    return true;
}

bool cell_corner_before(const struct evoron_cell *cell, size_t index, struct corner *corner)
{
    return cell_corner_after(cell, (index > 0 ? index : cell->count) - 1, corner);
}

uint32_t evoron_cell_shadowed_by(const struct evoron_cell *cell)
{
    return cell->queue.head.key;
}

size_t evoron_cell_neighbour_count(const struct evoron_cell *cell)
{
    return cell->count + queue_adjacent_count(&cell->queue);
}

uint32_t evoron_cell_neighbour(const struct evoron_cell *cell, size_t index)
{
    if (index < cell->count)
        return cell->sites[index].key;
    return queue_adjacent(&cell->queue, index - cell->count);
}

size_t evoron_cell_edge_count(const struct evoron_cell *cell)
{
    return cell->count;
}

struct evoron_edge evoron_cell_edge(const struct evoron_cell *cell, size_t index)
{
    if (index >= cell->count)
        return (struct evoron_edge){.neighbour = EVORON_NO_KEY};
    struct evoron_edge edge = {.neighbour = cell->sites[index].key};
    struct corner corner;
    edge.has_from = cell_corner_before(cell, index, &corner);
    if (edge.has_from)
        edge.from = corner_point(corner, &cell->frame, cell->own);
    edge.has_to = cell_corner_after(cell, index, &corner);
    if (edge.has_to)
        edge.to = corner_point(corner, &cell->frame, cell->own);
    return edge;
}
