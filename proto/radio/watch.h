/*
 * What silence on the radio means. News of a vehicle is expected once a *beat*, which is an
 * interval, a cycle or what the duty allows, whichever is longest. After a beat and a half its
 * record is wanted of the others. After more beats than loss can explain, it is dropped.
 */
#ifndef EVORON_PROTO_RADIO_WATCH_H
#define EVORON_PROTO_RADIO_WATCH_H

#include "proto/radio/relays.h"
#include "proto/radio/turns.h"

struct radio_watch {
    struct relays *relays;
    struct turns *turns;
    struct stations *stations;

    int64_t disturbed_at; /* By a knock, a want of the own record, or word of other stations. */

    /* As of the last review, for a vehicle like this one that is in reach. */
    int64_t beat, timeout;
    int64_t hidden;   /* The members that are heard of only through others. */
    int64_t awake_at; /* Since when this vehicle has listened without a pause. */
    int64_t review_at;
};

/* The least time between this vehicle's records that it can promise. */
int64_t watch_own_interval(const struct radio_watch *watch);

/* The beat once the swarm has formed, if nobody has much to say. */
int64_t watch_formed_beat(const struct radio_watch *watch);

/* Call it at `review_at`. */
void watch_review(struct radio_watch *watch, int64_t now);

#endif
