/* What the labels round a place say of the cost of getting there. */
#ifndef EVORON_LIB_MARCHING_FRONT_ESTIMATES_H
#define EVORON_LIB_MARCHING_FRONT_ESTIMATES_H

#include <stddef.h>
#include <stdint.h>

#include "lib/marching/front/labels.h"
#include "lib/marching/grid/access.h"
#include "lib/marching/sea/medium.h"

/* As a bid's node: the vehicle goes straight to the place. */
#define BID_DIRECT UINT32_MAX

struct place_bid {
    uint32_t key;
    uint32_t node; /* the last on the way */
    double cost, time;
};

enum { BIDS_KEPT = 3 };

/* The best bids of different vehicles for the water at a berth, cheapest first. Starts as {0}. */
struct place_bids {
    struct place_bid items[BIDS_KEPT];
    size_t count;
};

/* The nodes from which the last leg to the berth may start. */
void bids_find_nodes(struct medium *medium, const struct berth *berth, struct berth_nodes *found);

void bids_add_labels(struct place_bids *bids, struct medium *medium, const struct labels *labels,
                     const struct berth *berth, const struct berth_nodes *near);

/* If the vehicle is in sight of the place. */
void bids_add_direct(struct place_bids *bids, struct medium *medium, uint32_t key,
                     const struct berth *from, const struct berth *to);

#endif
