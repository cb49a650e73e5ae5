/*
 * The flow set at run time: one register for the swarm, in which the highest counter wins. A setter
 * that had just restarted, or was cut off, may have counted too low. When it sees its order lose to
 * an older one, it gives it again with a higher counter.
 */
#ifndef EVORON_PROTO_GOSSIP_MEMBERSHIP_SHARED_FLOW_H
#define EVORON_PROTO_GOSSIP_MEMBERSHIP_SHARED_FLOW_H

#include "proto/gossip/values/types.h"
#include "proto/gossip/wire/packet.h"

struct shared_flow {
    struct gossip_flow value;
    uint64_t counter;     /* 0 until a set or reset is heard of. */
    uint32_t fingerprint; /* Likewise. */
    int64_t issued_at;    /* When it got its counter. */
    bool changed;
    bool is_own; /* This run gave the order. */
    unsigned repeats;
    bool overruled_own; /* It replaced an own order that may have been the newer. */
};

/* Gives an order. Its counter and age are filled in here. */
void shared_flow_issue(struct shared_flow *flow, struct flow_order order, int64_t now);

/* Returns whether the own order was given again, and so should be sent at once. */
bool shared_flow_hear(struct shared_flow *flow, const struct flow_order *order, int64_t now);

/* While it is new it rides on every packet. Whoever misses those will pull. */
bool shared_flow_is_new(const struct shared_flow *flow, int64_t interval, int64_t now);

struct flow_order shared_flow_order(const struct shared_flow *flow, int64_t now);

#endif
