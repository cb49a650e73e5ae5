/*
 * A member's part as a follower: it says whom it follows, takes or returns what it is offered,
 * and gives up a job that has gone to another, or for which its mission software no longer asks.
 */
#ifndef EVORON_DAEMON_EVOROND_JOBS_FOLLOWER_H
#define EVORON_DAEMON_EVOROND_JOBS_FOLLOWER_H

#include "daemon/evorond/jobs/node.h"

/* Starts zeroed. */
struct follower {
    bool has_work;         /* a job, taken or first in its tour */
    int64_t waiting_since; /* for a call, since it came to have that */
    int64_t may_return_at;
    uint64_t given; /* the job that mission software was last given */
};

/* Not while the disk may have a claim that the table does not show yet. */
void follower_tend(struct follower *follower, const struct job_node *node);

/* Mission software has asked for a job. Returns whether the vehicle was absent until now. */
bool follower_note_call(struct follower *follower, const struct job_node *node);

/* Gives up the claim. */
void follower_drop(const struct job_node *node, const struct job_entry *claim,
                   enum drop_cause cause);

/* The job that the vehicle holds, or NULL. */
const struct known_job *follower_job(const struct job_node *node);

/* The offer that it may take now, or NULL. */
const struct job_entry *follower_offer(const struct job_node *node);

/* Whether it is in service, with a position, and could save a claim. */
bool follower_can_work(const struct job_node *node);

#endif
