/* The connections to the control socket, and the memory that their unsent replies share. */
#ifndef EVORON_DAEMON_EVOROND_CONTROL_CLIENT_H
#define EVORON_DAEMON_EVOROND_CONTROL_CLIENT_H

#include <sys/queue.h>
#include <uv.h>

#include "daemon/evorond/control/workers.h"
#include "daemon/evorond/service/log.h"
#include "proto/rpc/envelope.h"
#include "proto/tree/stream.h"

enum {
    CLIENT_POOL_MAX = 256,
    CLIENT_READ_SIZE = 16 << 10,
};

struct client_pool;

struct client {
    uv_pipe_t pipe;
    struct client_pool *pool;
    TAILQ_ENTRY(client) link;
    bool admitted; /* is among the CLIENT_POOL_MAX */
    bool reading;
    bool ended;     /* it will send no more, but may still listen */
    bool gives_way; /* it only looks on, so nothing that it asks is urgent */

    struct rpc_stream requests;
    struct evoron_message *current; /* the request that the handler is looking at */
    struct task *task;              /* that is to answer a request which was put aside */

    int64_t backdated_to; /* while it has requests that waited through a pause; else 0 */

    size_t unsent_bytes; /* of memory held for it */
    unsigned unsent_messages;
    uint64_t stalled_at; /* since when there have been some */

    bool subscribed;
    uint64_t cell_serial; /* of the last cell event sent to it */
    bool cell_unread;     /* as far as is known */
    uint64_t sent_since_cell;
};

/* Either answers with client_send(), or puts the request aside with client_defer().
 * A notification gets neither. */
typedef void client_request_fn(void *context, struct client *client,
                               const struct rpc_request *request);

/* Set the first three members, and zero the rest. */
struct client_pool {
    struct log *log;
    client_request_fn *on_request;
    void *context;

    uv_idle_t turn; /* runs while some client may have a request waiting */
    uv_idle_cb on_turn;
    uv_timer_t hang_up_check;     /* runs while some client waits for a task */
    TAILQ_HEAD(, client) clients; /* oldest first */
    unsigned connected;
    unsigned admitted;
    size_t unsent_bytes;
    const struct client *large_request; /* whose large request is deferred, if anyone's */
    char buffer[CLIENT_READ_SIZE];
};

/* Gives every client a turn, soon. */
void client_pool_wake(struct client_pool *pool);

/* The memory lasts until the loop's turn ends, and further calls on it do nothing. */
void client_close(struct client *client);
bool client_is_closed(const struct client *client);

/* Sends a whole message, copying what the socket does not take at once. */
void client_send(struct client *client, const struct writer *message);
void client_refuse(struct client *client, uint32_t msgid, const struct error *error);

/* A notification must get no reply, so its refusal goes to the log. */
void client_refuse_request(struct client *client, const struct rpc_request *request,
                           const struct error *error);

/* Says that there are too many clients, and closes. */
void client_turn_away(struct client *client, uint32_t msgid);

/*
 * Hands the current request over to the caller. The client is served no further until
 * client_resume(), and if it is closed before that, the task is cancelled.
 */
struct evoron_message *client_defer(struct client *client, struct task *task);
void client_resume(struct client *client);

/* Whether it has sent bytes that have not been taken as requests yet. */
bool client_has_input(const struct client *client);

/* Closes a client that has gone while nothing was being read from it. */
void client_check_hang_up(struct client *client);

/* Sends a cell event, and watches for the client to read it. */
void client_send_cell(struct client *client, const struct writer *message);
bool client_has_read_cell(struct client *client);

#endif
