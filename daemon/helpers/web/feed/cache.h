/*
 * What the live map shows, as a few layers of JSON. The poller stores them and every page reads
 * them, so the daemon is asked no more for many pages than for one.
 */
#ifndef EVORON_DAEMON_HELPERS_WEB_FEED_CACHE_H
#define EVORON_DAEMON_HELPERS_WEB_FEED_CACHE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#include "daemon/helpers/web/feed/threads.h"

enum layer_kind {
    LAYER_SWARM,
    LAYER_WATER,
    LAYER_CELLS,
    LAYER_ARROWS,
    LAYER_STATIONS,
    LAYER_ZONES,
    LAYER_JOBS, /* its basis is the one that the routes should have */
    LAYER_ROUTES,
    LAYER_KINDS,
};

/* A hash of what a layer was worked out from. The layer holds until that changes. */
typedef uint64_t layer_basis;
#define NO_BASIS ((layer_basis)0)

struct cached_layer {
    char *json;       /* NULL until it is stored */
    uint64_t edition; /* a hash of that */
    layer_basis basis;
    double stored_at;
};

struct layer_cache {
    struct monitor monitor;
    bool is_file; /* so nothing in it grows old */
    double read_at;
    double refresh_began, refresh_due; /* of the pages' open answers */
    struct cached_layer layers[LAYER_KINDS];
};

void cache_init(struct layer_cache *cache, bool is_file);

/* Returns once a page has read the cache lately. */
void cache_await_reader(struct layer_cache *cache);

bool cache_has_reader(struct layer_cache *cache);

layer_basis cache_basis(struct layer_cache *cache, enum layer_kind kind);

/* Takes over `json`. NULL stores nothing. */
void cache_store(struct layer_cache *cache, enum layer_kind kind, char *json, layer_basis basis);

/*
 * Pages take turns to ask again about a place, with a rest after each, so that together they cost
 * the daemon little. False if it is too soon. A question that was not `seen_through` earns no rest.
 */
bool cache_begin_refresh(struct layer_cache *cache);
void cache_end_refresh(struct layer_cache *cache, bool seen_through);

const char *cache_layer_name(enum layer_kind kind);

/*
 * Prints a JSON object with {edition, age, is_current, body} for each layer that is stored. The
 * body is left out if the reader holds that edition. An entry of `known` may be NULL.
 */
void cache_read(struct layer_cache *cache, const char *const known[LAYER_KINDS], FILE *out);

/* Adds bytes to a hash, which starts as NO_BASIS. */
uint64_t cache_hash(uint64_t hash, const void *bytes, size_t size);
uint64_t cache_hash_text(uint64_t hash, const char *text);

#endif
