/* From the library's plan to the swarm's: the names, the charge that is left, and the reasons. */
#ifndef EVORON_DAEMON_COMMON_SWARM_PLAN_OUTCOME_H
#define EVORON_DAEMON_COMMON_SWARM_PLAN_OUTCOME_H

#include "daemon/common/swarm/plan/planning.h"

/* The planning must have adopted `found`, and routed it. NULL is a failure. */
struct plan *outcome_of(const struct planning *planning, const struct evoron_plan *found,
                        struct error *error);

#endif
