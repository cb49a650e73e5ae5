/* Tells the swarm how a new plan differs from the one in force. Mostly that is a stop or two. */
#ifndef EVORON_DAEMON_EVOROND_JOBS_PLAN_CHANGES_H
#define EVORON_DAEMON_EVOROND_JOBS_PLAN_CHANGES_H

#include "daemon/evorond/jobs/proposal.h"

/* Update the table between these two. The second forgets what the first has made needless. */
void plan_changes_publish(const struct proposal *proposal, const struct job_node *node);
void plan_changes_clear_old(const struct job_node *node);

#endif
