/*
 * From a view and its jobs to a plan. It does no I/O and reads no clock, and the same calls give
 * the same plans. docs/planning.md has the method.
 */
#ifndef EVORON_DAEMON_COMMON_SWARM_PLAN_PLANNER_H
#define EVORON_DAEMON_COMMON_SWARM_PLAN_PLANNER_H

#include "daemon/common/swarm/engine/engine.h"
#include "daemon/common/swarm/plan/plan.h"

struct planner_ids {
    const char *const *items;
    size_t count;
};

/* An unfinished job. Its id is unique among them. */
struct planner_job {
    const struct job *job;
    const char *holder; /* or NULL. A job whose holder the view does not know counts as open. */
    struct planner_ids released_by;
};

struct planner_request {
    const struct planner_job *jobs;
    size_t job_count;
    struct planner_ids barred; /* vehicles that get no new jobs, although they are in service */
    /*
     * It is changed only for a clear gain, and with less work than a new plan takes. Only the ids
     * of its tours and stops are read. It may be NULL.
     */
    const struct plan *in_force;
    /*
     * Only prices that plan, with no search. A taken job still comes first, and a stop that no
     * longer fits is left out. A job that a search might place is unplanned for no reason.
     */
    bool keeps_order;
};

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
