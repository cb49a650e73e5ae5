/*
 * The library searches on guesses. The tours that it finds are then routed, which makes the prices
 * of their legs true, and are mended until they fit those. Only plans that have been *settled* so
 * are compared with one another, or given out.
 */
#ifndef EVORON_DAEMON_COMMON_SWARM_PLAN_ATTEMPT_H
#define EVORON_DAEMON_COMMON_SWARM_PLAN_ATTEMPT_H

#include "daemon/common/swarm/plan/planning.h"

struct attempt {
    struct planning planning;
    struct evoron_plan *plan; /* whose tours the planning has; NULL before the first search */
    bool reorders;            /* the last search could move any leg to any time */
    struct error *error;
};

/* Goes on from the planning's tours, for that many of the library's rounds. */
bool attempt_search(struct attempt *attempt, uint64_t rounds);

/* Routes the tours once, which may shorten them. Search next. */
bool attempt_route(struct attempt *attempt);

bool attempt_settle(struct attempt *attempt);

#endif
