/*
 * Reduces peers to those that a cell depends on. Peers are sites as seen from the own vehicle, none
 * of them in its queue, and are kept in order of bearing: counter-clockwise from downstream.
 *
 * Give each peer q the dual point q / (lift·x² + y²), which has the same bearing. The reciprocal of
 * the cell's extent in any direction is a support function of the dual points, so the neighbours
 * are the vertices of their convex hull, and Graham's scan finds them. Under the paper's metric
 * only the hull's upstream side counts, and the peers that no other dominates span just that side.
 */
#ifndef EVORON_LIB_EXACT_GRAPH_ROOTS_H
#define EVORON_LIB_EXACT_GRAPH_ROOTS_H

#include <stdbool.h>
#include <stddef.h>

#include <evoron/graph.h>

#include "lib/exact/predicates/site.h"

struct rules {
    double lift;
    struct evoron_order order; /* by key if it has no function */
};

/* The order of two vehicles on one spot. */
static inline bool rules_key_precedes(const struct rules *rules, uint32_t a, uint32_t b)
{
    if (a == b || !rules->order.compare)
        return a < b;
    return rules->order.compare(rules->order.context, a, b) < 0;
}

/* Sorts any peers and keeps the roots: N_G under the paper's metric, or else the neighbours. */
size_t roots_select(const struct rules *rules, struct site *sites, size_t count);

/* Whether the peer would be a new root, and if so at which index. O(log count). */
bool roots_admit(const struct rules *rules, const struct site *roots, size_t count,
                 struct site peer, size_t *index);

/* Adds a peer that was admitted, for which there must be room, and drops those it displaces. */
size_t roots_insert(const struct rules *rules, struct site *roots, size_t count, struct site peer,
                    size_t index);

/* Keeps the roots that are neighbours. */
size_t roots_keep_neighbours(double lift, struct site *roots, size_t count);

#endif
