/* How a label comes to be, or gets cheaper. */
#ifndef EVORON_LIB_MARCHING_FRONT_OFFER_H
#define EVORON_LIB_MARCHING_FRONT_OFFER_H

#include <math.h>
#include <stdbool.h>

#include "lib/marching/front/state.h"

/* A gain of less than this share of a step's cost is not worth passing on. */
#define OFFER_TOLERANCE 0.001F

struct offer {
    uint32_t node, key;
    float cost, time;
    uint32_t way; /* from tag_of_way() */
};

/* Vehicles that start close together are all within the lag of each other, far and wide. */
enum { MOST_WITHIN_LAG = 4 };

/* Whether a cost is at most `lag` behind the least that is settled there, or a wanted runner-up. */
static inline bool front_admits(const struct front *front, uint32_t node, float cost, float lag)
{
    unsigned cheaper = 0;
    bool is_within_lag = true;
    for (const struct node_label *label = &front->labels.firsts[node]; label;
         label = labels_next(&front->labels, label)) {
        if (label_is_settled(label) && label->cost < cost) {
            cheaper++;
            is_within_lag &= cost <= label->cost + lag;
        }
    }
    return is_within_lag ? cheaper < MOST_WITHIN_LAG
                         : cheaper == 1 && front->runners_up == RUNNERS_UP_EVERYWHERE;
}

static inline void front_accept(struct front *front, struct node_label *label, struct offer offer)
{
    label->cost = offer.cost;
    label->time = offer.time;
    label->tag = tag_of_key(offer.key) | (label->tag & TAG_SETTLED) | TAG_WAITING | offer.way;
    buckets_push(&front->queue, (struct ticket){offer.node, offer.key, offer.cost});
}

/* Takes the offer if it is better than what the vehicle has there. Chained labels may move. */
void front_offer(struct front *front, struct offer offer, float lag);

/* Offers the ends of the node's links a way from its label. */
void front_offer_links(struct front *front, uint32_t node, struct node_label from,
                       struct spot current, float lag);

#endif
