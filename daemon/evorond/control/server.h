/* The control socket: it listens, and turns each connection into a client of its pool. */
#ifndef EVORON_DAEMON_EVOROND_CONTROL_SERVER_H
#define EVORON_DAEMON_EVOROND_CONTROL_SERVER_H

#include <uv.h>

#include "daemon/common/values/reporter.h"
#include "daemon/evorond/control/client.h"
#include "daemon/evorond/control/socket_file.h"

/* Prepare `pool`, and zero the rest. */
struct server {
    struct client_pool pool;
    struct socket_file file;
    uv_poll_t listener;
    int accept_errno;        /* why accepting has paused, or 0 */
    struct error file_error; /* why a file that was removed cannot be made again */
    int64_t ticked_at;
    uint64_t ticked_loop_time;
};

/* Clients can connect from then on, and wait until server_serve(), which may be called again. */
bool server_open(struct server *server, uv_loop_t *loop, const char *path, struct error *error);
void server_serve(struct server *server);

/* Drops the clients and removes the socket. Harmless after a failed open. */
void server_close(struct server *server);

/* Call at every tick: keeps the file, resumes accepting, and forgets clients that left. */
void server_tick(struct server *server);

void server_list_warnings(const struct server *server, const struct reporter *reporter);

#endif
