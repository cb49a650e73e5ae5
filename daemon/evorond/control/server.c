#include "daemon/evorond/control/server.h"

#include <errno.h>
#include <unistd.h>

#include "daemon/evorond/control/requests.h"
#include "daemon/evorond/service/clock.h"

enum {
    /* Clients past the limit stay connected until they ask, so that the refusal has their msgid. */
    MAX_UNADMITTED = 32,
};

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
static bool accept_client(struct server *server)
{
    int fd = accept4(server->file.fd, NULL, NULL, SOCK_CLOEXEC | SOCK_NONBLOCK);
    if (fd < 0) {
        if (errno != EAGAIN && errno != EINTR && errno != ECONNABORTED) {
            server->accept_errno = errno;
            uv_poll_stop(&server->listener);
        }
        return false;
    }
    server->accept_errno = 0;
    requests_accept(&server->pool, fd);
    if (server->pool.connected - server->pool.admitted > MAX_UNADMITTED)
        drop_oldest_unadmitted(server);
    return true;
}

static void on_connection(uv_poll_t *listener, int status, int events)
{
    (void)status;
    (void)events;
    accept_client(listener->data);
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
    return true;
}

void server_serve(struct server *server)
{
    uv_poll_t *listener = &server->listener;
    if (!uv_is_active((uv_handle_t *)listener) && !uv_is_closing((uv_handle_t *)listener))
        uv_poll_start(listener, UV_READABLE, on_connection);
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

/* A stream has no time stamps, so what waits after a pause counts as sent when the pause began. */
static void notice_pause(struct server *server)
{
    uint64_t loop_time = uv_now(server->listener.loop); /* in a suspend the clients sleep too */
    if (server->ticked_at != 0 && loop_time - server->ticked_loop_time > DAEMON_PAUSE_MS) {
        for (int i = 0; i < CLIENT_POOL_MAX && accept_client(server);)
            i++;
        requests_backdate(&server->pool, server->ticked_at);
    }
    server->ticked_loop_time = loop_time;
    server->ticked_at = clock_now();
}

static void keep_file(struct server *server)
{
    server->file_error.code = ERROR_NONE;
    if (socket_file_is_in_place(&server->file))
        return;
    uv_poll_stop(&server->listener);
    if (socket_file_remake(&server->file, &server->file_error))
        log_warning(server->pool.log, "the socket %s was removed, and has been made again",
                    server->file.address.sun_path);
}

void server_tick(struct server *server)
{
    notice_pause(server);
    keep_file(server);
    server_serve(server);
    for (struct client *client = TAILQ_FIRST(&server->pool.clients); client;
         client = TAILQ_NEXT(client, link))
        client_check_hang_up(client);
}

void server_list_warnings(const struct server *server, const struct reporter *reporter)
{
    if (server->file_error.code != ERROR_NONE)
        reporter_warn(reporter, "the socket was removed, and no new client can connect: %s",
                      server->file_error.message);
    if (server->accept_errno != 0)
        reporter_warn(reporter, "cannot accept more clients for now: %s",
                      uv_strerror(-server->accept_errno));
}
