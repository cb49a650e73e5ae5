/*
 * Descriptions, as entries of the store. Each generation of a described vehicle is an author, which
 * is admitted only while that generation is a member. So a restart leaves nothing behind.
 */
#ifndef EVORON_PROTO_GOSSIP_MEMBERSHIP_DESCRIPTIONS_H
#define EVORON_PROTO_GOSSIP_MEMBERSHIP_DESCRIPTIONS_H

#include "proto/gossip/membership/membership.h"
#include "proto/gossip/store/store.h"

struct descriptions {
    size_t described_peers;

    /* The own one. */
    uint8_t bytes[GOSSIP_MAX_DESCRIPTION_SIZE];
    size_t size;
    bool is_stored;
    uint64_t author; /* As admitted to the store, or 0. */
};

/* Brings the store in line with the own description, and with the members that have changed. */
void descriptions_update(struct descriptions *all, struct membership *membership,
                         struct store *store, int64_t now);

/* Call when a peer's piece or gap has been given to the store, which had that edition before. */
void descriptions_note_outcome(struct membership *membership, const struct store *store,
                               enum store_outcome outcome, uint64_t edition, int64_t now);

/* The newest that has come, or NULL. */
const struct store_entry *descriptions_find(const struct store *store,
                                            const struct swarm_member *member);

#endif
