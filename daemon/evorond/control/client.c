#include "daemon/evorond/control/client.h"

#include <linux/sockios.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "daemon/evorond/control/server.h"

enum {
    MAX_BACKLOG = 10000, /* messages; enough for the joins of a whole swarm */
    /* Decoding multiplies a request's size, so only one above this may wait in the queue. */
    LARGE_REQUEST_SIZE = 8 << 10,
};

/* What the socket would not take yet. */
struct parcel {
    uv_write_t write;
    size_t cost;
    char bytes[];
};

static uv_stream_t *stream_of(struct client *client)
{
    return (uv_stream_t *)&client->pipe;
}

static bool is_closed(const struct client *client)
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
    evoron_message_destroy(client->deferred);
    rpc_stream_free(&client->requests);
    free(client);
}

void client_close(struct client *client)
{
    if (is_closed(client))
        return;
    struct server *server = client->server;
    TAILQ_REMOVE(&server->clients, client, link);
    server->connected--;
    server->admitted -= client->admitted;
    server->unsent -= client->unsent;
    if (client->ticket != 0)
        client_resume(client);
    uv_close((uv_handle_t *)&client->pipe, on_closed);
}

static void on_written(uv_write_t *write, int status)
{
    struct client *client = write->handle->data;
    struct parcel *parcel = write->data;
    if (status < 0)
        client_close(client);
    if (!is_closed(client)) {
        client->unsent -= parcel->cost;
        client->server->unsent -= parcel->cost;
        client->backlog--;
        server_wake(client->server);
    }
    free(parcel);
}

static bool send_later(struct client *client, const char *bytes, size_t size)
{
    if (client->backlog == MAX_BACKLOG) {
        log_warning(client->server->log, "dropped a subscriber that does not read its events");
        return false;
    }
    struct parcel *parcel = malloc(sizeof *parcel + size);
    if (!parcel)
        return false;
    parcel->write.data = parcel;
    parcel->cost = sizeof *parcel + size;
    memcpy(parcel->bytes, bytes, size);
    uv_buf_t buffer = {.base = parcel->bytes, .len = size};
    if (uv_write(&parcel->write, stream_of(client), &buffer, 1, on_written) != 0) {
        free(parcel);
        return false;
    }
    if (client->backlog++ == 0)
        client->stalled_at = uv_now(client->pipe.loop);
    client->unsent += parcel->cost;
    client->server->unsent += parcel->cost;
    server_limit_unsent(client->server, client);
    return true;
}

/* The kernel counts more than the unread bytes, so an unread cell never passes for read. */
bool client_has_read_cell(struct client *client)
{
    int unread = 0;
    if (client->cell_unread && client->unsent == 0 && ioctl(fd_of(client), SIOCOUTQ, &unread) == 0)
        client->cell_unread = (uint64_t)unread > client->sent_since_cell;
    return !client->cell_unread;
}

void client_send(struct client *client, const struct writer *message)
{
    if (is_closed(client))
        return;
    /* For a client that reads and then asks again, only now is its socket empty. */
    if (!client_has_read_cell(client))
        client->sent_since_cell += message->size;
    uv_buf_t buffer = {.base = message->data, .len = message->size};
    int sent = message->failed ? UV_ENOMEM : uv_try_write(stream_of(client), &buffer, 1);
    if (sent == UV_EAGAIN)
        sent = 0;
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

void client_turn_away(struct client *client, uint32_t msgid)
{
    struct error error;
    error_format(&error, ERROR_TOO_LARGE, "the daemon serves at most %d clients at once",
                 SERVER_MAX_CLIENTS);
    log_warning(client->server->log, "turned a client away: %s", error.message);
    client_refuse(client, msgid, &error);
    client_close(client);
}

void client_check_hang_up(struct client *client)
{
    struct pollfd watch = {.fd = fd_of(client)};
    if (!client->reading && poll(&watch, 1, 0) > 0)
        client_close(client);
}

void client_defer(struct client *client, const struct worker *worker)
{
    client->worker = worker;
    client->deferred = client->current;
    client->current = NULL;
    client->ticket = ++client->server->last_ticket;
}

void client_resume(struct client *client)
{
    client->ticket = 0;
    if (client->server->large_request == client)
        client->server->large_request = NULL;
    server_wake(client->server);
}

static void on_allocate(uv_handle_t *pipe, size_t suggested, uv_buf_t *buffer)
{
    (void)suggested;
    struct client *client = pipe->data;
    *buffer = uv_buf_init(client->server->buffer, sizeof client->server->buffer);
}

/* Every whole request has been answered by now, since reading waits for that. */
static void take_end(struct client *client)
{
    client->ended = true;
    client->reading = false;
    if (rpc_stream_holds_bytes(&client->requests)) {
        struct error error;
        error_format(&error, ERROR_BAD_REQUEST, "the input ended in the middle of a message");
        client_refuse(client, rpc_stream_refused_msgid(&client->requests), &error);
        client_close(client);
    } else if (client->subscribed) {
        client_check_hang_up(client);
    } else {
        client_close(client);
    }
}

static void on_read(uv_stream_t *pipe, ssize_t size, const uv_buf_t *buffer)
{
    struct client *client = pipe->data;
    struct error error;
    if (size == UV_EOF)
        take_end(client);
    else if (size < 0 || !rpc_stream_feed(&client->requests, buffer->base, (size_t)size, &error))
        client_close(client);
    else
        client_serve(client);
}

static void set_reading(struct client *client, bool reading)
{
    if (client->reading == reading || client->ended || is_closed(client))
        return;
    client->reading = reading;
    if (!reading)
        uv_read_stop(stream_of(client));
    else if (uv_read_start(stream_of(client), on_allocate, on_read) != 0)
        client_close(client);
}

static bool admit(struct client *client)
{
    if (!client->admitted && client->server->admitted < SERVER_MAX_CLIENTS) {
        client->admitted = true;
        client->server->admitted++;
    }
    return client->admitted;
}

static bool is_receiving_large_request(const struct client *client)
{
    return client->requests.scanned > LARGE_REQUEST_SIZE;
}

static bool is_ready(const struct client *client)
{
    return !is_closed(client) && client->unsent == 0 && client->ticket == 0 &&
           !(client->server->large_request && is_receiving_large_request(client));
}

static void answer_current(struct client *client)
{
    struct rpc_request request;
    struct error error;
    if (!rpc_read_request(client->current, &request, &error))
        client_refuse(client, request.msgid, &error);
    else if (!admit(client))
        client_turn_away(client, request.msgid);
    else
        client->server->on_request(client->server->context, client, &request);
    evoron_message_destroy(client->current);
    client->current = NULL;
}

void client_serve(struct client *client)
{
    if (!is_ready(client)) {
        set_reading(client, false);
        return;
    }
    bool large = is_receiving_large_request(client);
    struct error error;
    if (!rpc_stream_next(&client->requests, &client->current, &error)) {
        client_refuse(client, rpc_stream_refused_msgid(&client->requests), &error);
        client_close(client);
        return;
    }
    if (!client->current) {
        set_reading(client, true);
        return;
    }

    answer_current(client);
    if (large && client->ticket != 0)
        client->server->large_request = client;
    bool has_more = rpc_stream_holds_bytes(&client->requests);
    set_reading(client, is_ready(client) && !has_more);
    if (has_more)
        server_wake(client->server);
}

void client_open(struct server *server, int fd)
{
    struct client *client = calloc(1, sizeof *client);
    if (!client) {
        close(fd);
        return;
    }
    uv_pipe_init(server->listener.loop, &client->pipe, false);
    client->pipe.data = client;
    client->server = server;
    rpc_stream_init(&client->requests, RPC_MAX_REQUEST_SIZE);
    TAILQ_INSERT_TAIL(&server->clients, client, link);
    server->connected++;
    admit(client);
    if (uv_pipe_open(&client->pipe, fd) != 0) {
        close(fd);
        client_close(client);
    }
    set_reading(client, true);
}
