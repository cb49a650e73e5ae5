/*
 * The paper's engine: straight trips through one flow. The own dominance graph follows every change
 * at once. Everything else is made when it is first asked for, and kept for the next query.
 */
#ifndef EVORON_DAEMON_COMMON_SWARM_ENGINE_EXACT_H
#define EVORON_DAEMON_COMMON_SWARM_ENGINE_EXACT_H

#include "daemon/common/swarm/engine/engine.h"

extern const struct engine_kind EXACT_ENGINE;

/* The rest is for the engine's own files. */

/* The revision at which something was made. */
struct exact_stamp {
    bool is_set;
    uint64_t revision;
};

/* What is known of one vehicle. */
struct exact_vehicle {
    struct evoron_graph *graph;
    struct evoron_cell *cell;
    struct engine_borders borders;
};

/* The partition counts the vehicles that are serving, in order of id. */
struct exact_fleet {
    struct evoron_partition *partition;
    uint32_t *keys; /* the roster's, by the partition's */
    size_t count;
};

struct exact_engine {
    struct engine engine;

    struct exact_vehicle own; /* it has no graph for a fleet file, or in a fork */
    uint64_t own_moves, cell_updates;
    struct exact_stamp own_cell_stamp, own_borders_stamp;

    struct exact_vehicle other; /* the last one asked about */
    uint32_t other_key;
    struct exact_stamp other_graph_stamp;

    struct exact_fleet fleet;
    struct exact_stamp fleet_stamp;

    /* The last result. */
    struct evoron_polygon *polygon;
    uint32_t *neighbours;
    struct evoron_edge *edges;
    size_t neighbour_capacity;
    struct engine_waypoint route[2];
};

static inline struct exact_engine *exact_of(struct engine *engine)
{
    return (struct exact_engine *)engine;
}

static inline bool exact_is_current(struct exact_stamp stamp, uint64_t revision)
{
    return stamp.is_set && stamp.revision == revision;
}

static inline bool exact_is_live(const struct exact_engine *exact, uint32_t key)
{
    return exact->own.graph && key == exact->engine.scene->own_key;
}

/* exact.c. NULL is a failure. */
const struct evoron_graph *exact_graph(struct engine *engine, uint32_t key, struct error *error);
const struct exact_fleet *exact_fleet(struct exact_engine *exact, struct error *error);
uint64_t exact_cell_revision(struct engine *engine);

/* exact_cells.c */
bool exact_shadowed_by(struct engine *engine, uint32_t key, uint32_t *head, struct error *error);
bool exact_cell(struct engine *engine, uint32_t key, struct engine_cell *cell, struct error *error);
const struct engine_borders *exact_borders(struct engine *engine, uint32_t key,
                                           struct error *error);
bool exact_partition(struct engine *engine, engine_cell_fn *visit, const void *context,
                     struct error *error);

/* exact_trips.c */
struct evoron_trip exact_least(const struct engine *engine, uint32_t key,
                               struct evoron_position target);
bool exact_trip(struct engine *engine, uint32_t key, struct evoron_position target, double within,
                struct engine_trip *trip, struct error *error);
bool exact_leg(struct engine *engine, const struct engine_leg *leg, struct engine_trip *trip,
               struct error *error);
bool exact_owner(struct engine *engine, struct evoron_position target, enum engine_search purpose,
                 struct engine_owner *found, struct error *error);
bool exact_station(struct engine *engine, const struct engine_cell *cell, struct station *station,
                   struct error *error);

#endif
