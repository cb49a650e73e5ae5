/*
 * The edges of a dominance graph, derived from its positions.
 *
 * Line up the peers on one side by their distance across the flow. A peer then dominates those
 * after it whose bearing is no nearer to upstream. A merge sort by bearing meets each such pair in
 * a run, so it counts them all in O(n log n), and lists them in no more time than writing takes.
 */
#include <stdlib.h>
#include <string.h>

#include "lib/base/array.h"
#include "lib/exact/graph/graph.h"
#include "lib/exact/predicates/sort.h"

/* Where the edges go. Either array may be NULL. */
struct tally {
    uint32_t *in_degrees;
    struct evoron_dominance *edges;
    size_t capacity;
    uint64_t count;
};

/* The peers in four runs, each in the order in which earlier ones may dominate later ones. */
enum group {
    AHEAD,
    BEHIND,
    LEFT,
    RIGHT,
    GROUP_COUNT,
};

static void record(struct tally *tally, const struct site *parents, size_t count, struct site child)
{
    if (tally->in_degrees)
        tally->in_degrees[child.key] += (uint32_t)count;
    if (tally->edges && tally->count + count <= tally->capacity)
        for (size_t i = 0; i < count; i++)
            tally->edges[tally->count + i] = (struct evoron_dominance){parents[i].key, child.key};
    tally->count += count;
}

static enum group group_of(const struct evoron_graph *graph, struct site peer)
{
    if (peer.y != 0)
        return peer.y > 0 ? LEFT : RIGHT;
    return queue_precedes(&graph->rules, peer, (struct site){0, 0, graph->own.key}) ? AHEAD
                                                                                    : BEHIND;
}

static bool precedes_outward(const void *rules, struct site a, struct site b)
{
    return a.y != b.y ? a.y < b.y : queue_precedes(rules, a, b);
}

static bool precedes_upstream(const void *rules, struct site a, struct site b)
{
    return queue_precedes(rules, b, a);
}

/* Lines up one group, with the right side mirrored onto the left. */
static size_t line_up(const struct evoron_graph *graph, enum group group, struct site *sites)
{
    size_t count = 0;
    for (size_t key = 0; key < graph->span; key++) {
        struct site peer = graph_peer(graph, key);
        if (graph_has_peer(graph, key) && group_of(graph, peer) == group)
            sites[count++] = (struct site){peer.x, abs(peer.y), peer.key};
    }
    struct ordering ordering = {group == AHEAD ? precedes_upstream : precedes_outward,
                                &graph->rules};
    sort_sites(sites, count, ordering);
    return count;
}

static void merge_by_bearing(struct tally *tally, struct site *sites, size_t count,
                             struct site *spare)
{
    if (count < 2)
        return;
    size_t half = count / 2;
    merge_by_bearing(tally, sites, half, spare);
    merge_by_bearing(tally, sites + half, count - half, spare);
    memcpy(spare, sites, half * sizeof *sites);
    size_t taken = 0, written = 0;
    for (size_t i = half; i < count; i++) {
        while (taken < half && site_cross(spare[taken], sites[i]) <= 0)
            sites[written++] = spare[taken++];
        record(tally, spare, taken, sites[i]);
        sites[written++] = sites[i];
    }
    memcpy(sites + written, spare + taken, (half - taken) * sizeof *sites);
}

static enum evoron_status tally_edges(const struct evoron_graph *graph, struct tally *tally)
{
    struct site *ahead = array_resize(NULL, 2 * graph->span, sizeof *ahead);
    if (!ahead)
        return EVORON_NO_MEMORY;
    size_t ahead_count = 0;
    for (enum group group = AHEAD; group < GROUP_COUNT; group++) {
        struct site *sites = ahead + ahead_count;
        size_t count = line_up(graph, group, sites);
        bool in_queue = group == AHEAD || group == BEHIND;
        /* A queue is a chain away from the vehicle, and those ahead dominate all off the line. */
        for (size_t i = 0; i < count; i++)
            record(tally, in_queue ? sites : ahead, in_queue ? i : ahead_count, sites[i]);
        if (!in_queue)
            merge_by_bearing(tally, sites, count, sites + count);
        if (group == AHEAD)
            ahead_count = count;
    }
    free(ahead);
    return EVORON_OK;
}

enum evoron_status evoron_graph_in_degrees(const struct evoron_graph *graph, uint32_t *in_degrees,
                                           size_t capacity)
{
    enum evoron_status status = graph_check_papers(graph);
    if (status != EVORON_OK)
        return status;
    for (size_t key = capacity; key < graph->span; key++)
        if (graph_has_peer(graph, key))
            return EVORON_TOO_MANY;
    for (size_t key = 0; key < capacity; key++)
        in_degrees[key] = 0;
    return tally_edges(graph, &(struct tally){.in_degrees = in_degrees});
}

enum evoron_status evoron_graph_edges(const struct evoron_graph *graph,
                                      struct evoron_dominance *edges, size_t capacity,
                                      size_t *count)
{
    struct tally tally = {.edges = edges, .capacity = capacity};
    enum evoron_status status = graph_check_papers(graph);
    if (status == EVORON_OK)
        status = tally_edges(graph, &tally);
    if (status != EVORON_OK)
        return status;
    *count = tally.count < SIZE_MAX ? (size_t)tally.count : SIZE_MAX;
    return tally.count <= capacity ? EVORON_OK : EVORON_TOO_MANY;
}
