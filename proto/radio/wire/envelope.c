#include "proto/radio/wire/envelope.h"

#include <sodium.h>
#include <string.h>

#include "proto/gossip/wire/hash.h"

enum {
    COUNTER_SIZE = 8,
    SWARM_SIZE = 4,
    CHECKSUM_SIZE = 4,
    NONCE_SIZE = crypto_aead_xchacha20poly1305_ietf_NPUBBYTES,
};

static void write_number(uint64_t number, size_t size, uint8_t *bytes)
{
    for (; size-- > 0; number >>= 8)
        bytes[size] = (uint8_t)number;
}

/* No nonce of a datagram ends like this, so one key serves both. */
static void complete_nonce(const uint8_t *envelope, uint32_t swarm, uint8_t nonce[NONCE_SIZE])
{
    static const char ending[NONCE_SIZE - COUNTER_SIZE - SWARM_SIZE + 1] = "evoron radio";
    memcpy(nonce, envelope, COUNTER_SIZE);
    write_number(swarm, SWARM_SIZE, nonce + COUNTER_SIZE);
    memcpy(nonce + COUNTER_SIZE + SWARM_SIZE, ending, sizeof ending - 1);
}

static void write_checksum(const uint8_t *envelope, size_t size, uint32_t swarm, uint8_t *checksum)
{
    write_number(hash_bytes(envelope, size) + swarm, CHECKSUM_SIZE, checksum);
}

size_t envelope_overhead(const struct gossip_keyring *keyring)
{
    return COUNTER_SIZE +
           (keyring->count > 0 ? crypto_aead_xchacha20poly1305_ietf_ABYTES : CHECKSUM_SIZE);
}

void envelope_close(const struct gossip_keyring *keyring, uint32_t swarm, uint64_t counter,
                    const uint8_t *frame, size_t size, uint8_t *envelope)
{
    write_number(counter, COUNTER_SIZE, envelope);
    uint8_t *body = envelope + COUNTER_SIZE;
    if (keyring->count == 0) {
        memcpy(body, frame, size);
        write_checksum(envelope, COUNTER_SIZE + size, swarm, body + size);
        return;
    }
    uint8_t nonce[NONCE_SIZE];
    complete_nonce(envelope, swarm, nonce);
    crypto_aead_xchacha20poly1305_ietf_encrypt(body, NULL, frame, size, NULL, 0, NULL, nonce,
                                               keyring->keys[0].bytes);
}

bool envelope_open(const struct gossip_keyring *keyring, uint32_t swarm, const uint8_t *envelope,
                   size_t size, uint64_t *counter, uint8_t *frame)
{
    if (size <= envelope_overhead(keyring))
        return false;
    *counter = 0;
    for (size_t i = 0; i < COUNTER_SIZE; i++)
        *counter = *counter << 8 | envelope[i];
    const uint8_t *body = envelope + COUNTER_SIZE;
    if (keyring->count == 0) {
        uint8_t checksum[CHECKSUM_SIZE];
        write_checksum(envelope, size - CHECKSUM_SIZE, swarm, checksum);
        memcpy(frame, body, size - COUNTER_SIZE - CHECKSUM_SIZE);
        return memcmp(checksum, envelope + size - CHECKSUM_SIZE, CHECKSUM_SIZE) == 0;
    }
    uint8_t nonce[NONCE_SIZE];
    complete_nonce(envelope, swarm, nonce);
    for (size_t i = 0; i < keyring->count; i++) {
        if (crypto_aead_xchacha20poly1305_ietf_decrypt(frame, NULL, NULL, body, size - COUNTER_SIZE,
                                                       NULL, 0, nonce, keyring->keys[i].bytes) == 0)
            return true;
    }
    return false;
}
