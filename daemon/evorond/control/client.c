#include "daemon/evorond/control/client.h"

#include <linux/sockios.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum {
    MAX_UNSENT_MESSAGES = 10000, /* enough for the joins of a whole swarm */
    MAX_UNSENT_BYTES = 32 << 20, /* for all clients together, beyond the newest reply */
    HANG_UP_CHECK_MS = 25,
};

/* What the socket would not take yet. */
struct unsent_message {
    uv_write_t write;
    size_t size;
    char bytes[];
};

static uv_stream_t *stream_of(struct client *client)
{
    return (uv_stream_t *)&client->pipe;
}

bool client_is_closed(const struct client *client)
{
    return uv_is_closing((const uv_handle_t *)&client->pipe);
}

static int fd_of(const struct client *client)
{
    int fd = -1;
    uv_fileno((const uv_handle_t *)&client->pipe, &fd);
    return fd;
}

static void on_closed(uv_handle_t *pipe)
{
    struct client *client = pipe->data;
    rpc_stream_free(&client->requests);
    free(client);
}

void client_close(struct client *client)
{
    if (client_is_closed(client))
        return;
    struct client_pool *pool = client->pool;
    TAILQ_REMOVE(&pool->clients, client, link);
    pool->connected--;
    pool->admitted -= client->admitted;
    pool->unsent_bytes -= client->unsent_bytes;
    if (client->task) {
        task_cancel(client->task);
        client_resume(client);
    }
    uv_close((uv_handle_t *)&client->pipe, on_closed);
}

static void on_written(uv_write_t *write, int status)
{
    struct client *client = write->handle->data;
    struct unsent_message *message = write->data;
    if (status < 0)
        client_close(client);
    if (!client_is_closed(client)) {
        client->unsent_bytes -= message->size;
        client->pool->unsent_bytes -= message->size;
        client->unsent_messages--;
        client_pool_wake(client->pool);
    }
    free(message);
}

static struct client *find_longest_stalled(const struct client_pool *pool,
                                           const struct client *spared)
{
    struct client *worst = NULL;
    for (struct client *client = TAILQ_FIRST(&pool->clients); client;
         client = TAILQ_NEXT(client, link))
        if (client != spared && client->unsent_bytes > 0 &&
            (!worst || client->stalled_at < worst->stalled_at))
            worst = client;
    return worst;
}

/* Drops the clients that have not read for longest, but not `spared`, until the rest fit. */
static void limit_unsent(struct client_pool *pool, const struct client *spared)
{
    while (pool->unsent_bytes - spared->unsent_bytes > MAX_UNSENT_BYTES) {
        log_warning(pool->log, "dropped a client that does not read its replies");
        client_close(find_longest_stalled(pool, spared));
    }
}

static bool send_later(struct client *client, const char *bytes, size_t size)
{
    if (client->unsent_messages == MAX_UNSENT_MESSAGES) {
        log_warning(client->pool->log, "dropped a subscriber that does not read its events");
        return false;
    }
    struct unsent_message *message = malloc(sizeof *message + size);
    if (!message) {
        log_warning(client->pool->log, "dropped a client whose reply or event could not be made");
        return false;
    }
    message->write.data = message;
    message->size = sizeof *message + size;
    memcpy(message->bytes, bytes, size);
    uv_buf_t buffer = {.base = message->bytes, .len = size};
    if (uv_write(&message->write, stream_of(client), &buffer, 1, on_written) != 0) {
        free(message);
        return false;
    }
    if (client->unsent_messages++ == 0)
        client->stalled_at = uv_now(client->pipe.loop);
    client->unsent_bytes += message->size;
    client->pool->unsent_bytes += message->size;
    limit_unsent(client->pool, client);
    return true;
}

/* The kernel counts more than the unread bytes, so an unread cell never passes for read. */
bool client_has_read_cell(struct client *client)
{
    int unread = 0;
    if (client->cell_unread && client->unsent_bytes == 0 &&
        ioctl(fd_of(client), SIOCOUTQ, &unread) == 0)
        client->cell_unread = (uint64_t)unread > client->sent_since_cell;
    return !client->cell_unread;
}

void client_send(struct client *client, const struct writer *message)
{
    if (client_is_closed(client))
        return;
    /* For a client that reads and then asks again, only now is its socket empty. */
    if (!client_has_read_cell(client))
        client->sent_since_cell += message->size;
    uv_buf_t buffer = {.base = message->data, .len = message->size};
    int sent = message->failed ? UV_ENOMEM : uv_try_write(stream_of(client), &buffer, 1);
    if (sent == UV_EAGAIN)
        sent = 0;
    if (message->failed)
        log_warning(client->pool->log, "dropped a client whose reply or event could not be made");
    if (sent < 0 || ((size_t)sent < message->size &&
                     !send_later(client, message->data + sent, message->size - (size_t)sent)))
        client_close(client);
}

void client_send_cell(struct client *client, const struct writer *message)
{
    client_send(client, message);
    client->cell_unread = true;
    client->sent_since_cell = 0;
}

void client_refuse(struct client *client, uint32_t msgid, const struct error *error)
{
    struct writer message = {0};
    rpc_write_error(&message, msgid, error);
    client_send(client, &message);
    writer_free(&message);
}

void client_refuse_request(struct client *client, const struct rpc_request *request,
                           const struct error *error)
{
    if (request->is_notification)
        log_warning(client->pool->log, "refused a client's notification: %s", error->message);
    else
        client_refuse(client, request->msgid, error);
}

void client_turn_away(struct client *client, uint32_t msgid)
{
    struct error error;
    error_format(&error, ERROR_TOO_LARGE, "the daemon serves at most %d clients at once",
                 CLIENT_POOL_MAX);
    log_warning(client->pool->log, "turned a client away: %s", error.message);
    client_refuse(client, msgid, &error);
    client_close(client);
}

bool client_has_input(const struct client *client)
{
    int unread = 0;
    return rpc_stream_holds_bytes(&client->requests) ||
           (ioctl(fd_of(client), SIOCINQ, &unread) == 0 && unread > 0);
}

void client_check_hang_up(struct client *client)
{
    struct pollfd watch = {.fd = fd_of(client)};
    if (!client->reading && poll(&watch, 1, 0) > 0)
        client_close(client);
}

/* Nothing is read from a client that waits, so libuv would not tell of its hanging up. */
static void check_waiting_clients(uv_timer_t *timer)
{
    const struct client_pool *pool = timer->data;
    bool is_any_waiting = false;
    for (struct client *client = TAILQ_FIRST(&pool->clients); client;
         client = TAILQ_NEXT(client, link)) {
        if (client->task)
            client_check_hang_up(client);
        is_any_waiting |= client->task != NULL;
    }
    if (!is_any_waiting)
        uv_timer_stop(timer);
}

struct evoron_message *client_defer(struct client *client, struct task *task)
{
    uv_timer_t *check = &client->pool->hang_up_check;
    if (!uv_is_active((uv_handle_t *)check))
        uv_timer_start(check, check_waiting_clients, HANG_UP_CHECK_MS, HANG_UP_CHECK_MS);
    struct evoron_message *request = client->current;
    client->current = NULL;
    client->task = task;
    return request;
}

void client_resume(struct client *client)
{
    client->task = NULL;
    if (client->pool->large_request == client)
        client->pool->large_request = NULL;
    client_pool_wake(client->pool);
}

void client_pool_wake(struct client_pool *pool)
{
    if (!uv_is_closing((uv_handle_t *)&pool->turn))
        uv_idle_start(&pool->turn, pool->on_turn);
}
