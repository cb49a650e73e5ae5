#include "proto/gossip/wire/hash.h"

#include <sodium.h>
#include <string.h>

uint64_t hash_bytes(const void *data, size_t size)
{
    static const uint8_t key[crypto_shorthash_siphash24_KEYBYTES] = {0};
    uint8_t bytes[crypto_shorthash_siphash24_BYTES];
    crypto_shorthash_siphash24(bytes, data, size, key);
    uint64_t hash = 0;
    for (size_t i = sizeof bytes; i-- > 0;)
        hash = hash << 8 | bytes[i];
    return hash;
}

uint64_t hash_text(const char *text)
{
    return hash_bytes(text, strlen(text));
}
