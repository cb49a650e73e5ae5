/*
 * A member's part as the leader, or as one that may become it. There is none until there are jobs.
 *
 * Only the leader makes offers, and never two for one job. A new one makes none until every live
 * member has said that it follows, which voids the old offers and shows who holds what. That is why
 * no two vehicles hold one job while they agree on who is alive.
 */
#ifndef EVORON_DAEMON_EVOROND_JOBS_LEADER_H
#define EVORON_DAEMON_EVOROND_JOBS_LEADER_H

#include "daemon/evorond/jobs/node.h"

/* Starts zeroed. */
struct leader {
    uint32_t highest_term;
    uint64_t activity;   /* a hash of the counts of members, jobs and the leader's entries */
    int64_t quiet_since; /* when that last changed */
    bool was_behind;
    int64_t behind_since;
    uint64_t awaited; /* a hash of the members that do not follow, or 0 */
    int64_t awaited_since;
};

void leader_tend(struct leader *leader, const struct job_node *node);

/* Takes the lead at once if nobody has it. The first jobs and their plan then travel together. */
void leader_volunteer(struct leader *leader, const struct job_node *node);

/* Whether an open job is yet to be planned, or the own vehicle to be offered its next. */
bool leader_is_behind(const struct job_node *node);

/* Whether the vehicle has left an offer unanswered, and so cannot be hearing. */
bool leader_is_deaf(const struct job_node *node, const char *vehicle);

#endif
