#include "daemon/evorond/control/requests.h"

#include <stdlib.h>
#include <unistd.h>

/* Decoding multiplies a request's size, so only one above this may wait in the queue. */
enum { LARGE_REQUEST_SIZE = 8 << 10 };

static void serve(struct client *client);

static void on_allocate(uv_handle_t *pipe, size_t suggested, uv_buf_t *buffer)
{
    (void)suggested;
    struct client *client = pipe->data;
    *buffer = uv_buf_init(client->pool->buffer, sizeof client->pool->buffer);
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
        serve(client);
}

static void set_reading(struct client *client, bool reading)
{
    if (client->reading == reading || client->ended || client_is_closed(client))
        return;
    client->reading = reading;
    if (!reading)
        uv_read_stop((uv_stream_t *)&client->pipe);
    else if (uv_read_start((uv_stream_t *)&client->pipe, on_allocate, on_read) != 0)
        client_close(client);
}

static bool admit(struct client *client)
{
    if (!client->admitted && client->pool->admitted < CLIENT_POOL_MAX) {
        client->admitted = true;
        client->pool->admitted++;
    }
    return client->admitted;
}

static bool is_receiving_large_request(const struct client *client)
{
    return client->requests.scanned > LARGE_REQUEST_SIZE;
}

static bool is_ready(const struct client *client)
{
    return !client_is_closed(client) && client->unsent_bytes == 0 && !client->task &&
           !(client->pool->large_request && is_receiving_large_request(client));
}

static void answer_current(struct client *client)
{
    struct rpc_request request;
    struct error error;
    if (!rpc_read_request(client->current, &request, &error))
        client_refuse_request(client, &request, &error);
    else if (!admit(client))
        client_turn_away(client, request.msgid);
    else
        client->pool->on_request(client->pool->context, client, &request);
    evoron_message_destroy(client->current);
    client->current = NULL;
}

/* Answers the next request, if one is whole and the client is ready for it. */
static void serve(struct client *client)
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

    /* Asked before the answer goes, or a quick client's next request would seem to have waited. */
    bool is_last_that_waited = client->backdated_to != 0 && !client_has_input(client);
    answer_current(client);
    if (is_last_that_waited)
        client->backdated_to = 0;
    if (large && client->task)
        client->pool->large_request = client;
    bool has_more = rpc_stream_holds_bytes(&client->requests);
    set_reading(client, is_ready(client) && !has_more);
    if (has_more)
        client_pool_wake(client->pool);
}

void requests_accept(struct client_pool *pool, int fd)
{
    struct client *client = calloc(1, sizeof *client);
    if (!client) {
        close(fd);
        return;
    }
    uv_pipe_init(pool->turn.loop, &client->pipe, false);
    client->pipe.data = client;
    client->pool = pool;
    rpc_stream_init(&client->requests, RPC_MAX_REQUEST_SIZE);
    TAILQ_INSERT_TAIL(&pool->clients, client, link);
    pool->connected++;
    admit(client);
    if (uv_pipe_open(&client->pipe, fd) != 0) {
        close(fd);
        client_close(client);
    }
    set_reading(client, true);
}

/* Serving one client may close others. They stay in memory, and linked onward, for this turn. */
static void on_turn(uv_idle_t *turn)
{
    struct client_pool *pool = turn->data;
    uv_idle_stop(turn);
    for (struct client *client = TAILQ_FIRST(&pool->clients); client;
         client = TAILQ_NEXT(client, link))
        serve(client);
}

void requests_init(struct client_pool *pool, uv_loop_t *loop)
{
    TAILQ_INIT(&pool->clients);
    uv_idle_init(loop, &pool->turn);
    uv_timer_init(loop, &pool->hang_up_check);
    pool->turn.data = pool->hang_up_check.data = pool;
    pool->on_turn = on_turn;
}

void requests_backdate(struct client_pool *pool, int64_t time)
{
    for (struct client *client = TAILQ_FIRST(&pool->clients); client;
         client = TAILQ_NEXT(client, link))
        if (client->backdated_to == 0 && client_has_input(client))
            client->backdated_to = time;
}
