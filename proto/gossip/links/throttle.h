/*
 * Slows the sending on one link while datagrams queue on it. A radio that carries less than
 * `bandwidth` drops nothing at first, and only delivers ever later.
 *
 * Any long queue, in either direction, cuts the link to two datagrams an interval, which harms
 * nobody. Only a deep queue that grows on the way out cuts it further, to less than was seen to get
 * through. Then the rate climbs back slowly, until the limit is lifted or a queue forms again.
 */
#ifndef EVORON_PROTO_GOSSIP_LINKS_THROTTLE_H
#define EVORON_PROTO_GOSSIP_LINKS_THROTTLE_H

#include "proto/gossip/values/types.h"

enum {
    /* A wait that is longer than the jitter of any link in good order. */
    THROTTLE_LONG_QUEUE = 1000,
};

struct throttle {
    uint32_t rate; /* Bytes a second; 0 is no limit. */
    uint32_t sent; /* Bytes since the last sample. */
    int64_t free_at;
    int64_t changed_at;
    int64_t sampled_at;
    int64_t outbound; /* The wait on the way out, at the last sample. */
};

struct throttle throttle_open(void);

/* `queue` is the latest wait that is known on the link, in either direction or in both. */
void throttle_note_queue(struct throttle *throttle, int64_t queue,
                         const struct gossip_settings *settings, int64_t now);

/* An echo has shown how long one of our own datagrams waited. */
void throttle_note_outbound(struct throttle *throttle, int64_t wait,
                            const struct gossip_settings *settings, int64_t now);

void throttle_spend(struct throttle *throttle, size_t cost, int64_t now);

#endif
