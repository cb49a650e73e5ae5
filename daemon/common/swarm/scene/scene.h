/*
 * What a view holds, as plain data: the vehicles, the settings and the water. The view changes it,
 * and engines and queries read it.
 */
#ifndef EVORON_DAEMON_COMMON_SWARM_SCENE_SCENE_H
#define EVORON_DAEMON_COMMON_SWARM_SCENE_SCENE_H

#include <evoron/evoron.h>

#include "daemon/common/swarm/area/clipper_pool.h"
#include "daemon/common/swarm/scene/roster.h"
#include "daemon/common/swarm/scene/view_settings.h"
#include "daemon/common/values/plane.h"
#include "daemon/common/values/reporter.h"

enum { SCENE_DESCRIBED_MAX = EVORON_MARCH_DESCRIBED_MAX };

/* The engine's work, as `status` counts it. */
struct scene_counters {
    uint64_t graph_insertions, graph_deletions;
    uint64_t past_cell_updates; /* by engines that have been replaced */
};

/* Each only grows. Whatever is derived from the scene is kept until a revision under it moves. */
struct scene_revisions {
    uint64_t costs;   /* what a trip costs */
    uint64_t fleet;   /* that, or any vehicle's position, service or description */
    uint64_t water;   /* what cells are clipped to */
    uint64_t members; /* how many are live */
};

/* The corners of the box that the positions span. */
struct scene_extent {
    struct evoron_position corners[2];
    bool is_stale; /* a vehicle that was on its edge has moved, so it may be too large */
};

struct scene {
    char swarm[WORDS_ID_SIZE];
    struct plane plane;
    struct view_settings settings;
    struct evoron_model model;
    const struct evoron_progress *progress; /* told of long work; may be NULL */

    struct roster roster;
    size_t held_count, ready_count, described_count;
    uint32_t first_surplus; /* the first described vehicle past the limit, or EVORON_NO_KEY */
    uint32_t own_key;       /* EVORON_NO_KEY for a fleet file */
    struct scene_extent extent;

    struct scene_counters counters;
    struct scene_revisions revisions;
    struct clipper_pool *pool; /* shared with the scene's copies */
    struct clipper *clipper;   /* borrowed from it, or NULL */
};

/* Without vehicles. Configure it before any other use. */
void scene_init(struct scene *scene, const char *swarm, const struct plane *plane);

/* Shares nothing with the original that is not safe on another thread. Free it even on failure. */
bool scene_copy(struct scene *copy, const struct scene *scene, struct error *error);

void scene_free(struct scene *scene);

/* Fails only for want of memory, and then changes nothing. */
bool scene_configure(struct scene *scene, const struct view_settings *settings,
                     struct error *error);

/* Whether replacing the one by the other can change a cell or a trip. */
bool scene_is_move(const struct view_vehicle *from, const struct view_vehicle *to);

/* Replaces what is known of the vehicle that has this key, as roster_replace() does. */
void scene_replace(struct scene *scene, uint32_t key, const struct view_vehicle *vehicle);

/* The service in effect. A described swarm also leaves out the undescribed, and any too many. */
enum service scene_service(const struct scene *scene, uint32_t key);

/* Whether it has a position and is in service. Only such a vehicle gets water, places and jobs. */
bool scene_is_serving(const struct scene *scene, uint32_t key);

bool scene_has_serving(const struct scene *scene);

/* Writes those vehicles, at most `ready_count`, in order of id, and returns how many they are. */
size_t scene_list_serving(const struct scene *scene, uint32_t *keys,
                          struct evoron_position *positions);

/* What prices the vehicle's trips. NULL in a plain swarm, and for one that is not described. */
const struct description *scene_description(const struct scene *scene, uint32_t key);

/* Whether its trips have a price: it has a position, and a description or a cruise speed. */
bool scene_can_price(const struct scene *scene, uint32_t key);

/* Warns of the vehicles that a described swarm leaves out. */
void scene_list_warnings(const struct scene *scene, const struct reporter *reporter);

/* The box around the vehicles that are ready. */
struct evoron_box scene_box(struct scene *scene);

/* `revisions.water`, brought up to date. */
uint64_t scene_water_revision(struct scene *scene);

/* The area, or else the box, ready for clipping on this thread. NULL is a failure. */
struct clipper *scene_clipper(struct scene *scene, struct error *error);

/* Turns a status of libevoron into an error, and says whether it is EVORON_OK. */
bool scene_succeeded(enum evoron_status status, struct error *error);

static inline const struct view_vehicle *scene_vehicle(const struct scene *scene, uint32_t key)
{
    return &scene->roster.vehicles[key];
}

static inline bool scene_is_own_serving(const struct scene *scene)
{
    return scene->own_key != EVORON_NO_KEY && scene_is_serving(scene, scene->own_key);
}

/* The origin for EVORON_NO_KEY, and for a vehicle without a position. */
struct evoron_point scene_point_or_origin(const struct scene *scene, uint32_t key);

#endif
