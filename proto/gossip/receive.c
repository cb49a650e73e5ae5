/*
 * The way of a datagram, which never turns back. The caller *reads* it from a socket. Here it is
 * *opened* (wire/seal.c), *decoded* and checked whole (wire/packet_read.c), and only then *applied*
 * (inbound/apply.c). The next gossip_step *notifies* the caller of what has changed.
 */
#include "proto/gossip/gossip.h"

#include "proto/gossip/apply.h"
#include "proto/gossip/state.h"

/* Plain packets are read even where a key is required: only those of this swarm merit a warning. */
static enum packet_outcome open_and_decode(const struct membership *membership, const uint8_t *data,
                                           size_t size, struct packet *packet)
{
    const struct gossip_keyring *keyring = &membership->settings.keyring;
    const char *field;
    if (size > GOSSIP_MAX_PACKET_SIZE)
        return PACKET_MALFORMED;
    if (!seal_is_present(data, size)) {
        enum packet_outcome outcome = packet_read(data, size, membership->swarm, packet, &field);
        bool is_ours = outcome == PACKET_VALID || outcome == PACKET_NEWER;
        return is_ours && keyring->count > 0 ? PACKET_UNOPENED : outcome;
    }
    uint8_t plain[GOSSIP_MAX_PACKET_SIZE];
    if (!seal_open(keyring, data, size, plain))
        return PACKET_UNOPENED;
    return packet_read(plain, size - SEAL_OVERHEAD, membership->swarm, packet, &field);
}

static void reject(struct gossip *gossip, const struct packet_arrival *arrival,
                   enum packet_outcome outcome)
{
    struct gossip_counters *counters = &gossip->counters;
    struct incident incident = {arrival->now, *arrival->from, 0};
    counters->packets_rejected++;
    if (outcome == PACKET_UNOPENED) {
        counters->packets_unopened++;
        gossip->membership.incidents.unopened = incident;
    } else if (outcome == PACKET_NEWER) {
        counters->packets_newer++;
        incident.number = arrival->packet->header.version;
        gossip->membership.incidents.newer = incident;
    } else if (outcome == PACKET_FOREIGN) {
        counters->packets_foreign++;
    } else {
        counters->packets_malformed++;
    }
}

bool gossip_receive(struct gossip *gossip, const struct gossip_address *from, const void *data,
                    size_t size, int64_t arrived_at)
{
    struct membership *membership = &gossip->membership;
    if (membership->self.leaving)
        return true;
    struct packet packet;
    enum packet_outcome outcome =
        from->port == 0 ? PACKET_MALFORMED : open_and_decode(membership, data, size, &packet);
    if (outcome == PACKET_VALID && self_wrote(&membership->self, &packet.header.sender)) {
        search_note_heard(&gossip->sender.search, from, true, arrived_at);
        return true;
    }
    gossip->counters.packets_received++;
    gossip->counters.bytes_received += size + gossip_address_overhead(from);
    struct packet_arrival arrival = {&packet, from, size, arrived_at};
    if (outcome == PACKET_VALID)
        return apply_packet(membership, &gossip->inquiries, &gossip->sender, &arrival);
    if (outcome != PACKET_NO_MEMORY)
        reject(gossip, &arrival, outcome);
    return outcome != PACKET_NO_MEMORY;
}
