#include "daemon/evorond/control/server.h"

#include <errno.h>
#include <unistd.h>

#include "daemon/evorond/control/requests.h"

/* Clients past the limit stay connected until they ask, so that the refusal has their msgid. */
enum { MAX_UNADMITTED = 32 };

static void drop_oldest_unadmitted(struct server *server)
{
    for (struct client *client = TAILQ_FIRST(&server->pool.clients); client;
         client = TAILQ_NEXT(client, link)) {
        if (!client->admitted) {
            client_turn_away(client, 0);
            return;
        }
    }
}

/* libuv would hide a lack of descriptors by hanging up. Here clients wait in the backlog. */
static void on_connection(uv_poll_t *listener, int status, int events)
{
    (void)status;
    (void)events;
    struct server *server = listener->data;
    int fd = accept4(server->file.fd, NULL, NULL, SOCK_CLOEXEC | SOCK_NONBLOCK);
    if (fd < 0) {
        if (errno != EAGAIN && errno != EINTR && errno != ECONNABORTED) {
            server->accept_errno = errno;
            uv_poll_stop(listener);
        }
        return;
    }
    server->accept_errno = 0;
    requests_accept(&server->pool, fd);
    if (server->pool.connected - server->pool.admitted > MAX_UNADMITTED)
        drop_oldest_unadmitted(server);
}

bool server_open(struct server *server, uv_loop_t *loop, const char *path, struct error *error)
{
    requests_init(&server->pool, loop);
    if (!socket_file_open(&server->file, path, error))
        return false;
    int status = uv_poll_init(loop, &server->listener, server->file.fd);
    if (status != 0) {
        socket_file_close(&server->file);
        return error_set(error, ERROR_SYSTEM, "cannot watch %s: %s", path, uv_strerror(status));
    }
    server->listener.data = server;
    uv_poll_start(&server->listener, UV_READABLE, on_connection);
    return true;
}

void server_close(struct server *server)
{
    if (!server->listener.data)
        return;
    while (!TAILQ_EMPTY(&server->pool.clients))
        client_close(TAILQ_FIRST(&server->pool.clients));
    uv_poll_stop(&server->listener);
    socket_file_close(&server->file);
}

void server_tick(struct server *server)
{
    if (server->accept_errno != 0)
        uv_poll_start(&server->listener, UV_READABLE, on_connection);
    for (struct client *client = TAILQ_FIRST(&server->pool.clients); client;
         client = TAILQ_NEXT(client, link))
        client_check_hang_up(client);
}

void server_list_warnings(const struct server *server, const struct reporter *reporter)
{
    if (server->accept_errno != 0)
        reporter_warn(reporter, "cannot accept more clients for now: %s",
                      uv_strerror(-server->accept_errno));
}
