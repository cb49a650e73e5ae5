/*
 * Finds the authors in which two stores differ, however many they agree in. One gives the digests
 * of the parts of a range, and the other keeps the parts that are unlike its own. Each of those is
 * split in turn, until it has so few authors that they can be listed.
 */
#ifndef EVORON_PROTO_GOSSIP_STORE_SEARCH_H
#define EVORON_PROTO_GOSSIP_STORE_SEARCH_H

#include "proto/gossip/store/store.h"

/* What does not fit is found by the next search. */
enum { STORE_SEARCH_MAX_RANGES = 64 };

/* The ranges that are still to be looked into, the narrowest first. A zeroed one has ended. */
struct store_search {
    uint64_t ranges[STORE_SEARCH_MAX_RANGES];
    size_t count;
};

/* Some authors that lie side by side in a store. */
struct store_span {
    const struct store_author *authors;
    size_t count;
};

bool store_range_has(uint64_t range, uint64_t author);
struct store_span store_span_of(const struct store *store, uint64_t range);

/* Fills `bytes` with the digests of `count` parts, into which the range must be able to split. */
struct store_digests store_digest_parts(const struct store *store, uint64_t range, size_t count,
                                        uint16_t salt, uint8_t *bytes);

/* Begins with the authors that have the hint's leading bits, and goes on to all. */
void store_search_begin(struct store_search *search, uint16_t hint);

/* Replaces a range by its parts that differ or have a doubted age. False if there are none. */
bool store_search_narrow(struct store_search *search, const struct store *store,
                         const struct store_digests *theirs);

/* Drops so many ranges from the front. */
void store_search_advance(struct store_search *search, size_t count);

#endif
