#ifndef EVORON_DAEMON_COMMON_SWARM_STATION_SPREAD_H
#define EVORON_DAEMON_COMMON_SWARM_STATION_SPREAD_H

#include "daemon/common/values/multipolygon.h"

/*
 * Spreads `count` places evenly over a shape, so that each stands for an equal share of its area.
 * The shape must have some area. False when out of memory.
 */
bool spread_places(const struct multipolygon *shape, struct evoron_point *places, size_t count);

#endif
