/* A new plan in the making, with copies of all that the planner needs, so any thread may make it.
 */
#ifndef EVORON_DAEMON_EVOROND_JOBS_PROPOSAL_H
#define EVORON_DAEMON_EVOROND_JOBS_PROPOSAL_H

#include "daemon/common/swarm/plan/planner.h"
#include "daemon/evorond/jobs/node.h"

/* To the planner, a job's id is its key in hexadecimal, which no later news can change. */
struct proposal {
    struct planner_request request;
    struct plan *plan; /* see proposal_finish() */

    double *lengths; /* of the straight line to each of its stops */
    struct job *jobs;
    struct planner_job *entries;
    struct plan *in_force;
    ARRAY(char *) names; /* that the request points to */
};

/* A hash of all that calls for a new plan at once. Vehicles move without changing it. */
uint64_t proposal_fingerprint(const struct job_node *node);

/* NULL when out of memory. */
struct proposal *proposal_create(const struct job_node *node);

/* Accepts NULL. */
void proposal_destroy(struct proposal *proposal);

/* Takes over the plan, which was made from that view. Fails only for want of memory. */
bool proposal_finish(struct proposal *proposal, struct plan *plan, const struct view *view);

#endif
