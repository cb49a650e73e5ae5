#include "tests/lib/literal.h"

bool literal_dominates(struct evoron_position p1, struct evoron_position p2,
                       struct evoron_position p3)
{
    int64_t left = (int64_t)(p3.north - p1.north) * (p2.east - p1.east);
    int64_t right = (int64_t)(p3.east - p1.east) * (p2.north - p1.north);
    if (p1.north < p2.north)
        return p3.north >= p2.north && left <= right;
    if (p1.north > p2.north)
        return p3.north <= p2.north && left >= right;
    if (p1.east > p2.east)
        return p3.north != p2.north || p3.east < p1.east;
    return p3.north == p2.north && p3.east >= p2.east;
}

bool literal_allows(const struct literal_graph *graph, struct evoron_position position)
{
    for (uint32_t i = 0; i < LITERAL_K; i++) {
        const struct literal_vertex *vertex = &graph->vertices[i];
        if (vertex->exists && vertex->position.east == position.east &&
            vertex->position.north == position.north)
            return false;
    }
    return position.north != graph->own.north || position.east > graph->own.east;
}

void literal_insert(struct literal_graph *graph, uint32_t id, struct evoron_position position)
{
    struct literal_vertex *added = &graph->vertices[id];
    *added = (struct literal_vertex){.position = position};
    for (uint32_t i = 0; i < LITERAL_K; i++) {
        struct literal_vertex *vertex = &graph->vertices[i];
        if (vertex->exists && literal_dominates(graph->own, vertex->position, position)) {
            added->no_of_parent++;
            vertex->child[id] = added->parent[i] = true;
        }
        if (vertex->exists && literal_dominates(graph->own, position, vertex->position)) {
            vertex->no_of_parent++;
            vertex->parent[id] = added->child[i] = true;
            graph->list_of_neighbor[i] = false;
        }
    }
    added->exists = true;
    graph->list_of_neighbor[id] = added->no_of_parent == 0;
}

void literal_delete(struct literal_graph *graph, uint32_t id)
{
    struct literal_vertex *deleted = &graph->vertices[id];
    for (uint32_t i = 0; i < LITERAL_K; i++) {
        struct literal_vertex *vertex = &graph->vertices[i];
        if (deleted->parent[i])
            vertex->child[id] = false;
        if (deleted->child[i]) {
            vertex->parent[id] = false;
            vertex->no_of_parent--;
        }
        if (vertex->exists && vertex->no_of_parent == 0)
            graph->list_of_neighbor[i] = true;
    }
    graph->list_of_neighbor[id] = false;
    *deleted = (struct literal_vertex){0};
}

bool literal_move_own(struct literal_graph *graph, struct evoron_position own)
{
    struct literal_graph moved = {.own = own};
    for (uint32_t i = 0; i < LITERAL_K; i++) {
        if (!graph->vertices[i].exists)
            continue;
        if (!literal_allows(&moved, graph->vertices[i].position))
            return false;
        literal_insert(&moved, i, graph->vertices[i].position);
    }
    *graph = moved;
    return true;
}
