/*
 * The seal around a packet, which is the same in every version:
 *
 *     0xc1 | nonce: 16 bytes | the packet under XChaCha20-Poly1305 | tag: 16 bytes
 *
 * No MessagePack value begins with 0xc1, so sealed and plain datagrams cannot be confused.
 */
#ifndef EVORON_PROTO_GOSSIP_WIRE_SEAL_H
#define EVORON_PROTO_GOSSIP_WIRE_SEAL_H

#include "proto/gossip/wire/key.h"

enum {
    SEAL_NONCE_SIZE = 16,
    SEAL_OVERHEAD = 1 + SEAL_NONCE_SIZE + 16,
};

/* Starts at random and counts up, so it never repeats within a run or, in practice, a fleet. */
struct seal_nonce {
    uint8_t bytes[SEAL_NONCE_SIZE];
};

/* Writes size + SEAL_OVERHEAD bytes, and advances the nonce. */
void seal_close(const struct gossip_key *key, struct seal_nonce *nonce, const uint8_t *packet,
                size_t size, uint8_t *datagram);

bool seal_is_present(const uint8_t *datagram, size_t size);

/* Writes size - SEAL_OVERHEAD bytes, if the datagram is sealed and one of the keys fits. */
bool seal_open(const struct gossip_keyring *keyring, const uint8_t *datagram, size_t size,
               uint8_t *packet);

#endif
