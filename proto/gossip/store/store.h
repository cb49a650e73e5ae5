/*
 * The replicated store: opaque entries, which each author numbers from 1 and which never change.
 *
 * A vehicle takes an author's entries in order, so one number, `known`, says how far it has come.
 * An entry above that was never heard of. One below it that is not held is *forgotten*, and never
 * comes back. Anyone may forget any entry, and that spreads as entries do. So to replace an entry
 * is to add one and forget the other, and nothing is left of it.
 *
 * An odd author is *lasting*, and its entries stay whatever becomes of the vehicle that wrote them.
 * An even one is here only from store_admit until store_dismiss.
 *
 * The store knows nothing of members, packets or timers. A zeroed one is empty.
 */
#ifndef EVORON_PROTO_GOSSIP_STORE_STORE_H
#define EVORON_PROTO_GOSSIP_STORE_STORE_H

#include "lib/base/array.h"
#include "proto/gossip/wire/store_items.h"

/* Of entries and authors together. The most jobs and zones that a swarm may have take a quarter. */
enum { STORE_MAX_BYTES = 32 << 20 };

struct store_entry {
    uint32_t number;
    uint16_t size;
    bool is_age_doubted;
    int64_t written_at; /* On the caller's clock; may be negative. */
    uint8_t *bytes;
};

struct store_author {
    uint64_t id;
    uint64_t owner; /* As given to store_admit. */
    uint32_t known;
    ARRAY(struct store_entry) entries; /* By number. */
    uint64_t edition;                  /* The store's, when those two last changed. */
    uint64_t sum;                      /* Of store_mark over the entries. */
    struct store_entry next;           /* Number `known + 1`, while it arrives in pieces. */
    uint16_t filled;                   /* The bytes of it that have come. */
};

/* Anyone may read it. Pointers into it last until the next call that takes it without const. */
struct store {
    ARRAY(struct store_author) authors; /* By id. */
    uint64_t edition;                   /* Counts the changes to any author's entries. */
    uint64_t latest;                    /* The author of the last piece or gap that was of use. */
    size_t doubted;                     /* Entries whose ages are. */
    uint32_t corrections;               /* Counts the times that those were put right. */
    uint64_t digest;
    size_t bytes;
};

enum store_outcome {
    STORE_TAKEN,
    STORE_IGNORED, /* It is no news, or out of turn, or of an even author that is not admitted. */
    STORE_FULL,
    STORE_NO_MEMORY,
};

static inline bool store_is_lasting(uint64_t author)
{
    return author % 2 == 1;
}

void store_free(struct store *store);

/* Returns false if there is no room. */
bool store_admit(struct store *store, uint64_t author, uint64_t owner);
void store_dismiss(struct store *store, uint64_t author);

/* Adds a whole entry of 1 to STORE_MAX_ENTRY_SIZE bytes, if its number is `known + 1`. */
enum store_outcome store_put(struct store *store, uint64_t author, uint32_t number,
                             const void *bytes, size_t size, int64_t written_at);
enum store_outcome store_take_piece(struct store *store, const struct store_piece *piece,
                                    int64_t now);

/* Drops the entries. If the gap begins by `known + 1` and ends above it, that rises to its end. */
enum store_outcome store_forget(struct store *store, struct store_gap gap);

/*
 * Marks the age of that author's last entry as a guess, as it is after a reboot. All such guesses
 * are off by the same time, so a peer's word on any one of them puts all right.
 */
void store_doubt_age(struct store *store, uint64_t author);

/* NULL if nothing of it was ever heard. */
const struct store_author *store_find(const struct store *store, uint64_t author);

/* The count of authors below that one, and of an author's entries up to that number. */
size_t store_authors_below(const struct store *store, uint64_t author);
size_t store_entries_up_to(const struct store_author *author, uint32_t number);

/* What an entry adds to its author's `sum`, and an author to the store's `digest`. */
uint64_t store_mark(const struct store_entry *entry);
uint64_t store_share_of_digest(const struct store_author *author);

#endif
