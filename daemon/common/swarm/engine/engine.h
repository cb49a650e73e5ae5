/*
 * An engine works out the geometry of a scene: cells, neighbours, trips and owners. Each kind fills
 * in one `struct engine_kind`. The view chooses one, and nothing above asks which.
 *
 * Keys are the roster's. A vehicle whose cell is asked for is serving, and one whose trip is asked
 * for has a position and, in a described swarm, a description. What a result points to lasts until
 * the next call to the engine, or until the scene changes.
 */
#ifndef EVORON_DAEMON_COMMON_SWARM_ENGINE_ENGINE_H
#define EVORON_DAEMON_COMMON_SWARM_ENGINE_ENGINE_H

#include <evoron/evoron.h>

#include "daemon/common/swarm/scene/scene.h"
#include "daemon/common/swarm/station/station.h"
#include "daemon/common/values/multipolygon.h"
#include "lib/base/error.h"

struct engine_cell {
    uint32_t key;
    uint32_t shadowed_by;       /* the head of its queue, or EVORON_NO_KEY */
    const uint32_t *neighbours; /* in order of id */
    size_t neighbour_count;
    const struct evoron_edge *edges; /* none where the borders have no exact form */
    size_t edge_count;
    const struct multipolygon *shape; /* inside the water */
};

struct engine_border {
    uint32_t key;
    double length; /* inside the water */
};

struct engine_borders {
    struct engine_border *items; /* one for each neighbour, in order of id */
    size_t count;
};

struct engine_waypoint {
    struct evoron_point point;
    double time;           /* from the start */
    double heading, speed; /* to hold from here; NAN at the last */
    bool is_essential;     /* as in <evoron/route.h> */
};

struct engine_trip {
    uint32_t key; /* EVORON_NO_KEY if there is no route, and then nothing else holds */
    struct evoron_trip summary; /* the cost of the whole route, and how to start on it */
    bool crosses_land;
    const struct engine_waypoint *route;
    size_t route_count;
    double departure; /* the seconds to wait, from whose end the times count */
};

/* A plain vehicle has no top speed. Its fastest is the pace of so many times its cruise speed. */
enum { ENGINE_PLAIN_SPEED_UP = 4 };

/* A trip that may start anywhere, and later. It never waits. */
struct engine_leg {
    uint32_t key;
    struct evoron_position from, to;
    double delay;  /* seconds from now */
    double within; /* seconds to hurry to; INFINITY for the usual pace, and 0 for the fastest */
    bool is_rough; /* a quick estimate will do, which may also miss a narrow way */
};

struct engine_owner {
    struct engine_trip trip;
    struct evoron_claim runner_up; /* its key is EVORON_NO_KEY if there is none */
};

/* What a search for an owner is for. An engine may skip whatever is not needed. */
enum engine_search {
    ENGINE_SEARCH_ONE,
    ENGINE_SEARCH_MANY,       /* more searches follow, and none needs its route */
    ENGINE_SEARCH_MANY_BRIEF, /* nor its runner-up */
};

enum engine_work {
    ENGINE_WORK_OWN_CELL,
    ENGINE_WORK_OTHER_CELL,
    ENGINE_WORK_TRIP,
};

/* The first member of each kind's own struct. */
struct engine {
    const struct engine_kind *kind;
    struct scene *scene;
};

typedef void engine_cell_fn(const void *context, const struct engine_cell *cell);
typedef void engine_id_fn(void *context, const char *id);

struct engine_kind {
    const char *name;
    double cell_spacing; /* the least seconds between own cells that nobody has asked for */

    /* Whether it can work with these settings. */
    bool (*check)(const struct view_settings *settings, struct error *error);
    /* Adds to checked settings whatever takes long to make from them. The member may be NULL. */
    bool (*prepare)(struct view_settings *settings, struct error *error);

    /* For the scene's vehicles as they stand. The caller then calls `configure`. */
    struct engine *(*create)(struct scene *scene, struct error *error);
    /* For a copy of the engine's scene, which will not change, to be used on another thread. */
    struct engine *(*fork)(const struct engine *engine, struct scene *copy, struct error *error);
    void (*destroy)(struct engine *engine);

    /* After the scene's settings have changed. */
    void (*configure)(struct engine *engine);
    /* Before what scene_is_move() calls a move. It may fail only if the vehicle becomes ready. */
    bool (*move)(struct engine *engine, uint32_t key, const struct view_vehicle *to,
                 struct error *error);

    /* The peers whose cells can depend on the own position. Both are quick. */
    void (*visit_dependants)(struct engine *engine, engine_id_fn *visit, void *context);
    uint64_t (*dependants_revision)(const struct engine *engine);
    /* As view_dependants_patience(). The member is NULL where they are always up to date. */
    double (*dependants_patience)(struct engine *engine);
    /* Grows whenever the own cell may have changed. */
    uint64_t (*cell_revision)(struct engine *engine);
    /* How often this engine has built the own cell. */
    uint64_t (*cell_updates)(const struct engine *engine);

    /* Whether the work may take more than a few milliseconds. */
    bool (*is_slow)(const struct engine *engine, enum engine_work work);

    /* Never slow for the own vehicle. */
    bool (*shadowed_by)(struct engine *engine, uint32_t key, uint32_t *head, struct error *error);
    bool (*cell)(struct engine *engine, uint32_t key, struct engine_cell *cell,
                 struct error *error);
    const struct engine_borders *(*borders)(struct engine *engine, uint32_t key,
                                            struct error *error);
    /* Visits the cell of each vehicle that is serving, in order of id. There is one. */
    bool (*partition)(struct engine *engine, engine_cell_fn *visit, const void *context,
                      struct error *error);

    /* `within` is the seconds to arrive in, or INFINITY, as it must be in the paper's metric. */
    bool (*trip)(struct engine *engine, uint32_t key, struct evoron_position target, double within,
                 struct engine_trip *trip, struct error *error);
    bool (*leg)(struct engine *engine, const struct engine_leg *leg, struct engine_trip *trip,
                struct error *error);
    /* An energy and a time that no trip there can beat, whenever it leaves. It is quick. */
    struct evoron_trip (*least)(const struct engine *engine, uint32_t key,
                                struct evoron_position target);
    /* Some vehicle is serving. Kinds of search may differ where two vehicles all but tie. */
    bool (*owner)(struct engine *engine, struct evoron_position target, enum engine_search purpose,
                  struct engine_owner *found, struct error *error);
    /* Of the cell that `cell` gave last, which has some area. */
    bool (*station)(struct engine *engine, const struct engine_cell *cell, struct station *station,
                    struct error *error);

    /* The paper's dominance graph. The member is NULL for a kind that has none. */
    const struct evoron_graph *(*graph)(struct engine *engine, uint32_t key, struct error *error);
};

#endif
