/* Questions from any thread, to the daemon or to the one view of a fleet file. */
#ifndef EVORON_DAEMON_HELPERS_WEB_FEED_UPSTREAM_H
#define EVORON_DAEMON_HELPERS_WEB_FEED_UPSTREAM_H

#include <pthread.h>
#include <stdbool.h>

#include <evoron/client.h>

#include "daemon/common/invocation/answerer.h"
#include "lib/base/error.h"

/* What all threads share. With --fleet they take turns at its answerer. */
struct upstream {
    struct answerer *answerer;
    pthread_mutex_t turn;
};

/* One thread's questions, on its own connection. Set `upstream` and zero the rest. */
struct upstream_client {
    struct upstream *upstream;
    struct answerer own;

    /* The last failure. */
    struct error error;
    char code[32];
    bool is_unanswered; /* there is no daemon, or it is stuck */
};

bool upstream_is_file(const struct upstream *upstream);

/* As answerer_ask(). After a daemon is lost, the next question connects again. */
struct evoron_message *upstream_ask(struct upstream_client *client, const char *method,
                                    const struct evoron_params *params);

/* Ends the connection. The client can still be used. */
void upstream_disconnect(struct upstream_client *client);

#endif
