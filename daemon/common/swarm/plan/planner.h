/*
 * From a view and its jobs to a plan. It does no I/O and reads no clock, and the same calls give
 * the same plans. docs/planning.md has the method.
 */
#ifndef EVORON_DAEMON_COMMON_SWARM_PLAN_PLANNER_H
#define EVORON_DAEMON_COMMON_SWARM_PLAN_PLANNER_H

#include "daemon/common/swarm/engine/engine.h"
#include "daemon/common/swarm/plan/request.h"

/* The costs that are kept from one plan to the next. Use it from one thread at a time. */
struct planner;

/* NULL when out of memory. It takes next to none until it first plans. */
struct planner *planner_create(void);
/* Accepts NULL. */
void planner_destroy(struct planner *planner);

/*
 * Takes view_engine() of a snapshot, since it can take seconds. The goal is in the view's settings.
 * To cancel it, use view_report_progress(); the costs that it has found by then are kept. The
 * caller releases the plan. NULL is a failure.
 */
struct plan *planner_plan(struct planner *planner, struct engine *engine,
                          const struct planner_request *request, struct error *error);

#endif
