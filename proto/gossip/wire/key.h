/* The secret that a swarm shares, and its text form: 32 bytes as 44 characters of Base64. */
#ifndef EVORON_PROTO_GOSSIP_WIRE_KEY_H
#define EVORON_PROTO_GOSSIP_WIRE_KEY_H

#include <stddef.h>
#include <stdint.h>

#include "lib/base/error.h"

enum {
    GOSSIP_KEY_SIZE = 32,
    GOSSIP_KEY_TEXT_SIZE = 45, /* With the terminating zero. */
    GOSSIP_MAX_KEYS = 8,
};

struct gossip_key {
    uint8_t bytes[GOSSIP_KEY_SIZE];
};

/* The first key seals and any of them opens. With none, packets travel in the clear. */
struct gossip_keyring {
    struct gossip_key keys[GOSSIP_MAX_KEYS];
    size_t count;
};

/* Draws a key from the system's random source. */
bool gossip_key_generate(struct gossip_key *key, struct error *error);

void gossip_key_format(const struct gossip_key *key, char text[GOSSIP_KEY_TEXT_SIZE]);

/* Reads one key, without spaces around it. The error (ERROR_BAD_FILE) never quotes the text. */
bool gossip_key_parse(const char *text, size_t length, struct gossip_key *key, struct error *error);

#endif
