/* What a step of gossip tells its caller: what changed in the swarm, and what to send. */
#ifndef EVORON_PROTO_GOSSIP_VALUES_UPDATE_H
#define EVORON_PROTO_GOSSIP_VALUES_UPDATE_H

#include <stddef.h>

#include "proto/gossip/wire/address.h"
#include "proto/gossip/wire/limits.h"

struct gossip_position {
    int32_t east, north; /* Millimetres. */
    int64_t time;        /* When it was measured, on the caller's clock; may be negative. */
};

struct gossip_peer {
    char id[GOSSIP_MAX_ID_LENGTH + 1];
    bool held; /* It has failed, and keeps its water for now. */
    bool has_position;
    struct gossip_position position;
    struct gossip_address address;
};

/* The flow set at run time. */
struct gossip_flow {
    bool is_set;          /* Otherwise each vehicle uses its own file, and the rest is unused. */
    double speed, toward; /* 0 to GOSSIP_MAX_FLOW_SPEED; 0 up to 360. */
    char set_by[GOSSIP_MAX_ID_LENGTH + 1];
    int64_t time;
};

/* After the first three the peer is a member, as described; after the others it is gone. */
enum gossip_change_kind {
    GOSSIP_JOINED, /* New, or alive again after being held. */
    GOSSIP_MOVED,  /* It has a new fix, or none any more, or another address. */
    GOSSIP_HELD,   /* It failed and `hold` began. A newcomer may first hear of a peer this way. */
    GOSSIP_FAILED, /* It failed with no `hold`, or (peer->held) its hold ran out. */
    GOSSIP_LEFT,
};

struct gossip_change {
    enum gossip_change_kind kind;
    const struct gossip_peer *peer;
};

struct gossip_datagram {
    struct gossip_address to;
    const uint8_t *data;
    size_t size;
    bool is_doubtful; /* Nobody has lately answered from there, so it may get stuck on its way. */
};

/* What it points to lasts until the next gossip_step or gossip_receive. */
struct gossip_update {
    const struct gossip_change *changes; /* At most one for each peer. */
    size_t change_count;
    bool flow_changed; /* By this vehicle or another: see gossip_flow. */
    /* Send these at once or not at all: a queue would deliver old positions. */
    const struct gossip_datagram *datagrams;
    size_t datagram_count;
    int64_t deadline; /* Step again then, at the latest. It may be now. */
    bool departed;    /* After gossip_leave: the last farewell is among these datagrams. */
};

#endif
