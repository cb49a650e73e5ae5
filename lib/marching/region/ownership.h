/* Who holds each node after a march, and where each vehicle's holding ends. */
#ifndef EVORON_LIB_MARCHING_REGION_OWNERSHIP_H
#define EVORON_LIB_MARCHING_REGION_OWNERSHIP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "lib/drive.h"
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

struct ownership {
    const struct evoron_grid *grid;
    const struct drive *drives; /* by key */
    struct labels labels;
    struct node_span span; /* round the lattice nodes that have labels */
    /* By key, rising: twice each of its nodes that ends a run in a row, plus 1 for an east end. */
    struct lists ends;
    struct lists contacts; /* by key: the owner of each post next to one of its own */
};

/*
 * Takes over the labels of a pass, which kept to those ways and that span. Unless `keeps_all`, a
 * node keeps only its two cheapest, which will do for borders but not for routes. False without
 * memory.
 */
bool ownership_add(struct ownership *ownership, struct labels labels, const uint16_t *ways,
                   struct node_span span, bool keeps_all);

/*
 * Puts the cheapest label of each node first, and fills the lists, for keys below `count`.
 */
bool ownership_decide(struct ownership *ownership, size_t count);
void ownership_free(struct ownership *ownership);

/* The cost of a label, in a unit that is the same for all vehicles. */
static inline double ownership_price(const struct ownership *ownership,
                                     const struct node_label *label)
{
    return label->cost * ownership->drives[label_key(label)].worth;
}

/* The cheapest label at a node that has been decided, or one with no key. */
static inline const struct node_label *ownership_label(const struct ownership *ownership,
                                                       uint32_t node)
{
    return &ownership->labels.firsts[node];
}

/* Or EVORON_NO_KEY. A dry node beside the shore goes with the nearest post. */
static inline uint32_t ownership_at(const struct ownership *ownership, uint32_t node)
{
    const struct node_label *label = ownership_label(ownership, node);
    if (label->tag == 0 && lists_has(&ownership->grid->proxies, node))
        label = ownership_label(ownership, lists_at(&ownership->grid->proxies, node).values[0]);
    return label_key(label);
}

#endif
