#ifndef EVORON_DAEMON_COMMON_SWARM_STATION_STRAIGHT_H
#define EVORON_DAEMON_COMMON_SWARM_STATION_STRAIGHT_H

#include <evoron/model.h>

#include "daemon/common/swarm/station/station.h"
#include "daemon/common/values/multipolygon.h"

/* The station for straight trips in a uniform flow. The cell must have some area. */
struct station station_for_straight_trips(const struct evoron_model *model,
                                          const struct multipolygon *cell,
                                          struct evoron_point vehicle);

#endif
