#include "daemon/helpers/web/feed/cache.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* Seconds without a reader after which the poller stops. A page reads several times a second. */
static const double LINGER = 3;

static const double REFRESH_SHARE = 0.1;     /* of the daemon's time, at most */
static const double REFRESH_PERIOD_MAX = 60; /* seconds, lest a stall be taken for work */

/* This clock runs on while the computer is suspended, as the age of a layer must. */
static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_BOOTTIME, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

void cache_init(struct layer_cache *cache, bool is_file)
{
    *cache = (struct layer_cache){.is_file = is_file, .read_at = -INFINITY};
    monitor_init(&cache->monitor);
}

static bool is_unread(const struct layer_cache *cache)
{
    return now() - cache->read_at > LINGER;
}

void cache_await_reader(struct layer_cache *cache)
{
    monitor_enter(&cache->monitor);
    while (is_unread(cache))
        monitor_wait(&cache->monitor, INFINITY);
    monitor_leave(&cache->monitor);
}

bool cache_has_reader(struct layer_cache *cache)
{
    monitor_enter(&cache->monitor);
    bool has = !is_unread(cache);
    monitor_leave(&cache->monitor);
    return has;
}

layer_basis cache_basis(struct layer_cache *cache, enum layer_kind kind)
{
    monitor_enter(&cache->monitor);
    layer_basis basis = cache->layers[kind].basis;
    monitor_leave(&cache->monitor);
    return basis;
}

/* FNV-1a, shifted so that it starts from 0. */
uint64_t cache_hash(uint64_t hash, const void *bytes, size_t size)
{
    static const uint64_t START = 0xcbf29ce484222325, PRIME = 0x100000001b3;
    hash ^= START;
    for (size_t i = 0; i < size; i++)
        hash = (hash ^ ((const unsigned char *)bytes)[i]) * PRIME;
    return hash ^ START;
}

uint64_t cache_hash_text(uint64_t hash, const char *text)
{
    return cache_hash(hash, text, strlen(text) + 1);
}

void cache_store(struct layer_cache *cache, enum layer_kind kind, char *json, layer_basis basis)
{
    if (!json)
        return;
    uint64_t edition = cache_hash(NO_BASIS, json, strlen(json));
    monitor_enter(&cache->monitor);
    free(cache->layers[kind].json);
    cache->layers[kind] = (struct cached_layer){json, edition, basis, now()};
    monitor_leave(&cache->monitor);
}

bool cache_begin_refresh(struct layer_cache *cache)
{
    monitor_enter(&cache->monitor);
    bool is_due = now() >= cache->refresh_due;
    if (is_due) {
        cache->refresh_began = now();
        cache->refresh_due = INFINITY;
    }
    monitor_leave(&cache->monitor);
    return is_due;
}

void cache_end_refresh(struct layer_cache *cache, bool seen_through)
{
    monitor_enter(&cache->monitor);
    double worked = seen_through ? now() - cache->refresh_began : 0;
    cache->refresh_due = cache->refresh_began + fmin(worked / REFRESH_SHARE, REFRESH_PERIOD_MAX);
    monitor_leave(&cache->monitor);
}

const char *cache_layer_name(enum layer_kind kind)
{
    static const char *const NAMES[LAYER_KINDS] = {
        [LAYER_SWARM] = "swarm",   [LAYER_WATER] = "water",       [LAYER_CELLS] = "cells",
        [LAYER_ARROWS] = "arrows", [LAYER_STATIONS] = "stations", [LAYER_ZONES] = "zones",
        [LAYER_JOBS] = "jobs",     [LAYER_ROUTES] = "routes",
    };
    return NAMES[kind];
}

/* Nobody has kept the layers up to date, so they must not be shown. */
static void reopen(struct layer_cache *cache)
{
    for (size_t kind = 0; kind < LAYER_KINDS && !cache->is_file; kind++) {
        free(cache->layers[kind].json);
        cache->layers[kind] = (struct cached_layer){0};
    }
    monitor_announce(&cache->monitor);
}

static void print_layer(const struct layer_cache *cache, enum layer_kind kind, const char *known,
                        FILE *out)
{
    const struct cached_layer *layer = &cache->layers[kind];
    bool is_current = layer->basis == cache->layers[LAYER_SWARM].basis;
    char edition[2 * sizeof layer->edition + 1];
    snprintf(edition, sizeof edition, "%" PRIx64, layer->edition);
    fprintf(out, "\"%s\":{\"edition\":\"%s\",\"age\":%.3f,\"is_current\":%s",
            cache_layer_name(kind), edition, cache->is_file ? 0 : now() - layer->stored_at,
            is_current ? "true" : "false");
    if (!known || strcmp(known, edition) != 0)
        fprintf(out, ",\"body\":%s", layer->json);
    putc('}', out);
}

void cache_read(struct layer_cache *cache, const char *const known[LAYER_KINDS], FILE *out)
{
    monitor_enter(&cache->monitor);
    if (is_unread(cache))
        reopen(cache);
    cache->read_at = now();

    const char *separator = "";
    putc('{', out);
    for (enum layer_kind kind = 0; kind < LAYER_KINDS; kind++) {
        if (!cache->layers[kind].json)
            continue;
        fputs(separator, out);
        print_layer(cache, kind, known[kind], out);
        separator = ",";
    }
    putc('}', out);
    monitor_leave(&cache->monitor);
}
