/*
 * A march is too slow for a daemon's loop, so it runs on a fork of the engine, which answers one
 * query and is gone. What it found is left in a cache that the engine and all its forks share.
 */
#ifndef EVORON_DAEMON_COMMON_SWARM_ENGINE_MARCHING_CACHE_H
#define EVORON_DAEMON_COMMON_SWARM_ENGINE_MARCHING_CACHE_H

#include <stdatomic.h>

#include "daemon/common/swarm/engine/engine.h"

struct marching_cell {
    uint32_t key, shadowed_by;
    struct engine_borders borders;
    uint32_t *neighbours; /* the borders' keys */
    struct multipolygon shape;
};

/* The vehicles that are serving, in order of id. A march's keys are their indices here. */
struct marching_fleet {
    struct evoron_position *positions;
    struct evoron_vehicle *vehicles; /* NULL in a plain swarm */
    uint32_t *keys;                  /* the roster's */
    size_t count;
};

/* What one march found. It is counted, and does not change once it is in the cache. */
struct marching_result {
    atomic_size_t references;
    uint64_t revision;   /* of whatever it rests on; a later result has a greater */
    uint64_t reshuffles; /* the engine's count of them */

    struct view_settings settings; /* retained, since the march borrows from them */
    struct evoron_velocity steady; /* the field's only velocity, where no currents are in force */
    struct evoron_sea sea;
    struct roster roster; /* as it was, since keys are given anew */
    struct marching_fleet fleet;

    struct evoron_march *march; /* it is large, so it is kept only for owners */
    struct marching_cell *cells;
    size_t cell_count;
};

enum marching_slot {
    MARCHING_OWN_CELL,
    MARCHING_ALL_CELLS,
    MARCHING_OWNERS,
    MARCHING_SLOT_COUNT,
};

/* Counted, and safe on any thread. */
struct marching_cache;

/* The sea that the settings describe. It points into them, and to `steady`. */
struct evoron_sea marching_sea(const struct view_settings *settings,
                               struct evoron_velocity *steady);

/* Free it, whatever the outcome. */
bool marching_fleet_of(struct marching_fleet *fleet, const struct scene *scene,
                       struct error *error);
void marching_fleet_free(struct marching_fleet *fleet);

/* Marches from every vehicle that is serving. `key` counts only for one cell. */
struct marching_result *marching_result_create(const struct scene *scene,
                                               enum evoron_march_scope scope, uint32_t key,
                                               struct error *error);
/* Accepts NULL. */
void marching_result_release(struct marching_result *result);

/* NULL when out of memory. */
struct marching_cache *marching_cache_create(void);
struct marching_cache *marching_cache_retain(struct marching_cache *cache);
void marching_cache_release(struct marching_cache *cache);

/* The latest result, which the caller releases, or NULL. */
struct marching_result *marching_cache_take(struct marching_cache *cache, enum marching_slot slot);

/* Retains the result, unless a later one is there. */
void marching_cache_put(struct marching_cache *cache, enum marching_slot slot,
                        struct marching_result *result);

void marching_cache_clear(struct marching_cache *cache, enum marching_slot slot);

/* How many own cells have been put there. */
uint64_t marching_cache_own_cell_count(const struct marching_cache *cache);

#endif
