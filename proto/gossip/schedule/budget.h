/*
 * The cap on bandwidth, as a token bucket that holds one largest datagram. So any T seconds carry
 * at most T times the bandwidth, plus one datagram.
 */
#ifndef EVORON_PROTO_GOSSIP_SCHEDULE_BUDGET_H
#define EVORON_PROTO_GOSSIP_SCHEDULE_BUDGET_H

#include "proto/gossip/gossip.h"

struct budget {
    int64_t credit; /* In thousandths of a byte, which is what a millisecond adds. */
    int64_t filled_at;
};

/* The payload that a datagram to that address may have now; negative if its headers do not fit. */
int64_t budget_room(struct budget *budget, const struct gossip_settings *settings,
                    const struct gossip_address *to, int64_t now);

/* How long after budget_room() said too little there will be room for that payload. */
int64_t budget_wait(const struct budget *budget, const struct gossip_settings *settings,
                    const struct gossip_address *to, size_t size);

/* Returns the cost in bytes, with the IP and UDP headers. */
size_t budget_spend(struct budget *budget, const struct gossip_address *to, size_t size);

#endif
