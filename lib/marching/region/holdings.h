/* Who holds each node after a march, and where each vehicle's holding ends. */
#ifndef EVORON_LIB_MARCHING_REGION_HOLDINGS_H
#define EVORON_LIB_MARCHING_REGION_HOLDINGS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "lib/marching/front/labels.h"

struct holdings {
    const struct evoron_grid *grid;
    struct labels labels;
    /* By key, rising: twice each of its nodes that ends a run in a row, plus 1 for an east end. */
    struct lists ends;
    struct lists contacts; /* by key: the holder of each post next to one of its own */
};

/* Fills the lists, for keys below `count`, from the rows `first` to `last`. */
bool holdings_survey(struct holdings *holdings, size_t count, uint32_t first, uint32_t last);
void holdings_free(struct holdings *holdings);

/* The node whose labels stand for this one's: a dry node beside the shore goes with a post. */
static inline uint32_t holdings_voice(const struct holdings *holdings, uint32_t node)
{
    const struct lists *proxies = &holdings->grid->proxies;
    return lists_has(proxies, node) ? lists_at(proxies, node).values[0] : node;
}

static inline uint32_t holdings_label_holder(const struct holdings *holdings, uint32_t node)
{
    const struct node_label *best = labels_best(&holdings->labels, node);
    return best ? label_key(best) : EVORON_NO_KEY;
}

/* Of a lattice node; or EVORON_NO_KEY. */
static inline uint32_t holdings_holder(const struct holdings *holdings, uint32_t node)
{
    return holdings_label_holder(holdings, holdings_voice(holdings, node));
}

#endif
