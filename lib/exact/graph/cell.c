/* A cell is its neighbours in order. Each corner follows from two of them in closed form. */
#include "lib/exact/graph/cell.h"

#include <stdlib.h>

#include "lib/base/array.h"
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
    if (cell) {
        free(cell->sites);
        free(cell->finishes);
    }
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
    struct edge_finish *finishes = array_resize(cell->finishes, capacity, sizeof *finishes);
    if (!finishes)
        return false;
    cell->finishes = finishes;
    cell->capacity = capacity;
    return true;
}

void cell_build(struct evoron_cell *cell, const struct frame *frame, struct site own,
                const struct queue *queue, size_t root_count)
{
    cell->is_filled = true;
    cell->keeps_finishes = false;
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

static struct edge_finish finish_of(const struct evoron_cell *cell, size_t index)
{
    if (cell->keeps_finishes)
        return cell->finishes[index];
    struct corner corner;
    if (!cell_corner_after(cell, index, &corner))
        return (struct edge_finish){0};
    return (struct edge_finish){true, corner_point(corner, &cell->frame, cell->own)};
}

void cell_keep_finishes(struct evoron_cell *cell)
{
    for (size_t i = 0; i < cell->count; i++)
        cell->finishes[i] = finish_of(cell, i);
    cell->keeps_finishes = true;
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
    struct edge_finish from = finish_of(cell, (index > 0 ? index : cell->count) - 1);
    struct edge_finish to = finish_of(cell, index);
    return (struct evoron_edge){.neighbour = cell->sites[index].key,
                                .has_from = from.is_corner,
                                .has_to = to.is_corner,
                                .from = from.point,
                                .to = to.point};
}
