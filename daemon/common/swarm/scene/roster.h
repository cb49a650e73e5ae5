/* The view's vehicles: in order of id, and each under a small key that lasts while it is there. */
#ifndef EVORON_DAEMON_SWARM_VIEW_ROSTER_H
#define EVORON_DAEMON_SWARM_VIEW_ROSTER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <evoron/evoron.h>

#include "daemon/common/values/words.h"
#include "proto/gossip/wire/address.h"

struct view_vehicle {
    char id[WORDS_ID_SIZE];
    struct gossip_address address; /* zero when unknown */
    bool held;                     /* it has failed, but keeps its water */
    bool has_position;             /* the rest holds only if so */
    struct evoron_position position;
    double fixed_at;
    const char *source; /* of the own position: a name that outlives the view. NULL for a peer. */
};

/* Starts as {0}. */
struct roster {
    struct view_vehicle *vehicles; /* by key */
    uint32_t *keys;                /* `count` in order of id, bytewise, and then the unused ones */
    size_t count, capacity;
};

void roster_free(struct roster *roster);

/* These two fail only for want of memory. A new vehicle has its id and nothing else. */
bool roster_copy(struct roster *copy, const struct roster *roster);
bool roster_add(struct roster *roster, const char *id, uint32_t *key);

void roster_remove(struct roster *roster, uint32_t key);

/* EVORON_NO_KEY if the id is unknown. */
uint32_t roster_find(const struct roster *roster, const char *id);

/* Orders two keys as strcmp() does their ids. */
int roster_compare(const struct roster *roster, uint32_t a, uint32_t b);

/* Two vehicles that both lack a position count as the same. */
bool roster_is_same_position(const struct view_vehicle *a, const struct view_vehicle *b);

/* Writes those that have a position, in order of id, and returns how many they are. */
size_t roster_list_placed(const struct roster *roster, uint32_t *keys,
                          struct evoron_position *positions);

/* Sorts keys by their ids. */
void roster_sort(const struct roster *roster, uint32_t *keys, size_t count);

/* The vehicle at that index in the order of ids. */
static inline const struct view_vehicle *roster_at(const struct roster *roster, size_t index)
{
    return &roster->vehicles[roster->keys[index]];
}

#endif
