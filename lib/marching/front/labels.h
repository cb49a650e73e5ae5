/*
 * What a march knows of each node: a label for each vehicle whose front came there among the
 * first. Most nodes have one, which lies in a plain array. Others hang from it in a chain.
 */
#ifndef EVORON_LIB_MARCHING_FRONT_LABELS_H
#define EVORON_LIB_MARCHING_FRONT_LABELS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <evoron/cell.h>

#include "lib/base/array.h"
#include "lib/marching/grid/grid.h"

/* How the front came to a node, and what a label's `via` then says. */
enum arrival_kind {
    ARRIVAL_STEP,  /* from between two neighbours: the bearing back to there */
    ARRIVAL_LINK,  /* along a link: its place in the node's list */
    ARRIVAL_LEAP,  /* over several nodes: the index of the leap */
    ARRIVAL_START, /* straight from the vehicle */
};

/* A bearing counts this many from each direction to the next, evenly along the line between. */
enum { BEARINGS_PER_DIRECTION = 32 };

/* A tag holds, from the top: the vehicle's key plus 1, two flags, the arrival, and the via. */
enum {
    TAG_VIA = 0xff,
    TAG_ARRIVAL_SHIFT = 8,
    TAG_ARRIVAL = 3 << TAG_ARRIVAL_SHIFT,
    TAG_WAITING = 1 << 10, /* in the queue */
    TAG_SETTLED = 1 << 11, /* visited, so others may build on it; its cost can only fall */
    TAG_KEY_SHIFT = 12,
    LABEL_KEY_MAX = (1 << (32 - TAG_KEY_SHIFT)) - 2,
};

/* Until a step is settled, its cost is a guess. Its time and via say where to read the current. */
struct node_label {
    float cost, time;
    uint32_t tag;  /* 0 for no label */
    uint32_t next; /* among the chained ones, plus 1; or 0 */
};

struct labels {
    struct node_label *firsts; /* by node */
    ARRAY(struct node_label) chained;
};

static inline void labels_free(struct labels *labels)
{
    free(labels->firsts);
    free(labels->chained.items);
}

static inline uint32_t tag_of_key(uint32_t key)
{
    return (key + 1) << TAG_KEY_SHIFT;
}

static inline uint32_t tag_of_way(enum arrival_kind arrival, unsigned via)
{
    return (uint32_t)arrival << TAG_ARRIVAL_SHIFT | via;
}

/* EVORON_NO_KEY for no label. */
static inline uint32_t label_key(const struct node_label *label)
{
    return (label->tag >> TAG_KEY_SHIFT) - 1;
}

static inline enum arrival_kind label_arrival(const struct node_label *label)
{
    return (enum arrival_kind)((label->tag & TAG_ARRIVAL) >> TAG_ARRIVAL_SHIFT);
}

static inline unsigned label_via(const struct node_label *label)
{
    return label->tag & TAG_VIA;
}

static inline bool label_is_settled(const struct node_label *label)
{
    return label->tag & TAG_SETTLED;
}

static inline struct node_label *labels_next(const struct labels *labels,
                                             const struct node_label *label)
{
    return label->next ? &labels->chained.items[label->next - 1] : NULL;
}

/* Asks for the next label to be brought into the cache. If there is none, no harm is done. */
static inline void labels_fetch_next(const struct labels *labels, const struct node_label *label)
{
    __builtin_prefetch(labels->chained.items + label->next - (label->next > 0));
}

static inline struct node_label *labels_find(const struct labels *labels, uint32_t node,
                                             uint32_t key)
{
    struct node_label *label = &labels->firsts[node];
    while (label && label_key(label) != key)
        label = labels_next(labels, label);
    return label;
}

static inline const struct node_label *labels_settled(const struct labels *labels, uint32_t node,
                                                      uint32_t key)
{
    const struct node_label *label = labels_find(labels, node, key);
    return label && label_is_settled(label) ? label : NULL;
}

/* Costs must rise along a route even where rounding eats a step, or it could not be traced back. */
static inline float cost_beyond(float earlier, float cost)
{
    float least = earlier * (1 + 0x1p-22F) + 0x1p-20F;
    return cost > least ? cost : least;
}

/* From a node back to the point between its neighbours at which the bearing aims. */
static inline struct spot bearing_step(unsigned bearing)
{
    /* Northward parts; the eastward ones are those of two directions on. */
    static const double PARTS[] = {0, 1, 1, 1, 0, -1, -1, -1, 0, 1, 1};
    const double *parts = PARTS + bearing / BEARINGS_PER_DIRECTION;
    return spot_between((struct spot){parts[2], parts[0]}, (struct spot){parts[3], parts[1]},
                        (double)(bearing % BEARINGS_PER_DIRECTION) / BEARINGS_PER_DIRECTION);
}

#endif
