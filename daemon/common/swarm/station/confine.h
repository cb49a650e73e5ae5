/* Keeps a search inside a shape, which must not be empty. */
#ifndef EVORON_DAEMON_COMMON_SWARM_STATION_CONFINE_H
#define EVORON_DAEMON_COMMON_SWARM_STATION_CONFINE_H

#include "daemon/common/values/multipolygon.h"

/* The point itself if the shape holds it, or else a point just inside the nearest side. */
struct evoron_point confine_point(const struct multipolygon *shape, struct evoron_point point);

/* Where a ray from a point outside first meets the shape. False if it never does. */
bool confine_ray(const struct multipolygon *shape, struct evoron_point from,
                 struct evoron_point direction, struct evoron_point *met);

#endif
