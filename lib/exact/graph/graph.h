/* Inside a graph, for the queries on it. */
#ifndef EVORON_LIB_EXACT_GRAPH_GRAPH_H
#define EVORON_LIB_EXACT_GRAPH_GRAPH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <evoron/graph.h>

#include "lib/exact/graph/queue.h"
#include "lib/exact/graph/roots.h"
#include "lib/exact/graph/sieve.h"
#include "lib/exact/predicates/frame.h"

/* The coordinates of a key that is no peer: out of range, yet safe to subtract a site from. */
#define GRAPH_ABSENT INT32_C(1600000000)

struct evoron_graph {
    struct frame frame;
    struct rules rules;
    uint64_t revision;

    bool has_position;
    struct evoron_position position;
    struct site own;

    /* The peers, by key. Every array holds `capacity`; no key from `span` on has been used. */
    size_t span, capacity;
    int32_t *xs, *ys;
    struct evoron_position *positions; /* to be rounded afresh in a new frame */

    /* As seen from the own vehicle. It has no roots outside its queue while it is shadowed. */
    struct queue queue;
    struct site *roots;
    size_t root_count;
    struct sieve sieve;
};

static inline bool graph_has_peer(const struct evoron_graph *graph, size_t key)
{
    return key < graph->span && graph->ys[key] != GRAPH_ABSENT;
}

/* The peer as seen from the own vehicle. */
static inline struct site graph_peer(const struct evoron_graph *graph, size_t key)
{
    return site_from(graph->own, (struct site){graph->xs[key], graph->ys[key], (uint32_t)key});
}

/* What the paper's queries need: its metric, and an own position. */
static inline enum evoron_status graph_check_papers(const struct evoron_graph *graph)
{
    if (!frame_is_papers(&graph->frame))
        return EVORON_UNSUPPORTED;
    return graph->has_position ? EVORON_OK : EVORON_NO_POSITION;
}

#endif
