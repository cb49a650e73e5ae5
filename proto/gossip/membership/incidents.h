/* Passing troubles, kept for the warnings. */
#ifndef EVORON_PROTO_GOSSIP_MEMBERSHIP_INCIDENTS_H
#define EVORON_PROTO_GOSSIP_MEMBERSHIP_INCIDENTS_H

#include "proto/gossip/wire/address.h"

enum { MAX_TWINS = 8 };

struct incident {
    int64_t at;
    struct gossip_address address;
    uint32_t number;
};

struct twin {
    uint64_t handle;
    int64_t at;
};

struct incidents {
    struct incident unopened, newer, send_failed, full;
    struct twin twins[MAX_TWINS];
};

struct incidents incidents_none(void);

/* Two live vehicles have that handle. */
void incidents_note_twin(struct incidents *incidents, uint64_t handle, int64_t now);

#endif
