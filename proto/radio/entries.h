/*
 * The store on the air. A vehicle broadcasts what it gains, unless all have just heard that. For
 * each author it keeps a *cursor*: a line that says how far the most backward listener has come.
 * Any line that is heard sets a cursor back, so one item both offers entries and asks for them.
 */
#ifndef EVORON_PROTO_RADIO_ENTRIES_H
#define EVORON_PROTO_RADIO_ENTRIES_H

#include "proto/gossip/membership/membership.h"
#include "proto/gossip/store/reconcile.h"
#include "proto/radio/stations.h"

enum { MAX_CURSORS = 32 };

struct entry_cursor {
    struct store_line line;
    uint16_t salt;  /* Of the line's print. */
    bool is_behind; /* A listener is. */
    bool is_ahead;  /* One is, so the own line should go out. */
};

/* Set the first three members, and zero the rest. */
struct entries {
    struct membership *membership;
    struct store *store;
    const struct stations *stations;

    struct entry_cursor cursors[MAX_CURSORS];
    size_t count;
    size_t next_to_reuse, next_to_serve;
    uint64_t edition; /* The store's, when the cursors last followed it. */
    struct store_search search;
};

/* Call before hearing and before writing. */
void entries_follow_store(struct entries *entries, int64_t now);

/* Takes a line, a piece or a gap, from a frame with that salt. Returns false without memory. */
bool entries_hear(struct entries *entries, const struct frame_item *item, uint16_t salt,
                  int64_t now);

/* Adds as much as fits of what is owed. */
void entries_write(struct entries *entries, uint16_t salt, int64_t now,
                   struct frame_writer *writer);

/* Adds digests and lines that may show where two stores differ. */
void entries_write_search(struct entries *entries, uint16_t salt, struct frame_writer *writer);

#endif
