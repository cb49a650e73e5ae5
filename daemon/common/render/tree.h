/* Shorthand for the fields of a reply. None fails on a field that is missing or of another kind. */
#ifndef EVORON_DAEMON_COMMON_RENDER_TREE_H
#define EVORON_DAEMON_COMMON_RENDER_TREE_H

#include <stdbool.h>
#include <stddef.h>

#include <evoron/client.h>
#include <evoron/evoron.h>

#include "daemon/common/values/plane.h"

/* Runs the statement that follows with `item` as each item of the list, which is a plain name. */
#define TREE_EACH(item, list) for (struct tree_cursor item = {0}; tree_advance(&(item), list);)

struct tree_cursor {
    const struct evoron_value *value;
    size_t index;
};

bool tree_advance(struct tree_cursor *cursor, const struct evoron_value *list);

/* NULL for a null too. */
const struct evoron_value *tree_get(const struct evoron_value *map, const char *key);

/* NaN, for anything but a number. */
double tree_number(const struct evoron_value *map, const char *key);

/* False for anything but true, so also for a field that an older daemon lacks. */
bool tree_flag(const struct evoron_value *map, const char *key);

/* These give "" for anything but text. */
const char *tree_text(const struct evoron_value *map, const char *key);
/* The id of a vehicle, given as a map or as the id itself. */
const char *tree_id(const struct evoron_value *vehicle);

/* Reads {east, north} or [east, north]. */
struct evoron_point tree_point(const struct evoron_value *point);

/* The plane that a reply to `status` speaks of. */
struct plane tree_plane(const struct evoron_value *status);

/* Of a trip, an owner or a target: its place is outside an area, and not merely outside the box. */
bool tree_ends_on_land(const struct evoron_value *trip);

/* Of a reply that has an `energy_unit`: the swarm is described, so energies are in watt-hours. */
bool tree_is_described(const struct evoron_value *reply);

/* Of a vehicle or its cell: it has a `service`, which is not `in`. */
bool tree_is_idle(const struct evoron_value *vehicle);

/* Positive for a shore, which runs counter-clockwise, and negative for an island. */
double tree_ring_area(const struct evoron_value *ring);
double tree_polygon_area(const struct evoron_value *polygon);

/* Searches a list of vehicles, which is sorted by id. */
bool tree_find(const struct evoron_value *vehicles, const char *id, size_t *index);

#endif
