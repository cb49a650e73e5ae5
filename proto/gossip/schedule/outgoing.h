/* A datagram to be. It is composed only when the budget lets it go, so it is never out of date. */
#ifndef EVORON_PROTO_GOSSIP_SCHEDULE_OUTGOING_H
#define EVORON_PROTO_GOSSIP_SCHEDULE_OUTGOING_H

#include "proto/gossip/membership/membership.h"

enum pull_scope {
    PULLS_NOTHING,
    PULLS_RANGE,   /* Of the ring, from `subject` on. */
    PULLS_SUBJECT, /* That one member. */
};

enum store_role {
    LEAVES_STORE,
    PULLS_STORE,
    ANSWERS_STORE, /* It answers `store_pull`. */
};

struct outgoing {
    struct gossip_address to;
    uint64_t handle; /* Of the receiver, where known. */
    uint32_t flags;
    bool with_profile;
    bool with_rumours;
    bool if_useful;   /* Not worth sending for its header alone. */
    bool corrects;    /* The receiver has an older generation of `subject` than is known here. */
    uint64_t subject; /* In a carried packet, whose record it is. */
    enum pull_scope pulls;
    size_t companions; /* How many records of the other dependants go with it. */
    bool introduces;   /* And their profiles. */
    struct errand errand;
    uint64_t salt; /* For whatever is left to chance, so that composing changes nothing. */
    bool answers;  /* It answers `pull`. */
    enum store_role for_store;
    union {
        struct pull pull;
        struct store_pull store_pull;
    };
};

/* A member that is never heard cannot ask for the profile, so it always gets it. */
static inline struct outgoing outgoing_to(const struct membership *membership,
                                          const struct swarm_member *member, int64_t now)
{
    return (struct outgoing){
        .to = member->peer.address,
        .handle = member->handle,
        .with_profile = member->introduced != membership->self.profile.generation ||
                        !pace_is_heard(&membership->pace, member, now),
    };
}

#endif
