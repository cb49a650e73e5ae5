/*
 * Reads the clients' requests, and hands them to the pool's handler in fair turns.
 *
 * A client gets one answer for each turn of the loop, and none while an earlier one is unsent or
 * still being worked out. Nothing is read from it meanwhile, so a client that asks faster than it
 * reads fills its own socket and not our memory.
 */
#ifndef EVORON_DAEMON_EVOROND_CONTROL_REQUESTS_H
#define EVORON_DAEMON_EVOROND_CONTROL_REQUESTS_H

#include "daemon/evorond/control/client.h"

void requests_init(struct client_pool *pool, uv_loop_t *loop);

/* Makes a client of the descriptor, and reads from it. Closes it if that cannot be set up. */
void requests_accept(struct client_pool *pool, int fd);

/* The requests that are waiting now count as sent at that time. */
void requests_backdate(struct client_pool *pool, int64_t time);

#endif
