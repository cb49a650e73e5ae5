/*
 * The replies that are owed, one at most for each address. Signs of life go before the answers to
 * pulls, which are long, so that a vehicle that is swamped does not seem dead.
 */
#ifndef EVORON_PROTO_GOSSIP_SCHEDULE_REPLIES_H
#define EVORON_PROTO_GOSSIP_SCHEDULE_REPLIES_H

#include "proto/gossip/schedule/job.h"

enum { MAX_REPLIES = 16 };

struct replies {
    struct send_job list[MAX_REPLIES]; /* The oldest first. */
    size_t count;
};

void replies_add(struct replies *replies, const struct send_job *job);
bool replies_take(struct replies *replies, struct send_job *job);

/* Release 1.0.0 counts on its peers to carry its record on to those whom the errand names. */
void replies_add_errand(struct replies *replies, const struct member_table *table, uint64_t subject,
                        const struct errand *errand);

#endif
