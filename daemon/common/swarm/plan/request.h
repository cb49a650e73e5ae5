/* What a planner is asked to plan. */
#ifndef EVORON_DAEMON_COMMON_SWARM_PLAN_REQUEST_H
#define EVORON_DAEMON_COMMON_SWARM_PLAN_REQUEST_H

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
};

#endif
