/*
 * Relaying is by request, so that only what is lacking travels. A pull lists, in three bytes each,
 * the vehicles that its sender knows in a range of the ring: a fingerprint of handle and
 * generation, and how old its news is. The answer has the profile and record of each member that
 * is not listed, and the record of each that is known better. This is Scuttlebutt's reconciliation
 * (van Renesse and others, 2008), with ages for versions and a digest cut down to size.
 *
 * The fingerprints are salted afresh, so one that collides hides a vehicle only once.
 */
#ifndef EVORON_PROTO_GOSSIP_SCHEDULE_PULL_H
#define EVORON_PROTO_GOSSIP_SCHEDULE_PULL_H

#include "proto/gossip/schedule/outgoing.h"

/* The newcomers who wait at this vehicle, and know nobody else. */
struct lonely_callers {
    uint64_t next; /* Where naming them goes on. */
    int64_t until; /* The latest of any member's lonely_until. */
};

void pull_write(const struct membership *membership, const struct outgoing *out, int64_t now,
                struct packet_writer *writer);

void pull_answer(const struct membership *membership, const struct outgoing *out,
                 struct lonely_callers *lonely, int64_t now, struct packet_writer *writer);

#endif
