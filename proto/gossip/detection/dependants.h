/* The peers whose cells depend on this vehicle. It writes to them first, and watches over them. */
#ifndef EVORON_PROTO_GOSSIP_DETECTION_DEPENDANTS_H
#define EVORON_PROTO_GOSSIP_DETECTION_DEPENDANTS_H

#include "proto/gossip/membership/membership.h"

struct dependants {
    uint64_t handles[GOSSIP_MAX_DEPENDANTS];
    int64_t told_at[GOSSIP_MAX_DEPENDANTS];
    size_t count;
    uint32_t gained_in; /* The edition of the own record in which the last was added. */
};

void dependants_replace(struct dependants *dependants, const struct membership *membership,
                        const char *const *ids, size_t count);

bool dependants_include(const struct dependants *dependants, uint64_t handle);

/* How long the whole budget takes to tell them all. */
int64_t dependants_lap(const struct dependants *dependants, const struct gossip_settings *settings);

/* How often news of one of them can be expected. */
int64_t dependants_period(const struct dependants *dependants,
                          const struct gossip_settings *settings);

#endif
