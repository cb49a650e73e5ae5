/*
 * Only for a fleet that still has release 1.0.0 in it. That release cannot send a lap at once, so
 * it gives each of a few peers an *errand*: to carry its record on to some *wards*. This vehicle
 * runs such errands, and to stay within its budget it hands back as many wards as it was given.
 */
#ifndef EVORON_PROTO_GOSSIP_SCHEDULE_ERRANDS_H
#define EVORON_PROTO_GOSSIP_SCHEDULE_ERRANDS_H

#include "proto/gossip/schedule/replies.h"

struct errands {
    unsigned favours; /* The deliveries that have not been repaid. */
};

void errands_accept(struct errands *errands, const struct member_table *table, uint64_t subject,
                    const struct errand *errand, struct replies *replies);

/* Whether the member would repay a favour now. */
bool errands_can_give(const struct errands *errands, const struct membership *membership,
                      const struct swarm_member *courier, int64_t now);

/* Leaves the member's next record to the errand's courier. Returns false if it cannot. */
bool errands_add_ward(struct errands *errands, const struct membership *membership,
                      struct swarm_member *ward, int64_t now, struct errand *errand);

#endif
