/*
 * The layers of jobs, zones and routes, which only a daemon has. They are asked for on a clock too:
 * no event tells of a new order or a new arrival, and a subscriber makes a vehicle work out its
 * cell.
 */
#ifndef EVORON_DAEMON_HELPERS_WEB_FEED_JOB_POLLER_H
#define EVORON_DAEMON_HELPERS_WEB_FEED_JOB_POLLER_H

#include "daemon/helpers/web/feed/polling.h"

/* Each is one step of a thread, with its rest. */
void job_poller_poll_jobs(struct poll_thread *thread);
void job_poller_poll_routes(struct poll_thread *thread);

#endif
