/*
 * Questions from any thread, to the daemon or to the one view of a fleet file. One whose asker has
 * gone is abandoned: the daemon is hung up on, or the file's march is cancelled.
 */
#ifndef EVORON_DAEMON_HELPERS_WEB_FEED_UPSTREAM_H
#define EVORON_DAEMON_HELPERS_WEB_FEED_UPSTREAM_H

#include <stdatomic.h>
#include <stdbool.h>
#include <sys/queue.h>

#include <evoron/client.h>

#include "daemon/common/invocation/answerer.h"
#include "daemon/helpers/web/feed/threads.h"
#include "lib/base/error.h"

/* Whoever wants the answers. `has_gone` is called now and then during a long question. */
struct asker {
    bool (*has_gone)(void *context); /* on another thread; NULL for one that never goes */
    void *context;
};

/* One thread's questions, on its own connection. Set the first two and zero the rest. */
struct upstream_client {
    struct upstream *upstream;
    struct asker asker;
    struct answerer own;

    /* The last failure. */
    struct error error;
    char code[32];
    bool is_unanswered; /* there is no daemon, it is stuck, or the question was abandoned */
    atomic_bool is_abandoned;
};

/* What all threads share. It must last as long as the program. */
struct upstream {
    struct answerer *answerer;
    struct monitor monitor;
    LIST_HEAD(, open_question) questions;
    bool is_taken; /* With --fleet, the threads take turns at the answerer. */
};

bool upstream_start(struct upstream *upstream, struct answerer *answerer, struct error *error);

bool upstream_is_file(const struct upstream *upstream);

/* As answerer_ask(). After a daemon is lost, the next question connects again. */
struct evoron_message *upstream_ask(struct upstream_client *client, const char *method,
                                    const struct evoron_params *params);

/* Puts the client's next questions behind the vehicle's own. False if no daemon answers. */
bool upstream_give_way(struct upstream_client *client);

/* Ends the connection. The client can still be used. */
void upstream_disconnect(struct upstream_client *client);

#endif
