/*
 * In a large swarm, a lap is too slow for the news that a member has gone or come back. Whoever
 * learns such news tells it to a few members at random, who do the same, as in SWIM (Das, Gupta and
 * Motivala, 2002). What is told is whatever holds for the member at that moment.
 */
#ifndef EVORON_PROTO_GOSSIP_MEMBERSHIP_RUMOURS_H
#define EVORON_PROTO_GOSSIP_MEMBERSHIP_RUMOURS_H

#include "proto/gossip/membership/member_table.h"

enum { MAX_RUMOURS = 128 };

struct rumours {
    struct rumour {
        uint64_t handle;
        unsigned tellings; /* Still to come. */
    } list[MAX_RUMOURS];   /* Those told least lately come first. */
    size_t count;
};

/* When the list is full the news is left to the pulls. */
void rumours_add(struct rumours *rumours, const struct member_table *table, uint64_t handle);

/* Writes as many as fit, and returns how many that was. */
size_t rumours_write(const struct rumours *rumours, const struct member_table *table, int64_t now,
                     struct packet_writer *writer);

/* A packet with that many has gone out. */
void rumours_note_told(struct rumours *rumours, size_t count);

#endif
