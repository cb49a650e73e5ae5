/*
 * How two stores come to agree, whatever carries their words. One that hears a summary unlike its
 * own pulls, and the answer has the pieces and gaps that it lacks. This is Scuttlebutt (van Renesse
 * and others, 2008), with a fingerprint for each author that shows what has been forgotten.
 *
 * An answer needs no memory of who asked, and whoever overhears it may take it too.
 */
#ifndef EVORON_PROTO_GOSSIP_STORE_RECONCILE_H
#define EVORON_PROTO_GOSSIP_STORE_RECONCILE_H

#include "proto/gossip/store/store.h"

/* Takes an answer. Each returns false once it is full; `piece` may take a part before it does. */
struct store_sink {
    bool (*piece)(void *context, const struct store_piece *piece);
    bool (*gap)(void *context, const struct store_gap *gap);
    void *context;
};

/* The digest of an empty store is 0. One that doubts its ages differs, so that it pulls. */
struct store_summary store_summarise(const struct store *store);

/* Whether something is known to be lacking: a first entry, or the rest of one that is begun. */
bool store_is_wanting(const struct store *store);

/*
 * Lists up to `most` authors, 1 or more, from `first` on. With `only_wanted` it leaves out the even
 * ones of which nothing is known to be lacking. Draw the salt afresh for each pull.
 */
struct store_pull store_make_pull(const struct store *store, uint64_t first, size_t most,
                                  bool only_wanted, uint16_t salt);

/* The line to send: it asks again for the last byte of an entry whose age is doubted, if any is. */
struct store_line store_ask_age(const struct store *store, struct store_line line, uint16_t salt);

void store_answer(const struct store *store, const struct store_pull *pull, int64_t now,
                  const struct store_sink *sink);

#endif
