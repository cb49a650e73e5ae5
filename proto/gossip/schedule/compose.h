/* Writes an outgoing packet, with what is needed most first. It changes nothing but the draft. */
#ifndef EVORON_PROTO_GOSSIP_SCHEDULE_COMPOSE_H
#define EVORON_PROTO_GOSSIP_SCHEDULE_COMPOSE_H

#include "proto/gossip/detection/dependants.h"
#include "proto/gossip/schedule/exchange.h"
#include "proto/gossip/schedule/pull.h"

struct packet_draft {
    /* To be filled in first. */
    const struct outgoing *out;
    const struct swarm_member *receiver; /* NULL unless it goes to a member's address. */
    size_t limit;
    struct lonely_callers lonely; /* Moved on, as it should be if the packet goes out. */

    /* What went into it. */
    bool has_profile, has_echo;
    size_t rumour_count;
    size_t range_count; /* That its store pull asks about. */
    struct packet_writer writer;
};

/* Returns false if the packet is not worth sending. */
bool compose_packet(const struct membership *membership, const struct dependants *dependants,
                    const struct store_exchange *exchange, int64_t now, struct packet_draft *draft);

#endif
