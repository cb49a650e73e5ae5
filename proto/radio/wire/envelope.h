/*
 * What a frame travels in. With a key it is sealed, and without one it has a checksum:
 *
 *     counter: 8 bytes | the frame under XChaCha20-Poly1305 | tag: 16 bytes
 *     counter: 8 bytes | the frame                          | checksum: 4 bytes
 *
 * The counter completes the nonce. It starts at random in each run and counts up, so its first
 * three bytes stay the same, and name the sender's *station*.
 */
#ifndef EVORON_PROTO_RADIO_WIRE_ENVELOPE_H
#define EVORON_PROTO_RADIO_WIRE_ENVELOPE_H

#include "proto/gossip/wire/key.h"

enum { ENVELOPE_STATION_SHIFT = 40 };

static inline uint32_t envelope_station(uint64_t counter)
{
    return (uint32_t)(counter >> ENVELOPE_STATION_SHIFT);
}

size_t envelope_overhead(const struct gossip_keyring *keyring);

/* Writes the frame's size plus the overhead. No counter may be used twice. */
void envelope_close(const struct gossip_keyring *keyring, uint32_t swarm, uint64_t counter,
                    const uint8_t *frame, size_t size, uint8_t *envelope);

/* Writes `size` less the overhead, if it is of this swarm, whole, and under one of the keys. */
bool envelope_open(const struct gossip_keyring *keyring, uint32_t swarm, const uint8_t *envelope,
                   size_t size, uint64_t *counter, uint8_t *frame);

#endif
