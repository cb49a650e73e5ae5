/*
 * The cap on bandwidth, as a token bucket. Any T seconds carry at most T times the bandwidth, plus
 * what the bucket holds: one largest datagram, or with `may_burst` one second's worth.
 */
#ifndef EVORON_PROTO_GOSSIP_SCHEDULE_BUDGET_H
#define EVORON_PROTO_GOSSIP_SCHEDULE_BUDGET_H

#include "proto/gossip/values/settings.h"

struct budget {
    int64_t credit; /* In thousandths of a byte, which is what a millisecond adds. */
    int64_t filled_at;
};

/* Adds what has been earned until now. `overhead` is the IP and UDP headers of a datagram. */
void budget_fill(struct budget *budget, const struct gossip_settings *settings, size_t overhead,
                 int64_t now);

/* How long until that many bytes may go; 0 if they may now. */
int64_t budget_wait(const struct budget *budget, const struct gossip_settings *settings,
                    size_t cost);

void budget_spend(struct budget *budget, size_t cost);

#endif
