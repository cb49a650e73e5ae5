/* The swarm's plane: where a user's place lies on it, and what is too far away. */
#ifndef EVORON_DAEMON_COMMON_VALUES_PLANE_H
#define EVORON_DAEMON_COMMON_VALUES_PLANE_H

#include <stdbool.h>

#include <evoron/evoron.h>

#include "daemon/common/values/place.h"
#include "lib/base/error.h"

/* A plain value. Without an origin, only east and north have a meaning. */
struct plane {
    struct place origin; /* geographic, or none */
};

/*
 * Rounds a place to the plane's millimetres. Refuses one beyond 500 km as too large, and a latitude
 * without an origin as a bad request. The caller adds where the place came from.
 */
bool plane_locate(const struct plane *plane, const struct place *place,
                  struct evoron_position *position, struct error *error);

/* These need an origin. The place is none for a point beyond the horizon. */
struct evoron_point plane_project(const struct plane *plane, double lat, double lon);
struct place plane_unproject(const struct plane *plane, struct evoron_point point);

/* In metres, in a straight line. */
double plane_distance(struct evoron_point a, struct evoron_point b);
double plane_position_distance(struct evoron_position a, struct evoron_position b);

#endif
