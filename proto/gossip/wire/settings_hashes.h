/*
 * The settings in a profile, as hashes of three bytes. A profile has five, six, ten or twelve:
 *
 *     flow, folded metric, cruise speed, folded area, origin | hold |
 *     currents, routes, resolution, metric | clearance, goal
 *
 * Release 1.0.0 reads and relays only the first five. So that it too notices other currents, routes
 * or resolution, those are folded into the metric's hash, unless all three are at their defaults.
 * The clearance is folded into the area's likewise, for releases 1.0.0 and 1.1.0.
 * One byte more follows the hashes of a vehicle whose description has only its abilities.
 */
#ifndef EVORON_PROTO_GOSSIP_WIRE_SETTINGS_HASHES_H
#define EVORON_PROTO_GOSSIP_WIRE_SETTINGS_HASHES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "proto/gossip/wire/limits.h"

enum {
    SETTINGS_HASH_SIZE = 3,
    SETTINGS_HASH_MASK = (1 << 8 * SETTINGS_HASH_SIZE) - 1,
    SETTINGS_HASHES_MAX_SIZE = (GOSSIP_SETTING_COUNT + 1) * SETTINGS_HASH_SIZE + 1,
};

struct settings_hashes {
    uint32_t of[GOSSIP_SETTING_COUNT];
    bool is_full; /* Otherwise all past the origin's are 0, and the metric's may be a folded one. */
    bool has_abilities; /* And so a description, though it is not described. */
};

/* Stands for the cruise speed of a described vehicle, so every release relays it and warns. */
uint32_t settings_hash_of_described(void);

/* Whether it has the last two hashes, which release 1.1.0 leaves out when it relays. */
bool settings_hashes_are_longest(const struct settings_hashes *hashes);

/* Returns the size. The brief form has the first five. */
size_t settings_hashes_write(const struct settings_hashes *hashes, bool is_brief,
                             uint8_t bytes[SETTINGS_HASHES_MAX_SIZE]);

/* Returns false if there are too few. */
bool settings_hashes_read(const uint8_t *bytes, size_t size, struct settings_hashes *hashes);

/* The settings known to differ, as bits: each 1 << enum gossip_setting. `own` is full. */
unsigned settings_hashes_compare(const struct settings_hashes *own,
                                 const struct settings_hashes *other);

#endif
