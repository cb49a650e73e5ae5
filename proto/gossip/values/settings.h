/* What the caller tells gossip about how to behave. */
#ifndef EVORON_PROTO_GOSSIP_VALUES_SETTINGS_H
#define EVORON_PROTO_GOSSIP_VALUES_SETTINGS_H

#include "proto/gossip/wire/address.h"
#include "proto/gossip/wire/key.h"
#include "proto/gossip/wire/limits.h"

enum { GOSSIP_MAX_DEPENDANTS = 64 };

struct gossip_settings {
    int64_t interval;     /* 1 or more. */
    int64_t timeout;      /* 1 or more. */
    int64_t hold;         /* 0 or more. */
    uint32_t bandwidth;   /* Bytes a second; 1 or more. */
    uint32_t packet_size; /* GOSSIP_MIN_PACKET_SIZE or more. */
    bool may_burst;       /* A second's bandwidth may go at once, and not just one datagram. */
    struct gossip_keyring keyring;
    /* The multicast group, or all zero. Send to it from the socket that peers answer to. */
    struct gossip_address group;
    uint32_t hashes[GOSSIP_SETTING_COUNT]; /* Each from gossip_hash. */
};

#endif
