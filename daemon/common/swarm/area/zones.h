/* Zones: water that is closed for a while, and counts as land. */
#ifndef EVORON_DAEMON_COMMON_SWARM_AREA_ZONES_H
#define EVORON_DAEMON_COMMON_SWARM_AREA_ZONES_H

#include <stdatomic.h>

#include <evoron/client.h>

#include "daemon/common/swarm/area/area.h"
#include "daemon/common/values/words.h"
#include "lib/base/array.h"

enum { ZONES_MAX = 64, ZONE_POINTS_MAX = 256 };

struct zone {
    char id[WORDS_ID_SIZE];
    struct multipolygon shape; /* in whole millimetres, so that every vehicle has the same */
    double until;              /* on the view's clock; INFINITY if it stays */
};

/* Counted, and immutable once it is shared, so views on several threads may have the same. */
struct zones {
    atomic_size_t references;
    ARRAY(struct zone) list; /* by id */
};

/* Without any zone. NULL when out of memory. */
struct zones *zones_create(void);

/* Both accept NULL. The last release frees the zones, with their shapes. */
struct zones *zones_retain(struct zones *zones);
void zones_release(struct zones *zones);

/* Both accept NULL, which is no zones. */
size_t zones_count(const struct zones *zones);
const struct zone *zones_find(const struct zones *zones, const char *id);

/* A new area, without the zones and the clearance round them. NULL if no water is left. */
struct area *zones_cut(const struct zones *zones, const struct area *area, struct error *error);

/*
 * Adds a `polygon` as a cell has it to an empty shape, which the caller frees whatever the outcome.
 * `unit` is the metres that 1 stands for. A ring need not repeat its first point.
 */
bool zone_read_shape(const struct evoron_value *polygon, double unit, struct multipolygon *shape,
                     struct error *error);

/* Refuses too many points, as too large. */
bool zone_check_size(const struct multipolygon *shape, struct error *error);

/* Refuses a shape that crosses itself, or that covers all of the water. */
bool zone_check_shape(const struct multipolygon *shape, const struct area *area,
                      struct error *error);

#endif
