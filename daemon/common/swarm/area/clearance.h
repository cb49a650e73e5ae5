/* Keeping out of zones, and at a distance from the shore. */
#ifndef EVORON_DAEMON_COMMON_SWARM_AREA_CLEARANCE_H
#define EVORON_DAEMON_COMMON_SWARM_AREA_CLEARANCE_H

#include "daemon/common/values/multipolygon.h"
#include "lib/base/error.h"

/*
 * Replaces `shrunk` with the water that is at least `clearance` metres from the shore, which may be
 * none. Its own shore is about 1 % further out than that. Its points are whole millimetres, and do
 * not depend on the order or the direction of the rings.
 */
bool clearance_shrink(const struct multipolygon *water, double clearance,
                      struct multipolygon *shrunk, struct error *error);

/* Whether any of a straight leg is outside the water. */
bool clearance_leg_is_aground(const struct multipolygon *water, struct evoron_point from,
                              struct evoron_point to);

/* Replaces `rest` with the water outside polygons that may overlap, in whole millimetres too. */
bool clearance_subtract(const struct multipolygon *water, const struct multipolygon *closed,
                        struct multipolygon *rest, struct error *error);

/* How near a straight leg comes to the shore, in metres. It is 0 if any of the leg is on land. */
double clearance_of_leg(const struct multipolygon *water, struct evoron_point from,
                        struct evoron_point to);

#endif
