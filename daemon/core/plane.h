/* The swarm's plane: where a user's place lies on it, and what is too far away. */
#ifndef EVORON_DAEMON_CORE_PLANE_H
#define EVORON_DAEMON_CORE_PLANE_H

#include <stdbool.h>

#include <evoron/evoron.h>

#include "daemon/core/files/place.h"
#include "proto/error.h"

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

#endif
