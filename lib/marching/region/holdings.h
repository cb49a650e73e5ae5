/* Who holds each node after a march, and where each vehicle's holding ends. */
#ifndef EVORON_LIB_MARCHING_REGION_HOLDINGS_H
#define EVORON_LIB_MARCHING_REGION_HOLDINGS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "lib/marching/front/labels.h"

/* A box of lattice nodes. The columns and rows at its east and north are just outside it. */
struct node_span {
    uint32_t west, east, south, north;
};

static inline struct node_span node_span_union(struct node_span a, struct node_span b)
{
    return (struct node_span){a.west < b.west ? a.west : b.west, a.east > b.east ? a.east : b.east,
                              a.south < b.south ? a.south : b.south,
                              a.north > b.north ? a.north : b.north};
}

struct holdings {
    const struct evoron_grid *grid;
    struct labels labels;
    /* By key, rising: twice each of its nodes that ends a run in a row, plus 1 for an east end. */
    struct lists ends;
    struct lists contacts; /* by key: the holder of each post next to one of its own */
};

/* Fills the lists, for keys below `count`. No node outside the span may be held. */
bool holdings_survey(struct holdings *holdings, size_t count, struct node_span span);
void holdings_free(struct holdings *holdings);

/* The node whose labels stand for this one's: a dry node beside the shore goes with a post. */
static inline uint32_t holdings_voice(const struct holdings *holdings, uint32_t node)
{
    const struct lists *proxies = &holdings->grid->proxies;
    return lists_has(proxies, node) ? lists_at(proxies, node).values[0] : node;
}

static inline uint32_t holdings_label_holder(const struct holdings *holdings, uint32_t node)
{
    const struct node_label *best = &holdings->labels.firsts[node];
    if (best->next || !label_is_settled(best))
        best = labels_best(&holdings->labels, node);
    return best ? label_key(best) : EVORON_NO_KEY;
}

/* Of a lattice node; or EVORON_NO_KEY. */
static inline uint32_t holdings_holder(const struct holdings *holdings, uint32_t node)
{
    return holdings_label_holder(holdings, holdings_voice(holdings, node));
}

#endif
