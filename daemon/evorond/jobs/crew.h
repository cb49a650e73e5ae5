/*
 * A member's part as one of the crew: it follows the leader, takes or returns what it is offered,
 * and gives up a job that has gone to another, or for which its mission software no longer asks.
 */
#ifndef EVORON_DAEMON_EVOROND_JOBS_CREW_H
#define EVORON_DAEMON_EVOROND_JOBS_CREW_H

#include "daemon/evorond/jobs/node.h"

/* Starts zeroed. */
struct crew {
    bool has_work;         /* a job, taken or first in its tour */
    int64_t waiting_since; /* for a call, since it came to have that */
    int64_t may_return_at;
    uint64_t given; /* the job that mission software was last given */
};

/* Not while the disk may have a claim that the ledger does not show yet. */
void crew_tend(struct crew *crew, const struct job_node *node);

/* Mission software has asked for a job. Returns whether the vehicle was absent until now. */
bool crew_note_call(struct crew *crew, const struct job_node *node);

/* Gives up the claim. */
void crew_drop(const struct job_node *node, const struct fact *claim, enum drop_cause cause);

/* The job that the vehicle holds, or NULL. */
const struct ledger_job *crew_job(const struct job_node *node);

/* The offer that it may take now, or NULL. */
const struct fact *crew_offer(const struct job_node *node);

/* Whether it is in service, with a position, and could save a claim. */
bool crew_can_work(const struct job_node *node);

#endif
