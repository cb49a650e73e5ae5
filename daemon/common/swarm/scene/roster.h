/* The view's vehicles: in order of id, and each under a small key that lasts while it is there. */
#ifndef EVORON_DAEMON_SWARM_VIEW_ROSTER_H
#define EVORON_DAEMON_SWARM_VIEW_ROSTER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <evoron/evoron.h>

#include "daemon/common/values/description.h"
#include "daemon/common/values/words.h"
#include "proto/gossip/wire/address.h"

struct view_vehicle {
    char id[WORDS_ID_SIZE];
    struct gossip_address address; /* zero when unknown */
    bool held;                     /* it has failed, but keeps its water */
    bool is_observer;              /* it is a member, but no vehicle, and has no position */
    bool has_charge;
    bool has_position; /* the next three hold only if so */
    struct evoron_position position;
    double fixed_at;
    const char *source; /* of the own position: a name that outlives the view. NULL for a peer. */
    const struct description *description; /* settled, or NULL. A roster has a copy of its own. */
    double charge;                         /* percent */
    enum service service; /* in, out or low, as it says itself; see scene_service() */
};

/* Starts as {0}. */
struct roster {
    struct view_vehicle *vehicles; /* by key */
    uint32_t *keys;                /* `count` in order of id, bytewise, and then the unused ones */
    size_t count, capacity;
    size_t description_count;
};

void roster_free(struct roster *roster);

/* These two fail only for want of memory. A new vehicle has its id and nothing else. */
bool roster_copy(struct roster *copy, const struct roster *roster);
bool roster_add(struct roster *roster, const char *id, uint32_t *key);

/* Takes over the description, which is the one that it had, or from roster_copy_description(). */
void roster_replace(struct roster *roster, uint32_t key, const struct view_vehicle *vehicle);

/* NULL when out of memory. The caller frees it. */
struct description *roster_copy_description(const struct description *description);

void roster_remove(struct roster *roster, uint32_t key);

/* EVORON_NO_KEY if the id is unknown. */
uint32_t roster_find(const struct roster *roster, const char *id);

/* Orders two keys as strcmp() does their ids. */
int roster_compare(const struct roster *roster, uint32_t a, uint32_t b);

/* Two vehicles that both lack a position count as the same. */
bool roster_is_same_position(const struct view_vehicle *a, const struct view_vehicle *b);

bool roster_is_same_description(const struct view_vehicle *a, const struct view_vehicle *b);

/* Whether it has a position and says that it is in service. In a plain swarm, it then has water. */
static inline bool roster_is_ready(const struct view_vehicle *vehicle)
{
    return vehicle->has_position && vehicle->service == SERVICE_IN;
}

static inline bool roster_is_described(const struct view_vehicle *vehicle)
{
    return vehicle->description && description_is_whole(vehicle->description);
}

/* Sorts keys by their ids. */
void roster_sort(const struct roster *roster, uint32_t *keys, size_t count);

/* The vehicle at that index in the order of ids. */
static inline const struct view_vehicle *roster_at(const struct roster *roster, size_t index)
{
    return &roster->vehicles[roster->keys[index]];
}

#endif
