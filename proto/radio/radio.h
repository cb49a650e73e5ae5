/*
 * Gossip over one shared, half-duplex channel, as a state machine without I/O. It works on the
 * members, the flow and the store of a `struct gossip`, and so relays between the air and UDP.
 * docs/gossip.md describes it.
 *
 * Give it each frame that arrives, call radio_step before each gossip_step, and again at the
 * deadline. The step of gossip tells what has changed. Times are as gossip has them.
 *
 * Each module uses only those listed before it:
 *
 *     wire/      the bytes of a frame
 *     stations   who is on the channel
 *     turns      when to transmit
 *     relays     the profiles and records of others
 *     entries    the store
 *     watch      what silence means
 *
 * receive.c takes a frame through them, and compose.c fills one from them.
 */
#ifndef EVORON_PROTO_RADIO_RADIO_H
#define EVORON_PROTO_RADIO_RADIO_H

#include "proto/gossip/gossip.h"
#include "proto/radio/settings.h"

enum { RADIO_ENTROPY_SIZE = 16 };

struct radio;

/*
 * `gossip` must outlast it. `entropy` must be fresh random bytes at every start: the nonces come
 * from it. Returns NULL without memory.
 */
struct radio *radio_create(struct gossip *gossip, const struct radio_settings *settings,
                           const uint8_t entropy[RADIO_ENTROPY_SIZE], int64_t now);
void radio_destroy(struct radio *radio);

/* Whether frames can reach the modem. At first they cannot. */
void radio_set_connected(struct radio *radio, bool is_connected, int64_t now);

/*
 * Takes any bytes, and counts what it cannot use. `arrived_at` is when their end was read. Returns
 * false if memory ran out: some of the frame was then lost, which later frames make good.
 */
bool radio_receive(struct radio *radio, const void *data, size_t size, int64_t arrived_at);

struct radio_update {
    /* Send it at once or not at all. It lasts until the next step, and a size of 0 is none. */
    const uint8_t *frame;
    size_t size;
    int64_t deadline;
    bool departed; /* After gossip_leave: there is nothing more to send. */
};

struct radio_update radio_step(struct radio *radio, int64_t now);

struct radio_status {
    uint64_t frames_sent;
    uint64_t frames_received; /* Rejected ones too; not the vehicle's own. */
    uint64_t frames_rejected;
    double air_share;  /* Of the last few minutes, in which this vehicle transmitted. */
    int64_t beat;      /* The time between a vehicle's frames, once the swarm has formed. */
    bool is_unheard;   /* It has knocked for long, and nobody has answered. */
    bool is_shut_out;  /* The channel has RADIO_MAX_VEHICLES without it. */
    bool is_rejecting; /* Most of what has lately come. */
};

struct radio_status radio_status(const struct radio *radio, int64_t now);

/* `peer` is from gossip_peer or gossip_next_peer. */
struct gossip_link radio_link(const struct radio *radio, const struct gossip_peer *peer);

#endif
