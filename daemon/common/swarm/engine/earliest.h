/* How soon a place can be reached, for a deadline that was refused. */
#ifndef EVORON_DAEMON_COMMON_SWARM_ENGINE_EARLIEST_H
#define EVORON_DAEMON_COMMON_SWARM_ENGINE_EARLIEST_H

#include "daemon/common/swarm/engine/engine.h"

/*
 * The seconds of the shortest deadline that the vehicle can meet, to within 1 %; or INFINITY. It is
 * known to miss `too_soon`. The key EVORON_NO_KEY stands for the first of all that are serving.
 */
bool earliest_find(struct engine *engine, uint32_t key, struct evoron_position target,
                   double too_soon, double *earliest, struct error *error);

#endif
