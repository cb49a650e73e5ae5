/* The plan in force, as any vehicle reads it from its table. */
#ifndef EVORON_DAEMON_EVOROND_JOBS_TOURS_H
#define EVORON_DAEMON_EVOROND_JOBS_TOURS_H

#include "daemon/common/swarm/plan/plan.h"
#include "daemon/evorond/jobs/job_table.h"

/* The table's job for each of the plan's stops. Both last until the table is next updated. */
struct tours {
    struct plan *plan;
    const struct known_job **jobs;
};

/* Counts from where the vehicles now are. Fails only for want of memory. Free it either way. */
bool tours_read(struct tours *tours, const struct job_table *table, int64_t now);
void tours_free(struct tours *tours);

/* The job that the vehicle holds, or else the first that is planned for it; or NULL. */
const struct known_job *tours_first(const struct job_table *table, const char *vehicle);

/* The straight line by which a trip is priced, in metres. It is never 0. */
double tours_measure(struct evoron_position from, struct evoron_position to);

#endif
