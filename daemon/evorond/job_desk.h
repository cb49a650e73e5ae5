/* Runs the jobs on the loop, with the real planner and clock, and tells the log and subscribers. */
#ifndef EVORON_DAEMON_EVOROND_JOB_DESK_H
#define EVORON_DAEMON_EVOROND_JOB_DESK_H

#include "daemon/evorond/control/workers.h"
#include "daemon/evorond/jobs/jobs.h"
#include "daemon/evorond/membership/gossiper.h"

struct job_desk {
    struct jobs jobs;
    struct gossiper *gossiper;
    struct workers *workers;
    uv_timer_t timer; /* only wakes the loop */

    struct task task;
    struct proposal *proposal; /* the task's, while that is pending, */
    struct planner *planner;   /* and so is this; NULL unless this member leads */
};

void job_desk_init(struct job_desk *desk, struct gossiper *gossiper, struct workers *workers,
                   struct keeper *keeper);

/* Close before the loop ends, and free after that and the keeper. Both accept a zeroed struct. */
void job_desk_close(struct job_desk *desk);
void job_desk_free(struct job_desk *desk);

/* Call before the loop sleeps. It steps the keeper too. */
void job_desk_step(struct job_desk *desk);

/* Also those that concern zones, which are stored and shared in the same way. */
void job_desk_list_warnings(const struct job_desk *desk, bool has_zones,
                            const struct reporter *reporter);

/* The field `jobs` of `status`. */
void job_desk_write_counts(struct job_desk *desk, struct writer *writer);

#endif
