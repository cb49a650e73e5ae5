#include "daemon/evorond/control/server.h"

#include <errno.h>
#include <unistd.h>

/* Clients past the limit stay connected until they ask, so that the refusal has their msgid. */
enum { MAX_UNADMITTED = 32 };

static void drop_oldest_unadmitted(struct server *server)
{
    for (struct client *client = TAILQ_FIRST(&server->clients); client;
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
    client_open(server, fd);
    if (server->connected - server->admitted > MAX_UNADMITTED)
        drop_oldest_unadmitted(server);
}

bool server_open(struct server *server, uv_loop_t *loop, const char *path, struct error *error)
{
    TAILQ_INIT(&server->clients);
    if (!socket_file_open(&server->file, path, error))
        return false;
    int status = uv_poll_init(loop, &server->listener, server->file.fd);
    if (status != 0) {
        socket_file_close(&server->file);
        return error_set(error, ERROR_SYSTEM, "cannot watch %s: %s", path, uv_strerror(status));
    }
    uv_idle_init(loop, &server->turn);
    server->listener.data = server->turn.data = server;
    uv_poll_start(&server->listener, UV_READABLE, on_connection);
    return true;
}

void server_close(struct server *server)
{
    if (!server->turn.data)
        return;
    while (!TAILQ_EMPTY(&server->clients))
        client_close(TAILQ_FIRST(&server->clients));
    uv_poll_stop(&server->listener);
    socket_file_close(&server->file);
}

void server_tick(struct server *server)
{
    if (server->accept_errno != 0)
        uv_poll_start(&server->listener, UV_READABLE, on_connection);
    for (struct client *client = TAILQ_FIRST(&server->clients); client;
         client = TAILQ_NEXT(client, link))
        client_check_hang_up(client);
}

/* Serving one client may close others. They stay in memory, and linked onward, for this turn. */
static void on_turn(uv_idle_t *turn)
{
    struct server *server = turn->data;
    uv_idle_stop(turn);
    for (struct client *client = TAILQ_FIRST(&server->clients); client;
         client = TAILQ_NEXT(client, link))
        client_serve(client);
}

void server_wake(struct server *server)
{
    if (!uv_is_closing((uv_handle_t *)&server->turn))
        uv_idle_start(&server->turn, on_turn);
}

struct client *server_next_deferred(const struct server *server, const struct worker *worker)
{
    struct client *first = NULL;
    for (struct client *client = TAILQ_FIRST(&server->clients); client;
         client = TAILQ_NEXT(client, link))
        if (client->deferred && client->worker == worker &&
            (!first || client->ticket < first->ticket))
            first = client;
    return first;
}

struct client *server_find_deferred(const struct server *server, uint64_t ticket)
{
    struct client *client = TAILQ_FIRST(&server->clients);
    while (client && client->ticket != ticket)
        client = TAILQ_NEXT(client, link);
    return client;
}

static struct client *find_longest_stalled(const struct server *server, const struct client *spared)
{
    struct client *worst = NULL;
    for (struct client *client = TAILQ_FIRST(&server->clients); client;
         client = TAILQ_NEXT(client, link))
        if (client != spared && client->unsent > 0 &&
            (!worst || client->stalled_at < worst->stalled_at))
            worst = client;
    return worst;
}

void server_limit_unsent(struct server *server, const struct client *spared)
{
    while (server->unsent - spared->unsent > SERVER_MAX_UNSENT) {
        log_warning(server->log, "dropped a client that does not read its replies");
        client_close(find_longest_stalled(server, spared));
    }
}
