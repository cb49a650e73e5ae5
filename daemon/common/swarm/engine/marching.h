/*
 * The engine for routes round land, through currents that vary in space and time. It marches only
 * when asked, and keeps what it found until anything has moved.
 */
#ifndef EVORON_DAEMON_COMMON_SWARM_ENGINE_MARCHING_H
#define EVORON_DAEMON_COMMON_SWARM_ENGINE_MARCHING_H

#include "daemon/common/swarm/engine/engine.h"
#include "daemon/common/swarm/engine/marching_cache.h"
#include "lib/base/array.h"

extern const struct engine_kind MARCHING_ENGINE;

/* The rest is for the engine's own files. */

struct marching_engine {
    struct engine engine;
    struct marching_cache *cache;

    uint64_t reshuffles;  /* moves that may well have changed who borders whom */
    uint64_t own_toggles; /* times that the own vehicle came, went or was described anew */

    /* The last result. */
    struct marching_result *held;
    struct evoron_route *route;
    ARRAY(struct engine_waypoint) waypoints;
};

static inline struct marching_engine *marching_of(struct engine *engine)
{
    return (struct marching_engine *)engine;
}

/* marching.c */
uint64_t marching_cell_revision(struct engine *engine);
/* Takes over the reference, and keeps the result until the next. Returns it; NULL will do. */
const struct marching_result *marching_hold(struct marching_engine *marching,
                                            struct marching_result *result);
/* Holds the cache's result if it is of that revision, and otherwise returns NULL. */
const struct marching_result *marching_recall(struct marching_engine *marching,
                                              enum marching_slot slot, uint64_t revision);

/* marching_cells.c */
bool marching_shadowed_by(struct engine *engine, uint32_t key, uint32_t *head, struct error *error);
bool marching_cell(struct engine *engine, uint32_t key, struct engine_cell *cell,
                   struct error *error);
const struct engine_borders *marching_borders(struct engine *engine, uint32_t key,
                                              struct error *error);
bool marching_partition(struct engine *engine, engine_cell_fn *visit, const void *context,
                        struct error *error);

/* marching_trips.c */
struct evoron_trip marching_least(const struct engine *engine, uint32_t key,
                                  struct evoron_position target);
bool marching_trip(struct engine *engine, uint32_t key, struct evoron_position target,
                   double within, struct engine_trip *trip, struct error *error);
bool marching_leg(struct engine *engine, const struct engine_leg *leg, struct engine_trip *trip,
                  struct error *error);
bool marching_owner(struct engine *engine, struct evoron_position target,
                    enum engine_search purpose, struct engine_owner *found, struct error *error);
bool marching_station(struct engine *engine, const struct engine_cell *cell,
                      struct station *station, struct error *error);

#endif
