#include "proto/gossip/wire/key.h"

#include <sodium.h>

bool gossip_key_generate(struct gossip_key *key, struct error *error)
{
    if (sodium_init() < 0)
        return error_set(error, ERROR_SYSTEM, "libsodium cannot start");
    randombytes_buf(key->bytes, sizeof key->bytes);
    return true;
}

void gossip_key_format(const struct gossip_key *key, char text[GOSSIP_KEY_TEXT_SIZE])
{
    sodium_bin2base64(text, GOSSIP_KEY_TEXT_SIZE, key->bytes, sizeof key->bytes,
                      sodium_base64_VARIANT_ORIGINAL);
}

bool gossip_key_parse(const char *text, size_t length, struct gossip_key *key, struct error *error)
{
    if (length != GOSSIP_KEY_TEXT_SIZE - 1)
        return error_set(error, ERROR_BAD_FILE,
                         "a key has %d characters, not %zu; make one with `evoronctl keygen`",
                         GOSSIP_KEY_TEXT_SIZE - 1, length);
    size_t size = 0;
    if (sodium_base642bin(key->bytes, sizeof key->bytes, text, length, NULL, &size, NULL,
                          sodium_base64_VARIANT_ORIGINAL) != 0 ||
        size != sizeof key->bytes)
        return error_set(error, ERROR_BAD_FILE,
                         "a key is %d bytes in Base64; make one with `evoronctl keygen`",
                         GOSSIP_KEY_SIZE);
    return true;
}
