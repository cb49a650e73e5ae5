/*
 * The replies that are owed. *Brief* ones, which are signs of life, are kept apart from the answers
 * to pulls, which are long, so that a vehicle that is swamped does not seem dead. Each address gets
 * one of each kind at most.
 */
#ifndef EVORON_PROTO_GOSSIP_SCHEDULE_REPLIES_H
#define EVORON_PROTO_GOSSIP_SCHEDULE_REPLIES_H

#include "proto/gossip/schedule/outgoing.h"

enum {
    MAX_REPLIES = 32, /* Brief ones for a second of the default budget. */
    MAX_LONG_REPLIES = 16,
};

struct replies {
    struct outgoing list[MAX_REPLIES]; /* The oldest first. */
    size_t count;
};

void replies_add(struct replies *replies, const struct outgoing *out);
bool replies_take(struct replies *replies, bool is_brief, struct outgoing *out);

#endif
