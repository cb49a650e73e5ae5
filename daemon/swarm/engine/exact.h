/*
 * The geometry that follows from a view, made on demand and kept for the next query. Keys are the
 * roster's. A result lasts until the same function is called again, or the view changes; NULL is a
 * failure. A vehicle that is asked about must have a position.
 */
#ifndef EVORON_DAEMON_SWARM_ENGINE_DERIVED_H
#define EVORON_DAEMON_SWARM_ENGINE_DERIVED_H

#include <evoron/evoron.h>

#include "daemon/swarm/area/water_store.h"
#include "daemon/swarm/view/view.h"
#include "lib/base/error.h"

struct border {
    uint32_t key;
    double length; /* inside the water */
};

struct borders {
    struct border *items; /* one for each neighbour, in order of id */
    size_t count;
};

/* The partition counts the vehicles that have positions, in order of id. */
struct everyone {
    struct evoron_partition *partition;
    uint32_t *keys; /* the roster's, by the partition's */
    size_t count;
};

/* The revision at which something was made. */
struct stamp {
    bool is_set;
    uint64_t revision;
};

/* Starts as {0}. */
struct derived {
    struct evoron_cell *own_cell;
    struct stamp own_cell_stamp;
    struct borders own_borders;
    struct stamp own_borders_stamp;
    struct everyone everyone;
    struct stamp everyone_stamp;
    struct water_store *store; /* holds the view's area */
    struct water *water;       /* borrowed from it, or NULL */
    struct evoron_polygon *polygon;
    /* Of the last vehicle asked about that was not the own. */
    uint32_t other_key;
    struct evoron_graph *other_graph;
    struct stamp other_graph_stamp;
    struct evoron_cell *other_cell;
    struct borders other_borders;
};

void derived_free(struct derived *derived);

/* Takes over a reference to the store, in place of any earlier one. */
void derived_use_store(struct derived *derived, struct water_store *store);

/* O(1) for the own vehicle, and O(n) for another. It lasts until a third is asked about. */
const struct evoron_graph *derived_graph(struct view *view, uint32_t key, struct error *error);

/* The own cell is rebuilt, and counted, only if its roots have changed. */
const struct evoron_cell *derived_cell(struct view *view, uint32_t key, struct error *error);

const struct borders *derived_borders(struct view *view, uint32_t key, struct error *error);

const struct everyone *derived_everyone(struct view *view, struct error *error);

struct water *derived_water(struct view *view, struct error *error);

/* A polygon to fill. */
struct evoron_polygon *derived_polygon(struct view *view, struct error *error);

/* The cell inside the water. */
const struct shape *derived_clip(struct view *view, uint32_t key, const struct evoron_cell *cell,
                                 struct error *error);

#endif
