/* What a packet changes, and which reply it earns. It has been opened and checked whole. */
#ifndef EVORON_PROTO_GOSSIP_APPLY_H
#define EVORON_PROTO_GOSSIP_APPLY_H

#include "proto/gossip/schedule/sender.h"

struct packet_arrival {
    struct packet *packet; /* Its ages are raised by its time on the way. */
    const struct gossip_address *from;
    size_t length; /* Of the datagram. */
    int64_t now;
};

/* Returns false if memory ran out, and some of the packet was lost. */
bool apply_packet(struct membership *membership, struct inquiries *inquiries,
                  struct gossip_sender *sender, const struct packet_arrival *arrival);

#endif
