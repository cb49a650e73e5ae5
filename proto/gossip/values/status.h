/* What gossip has counted and found out, for those who ask. */
#ifndef EVORON_PROTO_GOSSIP_VALUES_STATUS_H
#define EVORON_PROTO_GOSSIP_VALUES_STATUS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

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
