/*
 * How two stores come to agree, whatever carries their words. One that hears a summary unlike its
 * own pulls, and the answer has the pieces and gaps that it lacks. This is Scuttlebutt (van Renesse
 * and others, 2008), with a fingerprint for each author that shows what has been forgotten.
 *
 * An answer needs no memory of who asked, and whoever overhears it may take it too.
 */
#ifndef EVORON_PROTO_GOSSIP_STORE_RECONCILE_H
#define EVORON_PROTO_GOSSIP_STORE_RECONCILE_H

#include "proto/gossip/store/search.h"

/* Takes an answer. Each returns false once it is full; `piece` may take a part before it does. */
struct store_sink {
    bool (*piece)(void *context, const struct store_piece *piece);
    bool (*gap)(void *context, const struct store_gap *gap);
    void *context;
};

/* The digest of an empty store is 0. One that doubts its ages differs, so that it pulls. */
struct store_summary store_summarise(const struct store *store);

/* How far this store has come with an author, of which it need not have heard. */
struct store_line store_line_of(const struct store *store, uint64_t author, uint16_t salt);

/* The line to send: it asks again for the last byte of an entry whose age is doubted, if any is. */
struct store_line store_ask_age(const struct store *store, struct store_line line, uint16_t salt);

/*
 * Lists the first ranges of a search, within `room` bytes of ranges and lines. It asks to split one
 * that could never fit. Draw the salt afresh for each pull.
 */
struct store_pull store_make_pull(const struct store *store, const struct store_search *search,
                                  size_t room, uint16_t salt);

/* What the sender of a line or a pull lacks. The former returns false once the sink is full. */
bool store_answer_line(const struct store *store, const struct store_line *line, uint16_t salt,
                       int64_t now, const struct store_sink *sink);
void store_answer(const struct store *store, const struct store_pull *pull, int64_t now,
                  const struct store_sink *sink);

#endif
