/*
 * Answers heavy queries on another thread, from a snapshot of the view, while the loop goes on
 * gossiping. A worker answers one at a time, in the order of asking, so it never holds two
 * snapshots.
 */
#ifndef EVORON_DAEMON_EVOROND_CONTROL_WORKER_H
#define EVORON_DAEMON_EVOROND_CONTROL_WORKER_H

#include <uv.h>

#include "daemon/common/swarm/view.h"
#include "daemon/evorond/control/client.h"

/* Set the first three members, and zero the rest. */
struct worker {
    uv_loop_t *loop;
    struct client_pool *pool;
    const struct view *view;

    uint64_t ticket; /* of the request in hand, or 0. While set, the rest is the other thread's. */
    uv_work_t work;
    struct view *snapshot;
    struct evoron_message *message;
    struct rpc_request request;
    struct writer reply;
};

/* Defers the client's current request, and answers it in its turn. */
void worker_accept(struct worker *worker, struct client *client);

#endif
