/* Runs the jobs on the loop, with the real planner and clock, and tells the log and subscribers. */
#ifndef EVORON_DAEMON_EVOROND_JOB_RUNNER_H
#define EVORON_DAEMON_EVOROND_JOB_RUNNER_H

#include "daemon/evorond/control/workers.h"
#include "daemon/evorond/jobs/jobs.h"
#include "daemon/evorond/membership/gossiper.h"

struct job_runner {
    struct jobs jobs;
    struct gossiper *gossiper;
    struct workers *workers;
    uv_timer_t timer; /* only wakes the loop */

    struct task task;
    struct proposal *proposal; /* the task's, while that is pending, */
    struct planner *planner;   /* and so is this; NULL unless this member leads */
};

void job_runner_init(struct job_runner *runner, struct gossiper *gossiper, struct workers *workers,
                     struct saver *saver);

/* Close before the loop ends, and free after that and the saver. Both accept a zeroed struct. */
void job_runner_close(struct job_runner *runner);
void job_runner_free(struct job_runner *runner);

/* Call before the loop sleeps. It steps the saver too. */
void job_runner_step(struct job_runner *runner);

/* Also those that concern zones, which are stored and shared in the same way. */
void job_runner_list_warnings(const struct job_runner *runner, bool has_zones,
                              const struct reporter *reporter);

/* The field `jobs` of `status`. */
void job_runner_write_counts(struct job_runner *runner, struct writer *writer);

#endif
