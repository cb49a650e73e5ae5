/*
 * A quick test that stops nearly every peer that cannot be a root. It errs only by letting a peer
 * through to the exact test, so single precision and vector instructions never change an answer.
 *
 * Under the paper's metric it stops what the root furthest across the flow, on either side,
 * dominates. Otherwise it stops what lies beyond every conic of the cell's corners.
 */
#ifndef EVORON_LIB_EXACT_GRAPH_SIEVE_H
#define EVORON_LIB_EXACT_GRAPH_SIEVE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "lib/exact/predicates/site.h"

/* A root at `y`. It dominates peers further out whose x is above y times the slope. */
struct sieve_anchor {
    float y, slope;
};

struct sieve {
    bool by_dominance;
    struct sieve_anchor left, right;
    float lift, reach; /* otherwise peers with lift·x² + y² above the reach are stopped */
};

struct sieve sieve_behind_roots(double lift, const struct site *roots, size_t count);

/* For a shadowed vehicle, to which only its queue matters. */
struct sieve sieve_for_queue(double lift);

/* Stops only what is further from upstream than the last peer set on its side. Good for a guess. */
struct sieve sieve_by_bearing(void);
void sieve_set_bearing(struct sieve *sieve, struct site peer);

/* Takes the peer as seen from the own vehicle. Never stops a member of the own queue. */
static inline bool sieve_stops(const struct sieve *sieve, struct site peer)
{
    float x = (float)peer.x, y = (float)peer.y;
    if (!sieve->by_dominance)
        return sieve->lift * x * x + y * y > sieve->reach;
    /* No branches: which side a peer is on cannot be predicted. */
    return ((y > sieve->left.y) & (x > y * sieve->left.slope)) |
           ((y < sieve->right.y) & (x > y * sieve->right.slope));
}

/* The first index, from `from` on, of a peer that passes; or else `end`. */
size_t sieve_find(const struct sieve *sieve, struct site own, const int32_t *xs, const int32_t *ys,
                  size_t from, size_t end);

#endif
