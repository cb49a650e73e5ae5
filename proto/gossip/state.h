/* All that the state machine remembers. Each part knows only those above it. */
#ifndef EVORON_PROTO_GOSSIP_STATE_H
#define EVORON_PROTO_GOSSIP_STATE_H

#include "proto/gossip/membership/descriptions.h"
#include "proto/gossip/schedule/sender.h"
#include "proto/gossip/values/types.h"

struct gossip {
    struct store store;
    struct membership membership;
    struct descriptions descriptions;
    struct dependants dependants;
    struct inquiries inquiries;
    struct gossip_sender sender;

    struct gossip_counters counters; /* But for the sender's own two. */
    uint32_t position_edition;       /* Of the own record, when it last took a position. */
    uint64_t store_edition;          /* At the last step. */
    bool has_written;                /* To the store, since then. */
    int64_t review_at;
    int64_t leave_by;
};

#endif
