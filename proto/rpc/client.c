#include <evoron/client.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

#include "proto/rpc/client_socket.h"
#include "proto/rpc/envelope.h"
#include "proto/rpc/params.h"
#include "proto/tree/message.h"

/* No call uses it: the daemon refuses with it what it could not read, or a client too many. */
enum { NO_MSGID = 0 };

struct waiting_event {
    struct evoron_message *message;
    TAILQ_ENTRY(waiting_event) links;
};

struct evoron_client {
    struct client_socket socket;
    struct writer request;
    uint32_t msgid;
    TAILQ_HEAD(event_queue, waiting_event) events;
    struct waiting_event *waiting_cell;
    char refusal_code[32];
    struct error error;
};

static struct evoron_message *take_event(struct evoron_client *client, struct waiting_event *event)
{
    struct evoron_message *message = event->message;
    if (event == client->waiting_cell)
        client->waiting_cell = NULL;
    TAILQ_REMOVE(&client->events, event, links);
    free(event);
    return message;
}

static bool keep_event(struct evoron_client *client, struct evoron_message *message)
{
    struct waiting_event *event = malloc(sizeof *event);
    if (!event) {
        evoron_message_destroy(message);
        return error_no_memory(&client->error);
    }
    event->message = message;
    TAILQ_INSERT_TAIL(&client->events, event, links);
    if (strcmp(evoron_message_event(message), "cell") == 0) {
        if (client->waiting_cell)
            evoron_message_destroy(take_event(client, client->waiting_cell));
        client->waiting_cell = event;
    }
    return true;
}

static void disconnect(struct evoron_client *client)
{
    client_socket_close(&client->socket);
    for (struct waiting_event *event = TAILQ_FIRST(&client->events), *next; event; event = next) {
        next = TAILQ_NEXT(event, links);
        evoron_message_destroy(take_event(client, event));
    }
}

static void forget_failure(struct evoron_client *client)
{
    client->refusal_code[0] = '\0';
    client->error.message[0] = '\0';
}

struct evoron_client *evoron_client_create(void)
{
    struct evoron_client *client = calloc(1, sizeof *client);
    if (client) {
        client_socket_init(&client->socket);
        TAILQ_INIT(&client->events);
    }
    return client;
}

void evoron_client_destroy(struct evoron_client *client)
{
    if (client) {
        disconnect(client);
        writer_free(&client->request);
    }
    free(client);
}

enum evoron_client_status evoron_client_connect(struct evoron_client *client, const char *path,
                                                int timeout_ms)
{
    if (!client)
        return EVORON_CLIENT_NO_MEMORY;
    forget_failure(client);
    disconnect(client);
    if (!path) {
        path = getenv("EVORON_SOCKET");
        path = path && *path ? path : EVORON_DEFAULT_SOCKET;
    }
    return client_socket_open(&client->socket, path, deadline_after(timeout_ms), &client->error);
}

/* Reads one response or notification, and narrows the message to what it carries. */
static enum evoron_client_status receive(struct evoron_client *client, struct deadline deadline,
                                         struct evoron_message **message, struct rpc_answer *answer)
{
    enum evoron_client_status status =
        client_socket_receive(&client->socket, deadline, message, &client->error);
    if (status != EVORON_CLIENT_OK)
        return status;
    if (!rpc_read_answer(*message, answer)) {
        evoron_message_destroy(*message);
        return client_socket_reject(&client->socket, &client->error);
    }
    message_narrow(*message, answer->value, answer->event);
    return EVORON_CLIENT_OK;
}

static enum evoron_client_status await_reply(struct evoron_client *client, struct deadline deadline,
                                             struct evoron_message **reply)
{
    for (;;) {
        struct evoron_message *message = NULL;
        struct rpc_answer answer;
        enum evoron_client_status status = receive(client, deadline, &message, &answer);
        if (status != EVORON_CLIENT_OK)
            return status;

        if (answer.event) {
            if (!keep_event(client, message))
                return EVORON_CLIENT_NO_MEMORY;
        } else if (answer.error_code &&
                   (answer.msgid == client->msgid || answer.msgid == NO_MSGID)) {
            snprintf(client->refusal_code, sizeof client->refusal_code, "%s", answer.error_code);
            error_set(&client->error, ERROR_BAD_REQUEST, "%s", answer.error_message);
            evoron_message_destroy(message);
            return EVORON_CLIENT_REFUSED;
        } else if (answer.msgid == client->msgid) {
            *reply = message;
            return EVORON_CLIENT_OK;
        } else {
            evoron_message_destroy(message); /* It answers a call that timed out. */
        }
    }
}

static bool queue_request(struct evoron_client *client, const char *method,
                          const struct evoron_params *params)
{
    struct writer *request = &client->request;
    if (++client->msgid == NO_MSGID)
        client->msgid++;
    writer_reset(request);
    rpc_begin_request(request, client->msgid, method);
    if (params && !params_write(params, request, &client->error))
        return false;
    rpc_end_request(request);
    return writer_check(request, &client->error) &&
           client_socket_send(&client->socket, request->data, request->size, &client->error);
}

enum evoron_client_status evoron_client_call(struct evoron_client *client, const char *method,
                                             const struct evoron_params *params, int timeout_ms,
                                             struct evoron_message **reply)
{
    struct evoron_message *message = NULL;
    enum evoron_client_status status;
    forget_failure(client);
    if (queue_request(client, method, params))
        status = await_reply(client, deadline_after(timeout_ms), &message);
    else if (client->error.code == ERROR_NO_MEMORY)
        status = EVORON_CLIENT_NO_MEMORY;
    else
        status = EVORON_CLIENT_BAD_ARGUMENT;

    if (reply)
        *reply = message;
    else
        evoron_message_destroy(message);
    return status;
}

enum evoron_client_status evoron_client_subscribe(struct evoron_client *client, int timeout_ms)
{
    return evoron_client_call(client, "subscribe", NULL, timeout_ms, NULL);
}

enum evoron_client_status evoron_client_next_event(struct evoron_client *client, int timeout_ms,
                                                   struct evoron_message **event)
{
    struct deadline deadline = deadline_after(timeout_ms);
    enum evoron_client_status status = EVORON_CLIENT_OK;
    forget_failure(client);

    /* Takes in all that has arrived, so that a slow reader skips to the newest cell. */
    while (status == EVORON_CLIENT_OK) {
        struct evoron_message *message = NULL;
        struct rpc_answer answer;
        bool has_event = !TAILQ_EMPTY(&client->events);
        status = receive(client, has_event ? deadline_after(0) : deadline, &message, &answer);
        if (status == EVORON_CLIENT_OK && !answer.event)
            evoron_message_destroy(message);
        else if (status == EVORON_CLIENT_OK && !keep_event(client, message))
            status = EVORON_CLIENT_NO_MEMORY;
    }

    *event = NULL;
    if (status == EVORON_CLIENT_NO_MEMORY || TAILQ_EMPTY(&client->events))
        return status;
    forget_failure(client);
    *event = take_event(client, TAILQ_FIRST(&client->events));
    return EVORON_CLIENT_OK;
}

int evoron_client_fd(const struct evoron_client *client)
{
    return client->socket.fd;
}

const char *evoron_client_error_code(const struct evoron_client *client)
{
    return client ? client->refusal_code : "";
}

const char *evoron_client_error_message(const struct evoron_client *client)
{
    return client ? client->error.message : "out of memory";
}
