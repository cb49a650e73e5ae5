/*
 * The slow way to notice a failure, which works on any network: each vehicle judges every other for
 * itself, by the timeout. Nobody else is told, so a broken receiver cannot get anyone dropped.
 */
#ifndef EVORON_PROTO_GOSSIP_DETECTION_REVIEW_H
#define EVORON_PROTO_GOSSIP_DETECTION_REVIEW_H

#include "proto/gossip/membership/membership.h"

struct review {
    size_t stale;     /* The live members whose news should have been replaced by now. */
    uint64_t stalest; /* The one that has waited longest. */
    int64_t next_at;
};

/* Asks and drops the silent, ends holds, and counts heads for the pace. It visits every member. */
struct review review_members(struct membership *membership, int64_t now);

#endif
