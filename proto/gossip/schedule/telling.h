/*
 * Whom to write to next with the own record. Each function takes one duty's next datagram, if there
 * is one now. Those with `wake_at` lower it to when they expect one.
 */
#ifndef EVORON_PROTO_GOSSIP_SCHEDULE_TELLING_H
#define EVORON_PROTO_GOSSIP_SCHEDULE_TELLING_H

#include "proto/gossip/detection/dependants.h"
#include "proto/gossip/schedule/errands.h"

struct telling {
    struct membership *membership;
    struct dependants *dependants;
    struct errands errands;
    size_t next_dependant;
    struct ring_walk everyone, asks;
    uint32_t lap_edition;
    uint32_t group_edition, group_generation, group_packets;
    int64_t group_told_at;
};

struct telling telling_start(struct membership *membership, struct dependants *dependants);

bool telling_take_group(struct telling *telling, int64_t now, struct outgoing *out,
                        int64_t *wake_at);
bool telling_take_dependant(struct telling *telling, int64_t now, struct outgoing *out,
                            int64_t *wake_at);

/* The next round the ring who lacks the record. */
bool telling_take_anyone(struct telling *telling, int64_t now, struct outgoing *out);

/* The next who is to be asked for an answer. */
bool telling_take_ask(struct telling *telling, int64_t now, struct outgoing *out);

/* Anyone at random, while there are rumours. */
bool telling_take_rumours(struct telling *telling, int64_t now, struct outgoing *out);

/* The packet has gone out, with or without the profile. */
void telling_note_told(struct telling *telling, const struct outgoing *out,
                       struct swarm_member *receiver, bool introduced);

#endif
