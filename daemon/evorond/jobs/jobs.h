/*
 * The shared list of jobs, as a state machine without I/O or a clock. docs/jobs.md describes it.
 * All that it knows and says is entries of gossip's store:
 *
 *     job_entry     what an entry says
 *     job_table     the state of each job, worked out from them
 *     tours         the plan in force, likewise
 *     follower      what each member does about that
 *     leader        who plans and makes the offers
 *     proposal      a new plan
 *     plan_changes  what the swarm is told of it
 *     orders        what users ask
 *     listing       what they are shown
 *
 * Step it after whatever may have changed the store or the members, and before the saver, so that
 * the disk never holds what a step would put right. Times are milliseconds, as gossip has them.
 */
#ifndef EVORON_DAEMON_EVOROND_JOBS_JOBS_H
#define EVORON_DAEMON_EVOROND_JOBS_JOBS_H

#include "daemon/evorond/jobs/follower.h"
#include "daemon/evorond/jobs/leader.h"
#include "daemon/evorond/jobs/orders.h"
#include "daemon/evorond/jobs/proposal.h"

enum { JOBS_FINISHED_MAX = 10000 };

/* Neither function may step the jobs. */
struct jobs_host {
    /* Some jobs are news. Read the table for them. */
    void (*notify)(void *context);
    /* Has the planner work on the proposal, and later calls jobs_end_proposal(). */
    void (*plan)(void *context, struct proposal *proposal);
    void *context;
};

struct jobs_settings {
    int64_t patience; /* 0 is for ever */
    int64_t interval; /* gossip's */
};

struct jobs {
    struct jobs_settings settings; /* may be changed at any time */
    struct job_node node;

    struct jobs_host host;
    struct follower follower;
    struct leader leader;
    uint64_t random;
    uint64_t members; /* the bridge's revision, at the last update */
    size_t alive;
    int64_t due_at;

    TAILQ_HEAD(, order) orders;
    struct order *saving; /* one at a time, so that each is judged by what the last has done */
    struct transaction transaction;
    struct job_entry claim; /* that it is of, for ORDER_TAKE */
    bool is_saved;
    struct error failure; /* of the transaction */

    bool is_planning;
    struct proposal *proposal; /* that has come back */
    uint64_t planned_for;      /* a fingerprint */
    int64_t plan_due_at;
};

void jobs_init(struct jobs *jobs, const struct bridge *bridge, struct saver *saver,
               struct jobs_host host, int64_t now);

/* Free the saver first. It fails the orders that are left, and accepts a zeroed struct. */
void jobs_free(struct jobs *jobs);

/* The order is done within a later step. */
void jobs_submit(struct jobs *jobs, struct order *order);

/* Takes the proposal back, finished or not, with the milliseconds of CPU time that it took. */
void jobs_end_proposal(struct jobs *jobs, struct proposal *proposal, int64_t cost, int64_t now);

/* Steps the saver too. Returns when to step again, or INT64_MAX. It is quick if nothing is new. */
int64_t jobs_step(struct jobs *jobs, int64_t now);

/* The table as of now, or NULL when out of memory. */
const struct job_table *jobs_read(struct jobs *jobs);

#endif
