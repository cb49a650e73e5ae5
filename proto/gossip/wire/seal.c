#include "proto/gossip/wire/seal.h"

#include <sodium.h>
#include <string.h>

enum {
    MARK = 0xc1,
    PREFIX_SIZE = 1 + SEAL_NONCE_SIZE,
    FULL_NONCE_SIZE = crypto_aead_xchacha20poly1305_ietf_NPUBBYTES,
};

/* Eight bytes a packet count on a slow radio, so the nonce ends in a constant that stays home. */
static void complete_nonce(const uint8_t *datagram, uint8_t nonce[FULL_NONCE_SIZE])
{
    static const uint8_t ending[FULL_NONCE_SIZE - SEAL_NONCE_SIZE] = {'e', 'v', 'o', 'r', 'o', 'n'};
    memcpy(nonce, datagram + 1, SEAL_NONCE_SIZE);
    memcpy(nonce + SEAL_NONCE_SIZE, ending, sizeof ending);
}

void seal_close(const struct gossip_key *key, struct seal_nonce *nonce, const uint8_t *packet,
                size_t size, uint8_t *datagram)
{
    datagram[0] = MARK;
    memcpy(datagram + 1, nonce->bytes, SEAL_NONCE_SIZE);
    sodium_increment(nonce->bytes, SEAL_NONCE_SIZE);

    uint8_t full_nonce[FULL_NONCE_SIZE];
    complete_nonce(datagram, full_nonce);
    crypto_aead_xchacha20poly1305_ietf_encrypt(datagram + PREFIX_SIZE, NULL, packet, size, NULL, 0,
                                               NULL, full_nonce, key->bytes);
}

bool seal_is_present(const uint8_t *datagram, size_t size)
{
    return size > SEAL_OVERHEAD && datagram[0] == MARK;
}

bool seal_open(const struct gossip_keyring *keyring, const uint8_t *datagram, size_t size,
               uint8_t *packet)
{
    if (!seal_is_present(datagram, size))
        return false;
    uint8_t full_nonce[FULL_NONCE_SIZE];
    complete_nonce(datagram, full_nonce);
    for (size_t i = 0; i < keyring->count; i++) {
        if (crypto_aead_xchacha20poly1305_ietf_decrypt(packet, NULL, NULL, datagram + PREFIX_SIZE,
                                                       size - PREFIX_SIZE, NULL, 0, full_nonce,
                                                       keyring->keys[i].bytes) == 0)
            return true;
    }
    return false;
}
