/* What the requests on the socket mean: commands are carried out here, and queries passed on. */
#ifndef EVORON_DAEMON_EVOROND_METHODS_H
#define EVORON_DAEMON_EVOROND_METHODS_H

#include "daemon/evorond/control/workers.h"
#include "daemon/evorond/membership/gossiper.h"

/* Set the first five members, and zero the rest. */
struct methods {
    struct gossiper *gossiper;
    struct events *events;
    struct workers *workers;
    /* Gives the reporter each warning of the daemon's that is in force. */
    void (*list_warnings)(void *context, const struct reporter *reporter);
    void *context;

    struct writer reply;
};

void methods_free(struct methods *methods);

/* The handler of the clients' pool, with the methods as its context. */
void methods_answer(void *context, struct client *client, const struct rpc_request *request);

#endif
