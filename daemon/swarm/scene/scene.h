/*
 * The inside of a view, for view.c, derived.c and the replies. The own dominance graph follows
 * every change at once. Everything else is derived when it is first asked for, and kept until a
 * revision that it rests on moves.
 */
#ifndef EVORON_DAEMON_SWARM_VIEW_VIEW_STATE_H
#define EVORON_DAEMON_SWARM_VIEW_VIEW_STATE_H

#include <evoron/evoron.h>

#include "daemon/swarm/engine/exact.h"
#include "daemon/swarm/scene/roster.h"
#include "daemon/swarm/view/view.h"

struct view_counters {
    uint64_t graph_insertions, graph_deletions, cell_updates;
};

/* Each only grows. */
struct view_revisions {
    uint64_t fleet;   /* any position, the model, or which vehicles have positions */
    uint64_t outline; /* the own position, or what cells are clipped to */
    uint64_t members; /* how many are live */
};

/* The corners of the box that the positions span. */
struct view_extent {
    struct evoron_position corners[2];
    bool is_stale; /* a vehicle that was on its edge has moved, so it may be too large */
};

struct view {
    char swarm[WORDS_ID_SIZE];
    struct plane plane;
    struct view_settings settings;
    struct evoron_model model;

    struct roster roster;
    size_t held_count;
    uint32_t own_key;           /* EVORON_NO_KEY for a fleet file */
    struct evoron_graph *graph; /* the own; NULL for a fleet file or a snapshot */
    struct view_extent extent;

    struct view_counters counters;
    struct view_revisions revisions;
    struct derived derived;
};

/* A graph for that vehicle, as yet empty, which settles ties by the view's ids. */
enum evoron_status view_create_graph(struct view *view, uint32_t key, struct evoron_graph **graph);

/* The box around the vehicles. */
struct evoron_box view_box(struct view *view);

/* Changes whenever the own cell, as clipped, may have. */
uint64_t view_outline_revision(struct view *view);

/* Turns a status of libevoron into an error, and says whether it is EVORON_OK. */
bool view_succeeded(enum evoron_status status, struct error *error);

#endif
