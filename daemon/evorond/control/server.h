/*
 * The control socket: admits clients and shares the loop and the memory fairly among them. What a
 * request means is the handler's business.
 */
#ifndef EVORON_DAEMON_EVOROND_CONTROL_SERVER_H
#define EVORON_DAEMON_EVOROND_CONTROL_SERVER_H

#include <sys/queue.h>
#include <uv.h>

#include "daemon/evorond/control/client.h"
#include "daemon/evorond/control/socket_file.h"
#include "daemon/evorond/service/log.h"

enum {
    SERVER_MAX_CLIENTS = 256,
    SERVER_MAX_UNSENT = 32 << 20, /* bytes, for all clients together, beyond the newest reply */
    SERVER_READ_SIZE = 16 << 10,
};

/* Either answers with client_send(), or puts the request aside with client_defer(). */
typedef void server_request_fn(void *context, struct client *client,
                               const struct rpc_request *request);

struct server {
    struct log *log;
    server_request_fn *on_request;
    void *context;

    struct socket_file file;
    uv_poll_t listener;
    int accept_errno; /* why accepting has paused, or 0 */
    uv_idle_t turn;   /* runs while some client may have a request waiting */

    TAILQ_HEAD(, client) clients; /* oldest first */
    unsigned connected;
    unsigned admitted;
    size_t unsent;
    uint64_t last_ticket;
    const struct client *large_request; /* whose large request is deferred, if anyone's */
    char buffer[SERVER_READ_SIZE];
};

/* Set the first three members beforehand, and zero the rest. */
bool server_open(struct server *server, uv_loop_t *loop, const char *path, struct error *error);

/* Drops the clients and removes the socket. Harmless after a failed open. */
void server_close(struct server *server);

/* Call about once a second: resumes accepting, and frees the places of clients that left. */
void server_tick(struct server *server);

/* The client whose request has waited longest for this worker, or NULL. */
struct client *server_next_deferred(const struct server *server, const struct worker *worker);

/* The client that waits with this ticket, or NULL if it has gone. */
struct client *server_find_deferred(const struct server *server, uint64_t ticket);

/* The rest is for client.c. */

/* Gives every client a turn, soon. */
void server_wake(struct server *server);

/* Drops the clients that have not read for longest, but not `spared`, until the rest fit. */
void server_limit_unsent(struct server *server, const struct client *spared);

#endif
