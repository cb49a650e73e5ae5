/*
 * One connection to the control socket.
 *
 * A client gets one answer for each turn of the loop, and none while an earlier one is unsent or
 * still being worked out. Nothing is read from it meanwhile, so a client that asks faster than it
 * reads fills its own socket and not our memory.
 */
#ifndef EVORON_DAEMON_EVOROND_CONTROL_CLIENT_H
#define EVORON_DAEMON_EVOROND_CONTROL_CLIENT_H

#include <sys/queue.h>
#include <uv.h>

#include "proto/rpc/envelope.h"
#include "proto/tree/stream.h"

struct server;
struct worker;

struct client {
    uv_pipe_t pipe;
    struct server *server;
    TAILQ_ENTRY(client) link;
    bool admitted; /* is among the SERVER_MAX_CLIENTS */
    bool reading;
    bool ended; /* it will send no more, but may still listen */

    struct rpc_stream requests;
    struct evoron_message *current;  /* the request that the handler is looking at */
    struct evoron_message *deferred; /* one put aside; whoever takes it sets this to NULL */
    const struct worker *worker;     /* for whom it was put aside */
    uint64_t ticket;                 /* its place in the queue, until it is answered; else 0 */

    size_t unsent;       /* bytes of memory held for it */
    unsigned backlog;    /* messages that they make up */
    uint64_t stalled_at; /* since when there have been some */

    bool subscribed;
    uint64_t cell_serial; /* of the last cell event sent to it */
    bool cell_unread;     /* as far as is known */
    uint64_t sent_since_cell;
};

/* Takes the descriptor over, and closes it if the client cannot be set up. */
void client_open(struct server *server, int fd);

/* The memory lasts until the loop's turn ends, and further calls on it do nothing. */
void client_close(struct client *client);

/* Answers the next request, if one is whole and the client is ready for it. */
void client_serve(struct client *client);

/* Sends a whole message, copying what the socket does not take at once. */
void client_send(struct client *client, const struct writer *message);
void client_refuse(struct client *client, uint32_t msgid, const struct error *error);

/* Says that there are too many clients, and closes. */
void client_turn_away(struct client *client, uint32_t msgid);

/* Puts the current request aside. The client is served no further until client_resume(). */
void client_defer(struct client *client, const struct worker *worker);
void client_resume(struct client *client);

/* Closes a client that has gone while nothing was being read from it. */
void client_check_hang_up(struct client *client);

/* Sends a cell event, and watches for the client to read it. */
void client_send_cell(struct client *client, const struct writer *message);
bool client_has_read_cell(struct client *client);

#endif
