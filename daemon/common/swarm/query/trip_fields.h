/* The fields that tell of a trip, in whichever reply. Each function writes into the open map. */
#ifndef EVORON_DAEMON_COMMON_SWARM_QUERY_TRIP_FIELDS_H
#define EVORON_DAEMON_COMMON_SWARM_QUERY_TRIP_FIELDS_H

#include "daemon/common/swarm/query/reply.h"

/* Whether the place is in the water that is shared, which keeps the clearance. */
bool trip_fields_find_inside(const struct reply *reply, struct evoron_position target,
                             bool *inside);

/* `energy` and `time`. */
void trip_fields_write_cost(const struct reply *reply, const struct evoron_trip *trip);

/* Its cost, how to start on it, and what speaks against it. Most are null if there is no trip. */
bool trip_fields_write_summary(const struct reply *reply, const struct engine_trip *trip,
                               struct evoron_position target, double charge_left);

/* The summary of a trip that was found for a given vehicle, with `id` and `below_reserve`. */
bool trip_fields_write_for_vehicle(const struct reply *reply, const struct engine_trip *trip,
                                   struct evoron_position target);

/* `route`, and `within` unless that is INFINITY. There is a trip. */
void trip_fields_write_route(const struct reply *reply, const struct engine_trip *trip,
                             double within);

/* `shore_distance`: how near the legs between the essential points come to land. Null with no area.
 */
void trip_fields_write_shore_distance(const struct reply *reply, const struct engine_trip *trip);

#endif
