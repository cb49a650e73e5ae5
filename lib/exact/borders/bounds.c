/* The inner disk and the lower bounds on the neighbours. Only the neighbours need be looked at. */
#include <evoron/bounds.h>

#include <math.h>

#include "lib/exact/borders/curve.h"
#include "lib/exact/graph/cell.h"
#include "lib/exact/graph/graph.h"
#include "lib/exact/predicates/cost.h"
#include "lib/exact/predicates/exact.h"
#include "lib/position.h"

struct key_list {
    uint32_t *keys;
    size_t capacity, count;
};

static void list_key(struct key_list *list, uint32_t key)
{
    if (list->count < list->capacity)
        list->keys[list->count] = key;
    list->count++;
}

/* A border's distance is half its peer's cost to come here. The key is EVORON_NO_KEY when alone. */
static struct site nearest_root(const struct evoron_graph *graph)
{
    struct site nearest = graph->queue.behind;
    for (size_t i = 0; i < graph->root_count; i++)
        if (nearest.key == EVORON_NO_KEY ||
            cost_compare(&graph->frame, graph->roots[i], nearest) < 0)
            nearest = graph->roots[i];
    return nearest;
}

enum evoron_status evoron_bounds_disk(const struct evoron_graph *graph, double *radius)
{
    enum evoron_status status = graph_check_papers(graph);
    if (status != EVORON_OK)
        return status;
    struct site nearest = nearest_root(graph);
    double distance = vector_length((struct vector){nearest.x, nearest.y}) / MILLIMETRES_PER_METRE;
    if (queue_is_shadowed(&graph->queue))
        *radius = 0;
    else
        *radius = nearest.key == EVORON_NO_KEY ? INFINITY : curve_apex_share(nearest) * distance;
    return EVORON_OK;
}

static void list_nearest(const struct evoron_graph *graph, struct key_list *list)
{
    struct site nearest = nearest_root(graph), behind = graph->queue.behind;
    for (size_t i = 0; i < graph->root_count; i++)
        if (cost_compare(&graph->frame, graph->roots[i], nearest) == 0)
            list_key(list, graph->roots[i].key);
    if (behind.key != EVORON_NO_KEY && cost_compare(&graph->frame, behind, nearest) == 0)
        list_key(list, behind.key);
}

/*
 * Proposition 2 for one rival: whether the peer reaches its own p* strictly more cheaply. That is,
 * whether toward the peer its border is the nearer: P < d·Q, where d is the peer's distance.
 */
static bool keeps_apex(struct site peer, struct site rival)
{
    int64_t peer_height = (int64_t)peer.y * peer.y, rival_height = (int64_t)rival.y * rival.y;
    struct exact p, q, d_squared, q_squared, difference;
    exact_set(&p, 0);
    exact_add_integer_product(&p, peer_height, site_dot(peer, rival));
    exact_add_integer_product(&p, -rival_height, site_dot(peer, peer));
    exact_set(&q, 0);
    exact_add_integer_product(&q, peer_height, rival.x);
    exact_add_integer_product(&q, -rival_height, peer.x);
    if (exact_sign(&p) != exact_sign(&q))
        return exact_sign(&p) < exact_sign(&q);

    exact_set(&d_squared, site_dot(peer, peer));
    exact_set(&q_squared, 0);
    exact_add_product(&q_squared, 1, &q, &q);
    exact_set(&difference, 0);
    exact_add_product(&difference, 1, &d_squared, &q_squared);
    exact_add_product(&difference, -1, &p, &p);
    return exact_sign(&difference) * exact_sign(&q) > 0;
}

/* The dual points are convex, so whoever beats the neighbours on either side beats all. */
static enum evoron_status list_augmented(const struct evoron_graph *graph, struct key_list *list)
{
    struct evoron_cell *cell = evoron_cell_create();
    enum evoron_status status = cell ? evoron_graph_cell(graph, cell) : EVORON_NO_MEMORY;
    for (size_t i = 0; status == EVORON_OK && i < cell->count; i++) {
        const struct site *sites = cell->sites;
        if ((i == 0 || keeps_apex(sites[i], sites[i - 1])) &&
            (i + 1 == cell->count || keeps_apex(sites[i], sites[i + 1])))
            list_key(list, sites[i].key);
    }
    evoron_cell_destroy(cell);
    return status;
}

enum evoron_status evoron_bounds_lower(const struct evoron_graph *graph,
                                       enum evoron_lower_bound bound, uint32_t *keys,
                                       size_t capacity, size_t *count)
{
    enum evoron_status status = graph_check_papers(graph);
    if (status != EVORON_OK)
        return status;
    if (bound != EVORON_LOWER_DISK && bound != EVORON_LOWER_AUGMENTED)
        return EVORON_INVALID;
    struct key_list list = {.capacity = capacity};
    list.keys = keys;
    if (bound == EVORON_LOWER_DISK && !queue_is_shadowed(&graph->queue)) {
        list_nearest(graph, &list);
    } else {
        status = list_augmented(graph, &list);
        if (status != EVORON_OK)
            return status;
        for (size_t i = 0; i < queue_adjacent_count(&graph->queue); i++)
            list_key(&list, queue_adjacent(&graph->queue, i));
    }
    *count = list.count;
    return list.count <= capacity ? EVORON_OK : EVORON_TOO_MANY;
}
