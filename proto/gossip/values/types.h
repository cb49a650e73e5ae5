/* What passes between gossip and its caller: the settings, what a step has changed, the status. */
#ifndef EVORON_PROTO_GOSSIP_VALUES_TYPES_H
#define EVORON_PROTO_GOSSIP_VALUES_TYPES_H

#include <stddef.h>

#include "proto/gossip/wire/address.h"
#include "proto/gossip/wire/key.h"
#include "proto/gossip/wire/limits.h"

enum { GOSSIP_MAX_DEPENDANTS = 64 };

/* What the transport adds to a datagram, and how long it lets one be. */
struct gossip_framing {
    unsigned (*overhead)(const struct gossip_address *peer); /* In bytes, either way. */
    unsigned usual_overhead;   /* For estimates that concern no one peer. */
    uint32_t longest_datagram; /* GOSSIP_MIN_PACKET_SIZE to GOSSIP_MAX_PACKET_SIZE. */
};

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
    struct gossip_address address; /* Where this vehicle listens. Its host may be zero, for any. */
    uint32_t hashes[GOSSIP_SETTING_COUNT]; /* Each from gossip_hash. */
    struct gossip_framing framing;
};

/* What a datagram with only a header usually takes of the budget. */
static inline int64_t gossip_plain_cost(const struct gossip_settings *settings)
{
    return PLAIN_DATAGRAM_SIZE + settings->framing.usual_overhead;
}

struct gossip_position {
    int32_t east, north; /* Millimetres. */
    int64_t time;        /* When it was measured, on the caller's clock; may be negative. */
};

struct gossip_peer {
    char id[GOSSIP_MAX_ID_LENGTH + 1];
    bool held; /* It has failed, and keeps its water for now. */
    bool has_position;
    struct gossip_position position;
    struct gossip_address address; /* None if it is known only by radio. */
    bool is_by_radio; /* The radio brings its news, and no datagram of its own arrives. */
    struct gossip_condition condition;
    bool is_described; /* Even if gossip_description has nothing for it yet. */
    bool has_store;    /* Otherwise it is of an older release, or is heard only through one. */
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
    GOSSIP_MOVED,  /* It has a new fix, or none any more, or another field or description. */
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
    bool flow_changed;  /* By this vehicle or another: see gossip_flow. */
    bool store_changed; /* Likewise: see gossip_store. */
    /* Send these at once or not at all: a queue would deliver old positions. */
    const struct gossip_datagram *datagrams;
    size_t datagram_count;
    int64_t deadline; /* Step again then, at the latest. It may be now. */
    bool departed;    /* After gossip_leave: the last farewell is among these datagrams. */
};

struct gossip_counters {
    uint64_t packets_sent;
    uint64_t bytes_sent; /* With the transport's overhead, as `bandwidth` counts them. */
    uint64_t send_failures;
    uint64_t packets_received; /* Rejected ones too; not the vehicle's own. */
    uint64_t bytes_received;
    uint64_t packets_rejected; /* The sum of the next four. */
    uint64_t packets_malformed;
    uint64_t packets_unopened;
    uint64_t packets_foreign; /* Of another swarm. */
    uint64_t packets_newer;   /* Of a version that this one cannot read. */
};

struct gossip_status {
    size_t alive; /* This vehicle included. */
    size_t held;
    size_t links;              /* The peers that are heard directly. */
    int64_t timeout;           /* The longest silence that any peer is allowed. */
    int64_t neighbour_timeout; /* The longest that a dependant is allowed. */
    struct gossip_counters counters;
};

/* The way to one peer. */
struct gossip_link {
    bool is_direct;       /* Its own datagrams arrive. Otherwise others relay its news. */
    int64_t delay;        /* How long its latest datagram waited in queues. */
    uint32_t packet_size; /* The longest datagram that is sent to it. */
    uint32_t rate;        /* The bytes a second to which sending has been slowed, or 0. */
};

#endif
