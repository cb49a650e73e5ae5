/* A zone's entry in the store. docs/protocol.md has its form. */
#ifndef EVORON_DAEMON_EVOROND_ZONES_ZONE_ENTRIES_H
#define EVORON_DAEMON_EVOROND_ZONES_ZONE_ENTRIES_H

#include "daemon/common/swarm/area/zones.h"
#include "proto/gossip/store/store.h"

struct zone_entry {
    struct zone zone; /* without rings if the entry opens it */
    int64_t rank;     /* among those with its id */
    uint64_t author;
    uint32_t number;
};

/* By id, and for each id the latest first. Starts zeroed. */
struct zone_entries {
    struct zone_entry *items;
    size_t count, capacity;
};

/* Changes with the zones' entries and their ages. It is 0 without any. */
uint64_t zone_entries_fingerprint(const struct store *store);

/* Puts them on that plane, and skips any that it cannot read. Free them whatever the outcome. */
bool zone_entries_read(struct zone_entries *entries, const struct store *store,
                       const struct plane *plane, struct error *error);
void zone_entries_free(struct zone_entries *entries);

/* Whether the entry at that index closes its water at that time, in seconds. */
bool zone_entries_is_in_force(const struct zone_entries *entries, size_t index, double now);

/* A `lifetime` of 0 is for ever. The writer is empty, and gets the entry's bytes. */
void zone_entry_write(const struct zone *zone, int64_t rank, double lifetime,
                      const struct plane *plane, struct writer *writer);

#endif
