/* The vehicles that have failed or left, each at its last known place, so that it can be fetched.
 */
#ifndef EVORON_DAEMON_COMMON_SWARM_SCENE_LOST_H
#define EVORON_DAEMON_COMMON_SWARM_SCENE_LOST_H

#include <evoron/evoron.h>

#include "daemon/common/values/words.h"
#include "lib/base/array.h"

enum { LOST_MAX = 256 };

enum lost_state {
    LOST_FAILED, /* it may be held */
    LOST_LEFT,
};

struct lost_vehicle {
    char id[WORDS_ID_SIZE];
    enum lost_state state;
    bool has_position; /* the rest holds only if so */
    struct evoron_position position;
    double fixed_at; /* on the view's clock */
};

/* Starts as {0}. The one that was lost first comes first. */
struct lost_list {
    struct lost_vehicle *items;
    size_t count, capacity;
    uint64_t revision; /* grows with every change */
};

void lost_free(struct lost_list *list);

const char *lost_state_name(enum lost_state state);

/* NULL if it is not listed. The result lasts until the list next changes. */
const struct lost_vehicle *lost_find(const struct lost_list *list, const char *id);

/*
 * Adds the vehicle, or replaces what is known of it, though never a position by none. A list that
 * already has `limit` vehicles forgets its first. Returns false when out of memory.
 */
bool lost_put(struct lost_list *list, const struct lost_vehicle *vehicle, size_t limit);

/* Does nothing for an id that is not listed. */
void lost_remove(struct lost_list *list, const char *id);

#endif
