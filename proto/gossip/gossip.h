/*
 * The gossip of one vehicle, as a state machine without I/O. docs/protocol.md has the protocol.
 *
 * Tell it what happened (gossip_receive, gossip_set_position and the like), then call gossip_step,
 * and call it again at the deadline that it gives. Only the step has effects: it says what changed
 * in the swarm and which datagrams to send.
 *
 * Times are milliseconds on any clock that never steps back. Nothing reads a wall clock or draws
 * random bytes, so the same calls always give the same datagrams.
 */
#ifndef EVORON_PROTO_GOSSIP_GOSSIP_H
#define EVORON_PROTO_GOSSIP_GOSSIP_H

#include "lib/base/error.h"
#include "proto/gossip/wire/address.h"
#include "proto/gossip/wire/key.h"

enum {
    GOSSIP_MAX_VEHICLES = 10000, /* Alive or held, this one included. */
    GOSSIP_MAX_DEPENDANTS = 64,
    GOSSIP_MAX_ID_LENGTH = 64,
    GOSSIP_MIN_PACKET_SIZE = 200,
    GOSSIP_MAX_PACKET_SIZE = 1400,     /* A larger packet_size counts as this. */
    GOSSIP_MAX_COORDINATE = 500000000, /* Millimetres from the origin. */
    GOSSIP_MAX_FLOW_SPEED = 1000000,   /* Metres a second. */
    GOSSIP_ENTROPY_SIZE = 32,
};

/* What the whole swarm should have in common. */
enum gossip_setting {
    GOSSIP_SETTING_FLOW, /* The file's. It is not compared while a set flow overrides it. */
    GOSSIP_SETTING_METRIC,
    GOSSIP_SETTING_CRUISE_SPEED,
    GOSSIP_SETTING_AREA,
    GOSSIP_SETTING_ORIGIN, /* A peer whose origin differs is reported without its position. */
    /* The hash of each of these three must be 0 while the setting is at its default. */
    GOSSIP_SETTING_CURRENTS,
    GOSSIP_SETTING_ROUTES,
    GOSSIP_SETTING_RESOLUTION,
    GOSSIP_SETTING_HOLD, /* Gossip works this hash out itself. */
    GOSSIP_SETTING_COUNT,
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
    uint32_t hashes[GOSSIP_SETTING_COUNT]; /* Each from gossip_hash. */
};

/* The same on every machine and in every version, if the bytes are: hash text, not doubles. */
uint32_t gossip_hash(const void *data, size_t size);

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

struct gossip_counters {
    uint64_t packets_sent;
    uint64_t bytes_sent; /* With IP and UDP headers, as `bandwidth` counts them. */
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
    uint32_t bandwidth;        /* In effect: less than the setting while a queue is found. */
    uint64_t digest; /* Of the members, the settings' hashes and the flow. */
    struct gossip_counters counters;
};

/* What has been found out about the way to one peer. */
struct gossip_link {
    bool is_direct;       /* Its own datagrams arrive. Otherwise others relay its news. */
    int64_t delay;        /* How long its datagrams have lately spent in queues. */
    uint32_t packet_size; /* The longest datagram that is sent to it. */
};

struct gossip;

/*
 * `id` is 1 to 64 bytes of UTF-8 without control characters. `entropy` must be fresh random bytes
 * at every start: the nonces come from it. Returns NULL on failure.
 */
struct gossip *gossip_create(const char *id, const char *swarm,
                             const struct gossip_settings *settings,
                             const uint8_t entropy[GOSSIP_ENTROPY_SIZE], int64_t now,
                             struct error *error);
void gossip_destroy(struct gossip *gossip);

/* Every setting may change at any time. */
void gossip_configure(struct gossip *gossip, const struct gossip_settings *settings, int64_t now);

/* Replaces the addresses to contact; the vehicle's own is harmless. Failure keeps the old ones. */
bool gossip_set_seeds(struct gossip *gossip, const struct gossip_address *seeds, size_t count,
                      struct error *error);

/* NULL is no position, which is how a vehicle starts. It lasts until the next call. */
void gossip_set_position(struct gossip *gossip, const struct gossip_position *position,
                         int64_t now);

/*
 * Replaces the list of peers whose cells depend on this vehicle: they hear of it first, and of each
 * other. Call it when the list changes. Unknown ids are skipped, and so are all past
 * GOSSIP_MAX_DEPENDANTS.
 */
void gossip_set_dependants(struct gossip *gossip, const char *const *ids, size_t count);

/* `speed` is 0 to GOSSIP_MAX_FLOW_SPEED, and `toward` any finite angle. */
void gossip_set_flow(struct gossip *gossip, double speed, double toward, int64_t now);
void gossip_reset_flow(struct gossip *gossip, int64_t now);

/*
 * Takes any bytes from any socket, unicast or multicast. What it cannot use, it counts. Returns
 * false if memory ran out: some of the packet was then lost, which later gossip makes good.
 */
bool gossip_receive(struct gossip *gossip, const struct gossip_address *from, const void *data,
                    size_t size, int64_t now);

/* A datagram could not be sent, for a cause given as a positive errno. */
void gossip_send_failed(struct gossip *gossip, const struct gossip_address *to, int cause,
                        int64_t now);

/* Announces the departure. Keep stepping until update.departed, which takes 2 s at most. */
void gossip_leave(struct gossip *gossip, int64_t now);

void gossip_step(struct gossip *gossip, int64_t now, struct gossip_update *update);

/* Takes constant time. */
struct gossip_status gossip_status(const struct gossip *gossip);

const struct gossip_flow *gossip_flow(const struct gossip *gossip);

/* An alive or held peer, or NULL. The pointer lasts until the next gossip_receive. */
const struct gossip_peer *gossip_peer(const struct gossip *gossip, const char *id);

/* `peer` is from gossip_peer or gossip_next_peer. */
struct gossip_link gossip_link(const struct gossip *gossip, const struct gossip_peer *peer,
                               int64_t now);

/* All of those, in no useful order: start with `size_t cursor = 0` and call until NULL. */
const struct gossip_peer *gossip_next_peer(const struct gossip *gossip, size_t *cursor);

#endif
