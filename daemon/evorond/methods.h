/* What the requests on the socket mean: commands are carried out here, and queries passed on. */
#ifndef EVORON_DAEMON_EVOROND_METHODS_H
#define EVORON_DAEMON_EVOROND_METHODS_H

#include "daemon/evorond/control/worker.h"
#include "daemon/evorond/membership/gossiper.h"

/* Set the first four members, and zero the rest. */
struct methods {
    struct gossiper *gossiper;
    struct events *events;
    /* Gives the reporter each warning of the daemon's that is in force. */
    void (*list_warnings)(void *context, const struct reporter *reporter);
    void *context;

    struct worker slow_worker;  /* for queries about the whole swarm, which can take seconds */
    struct worker quick_worker; /* for the other heavy ones, which must not wait behind those */
    struct writer reply;
};

/* Call once the gossiper is open. */
void methods_init(struct methods *methods, struct client_pool *pool);
void methods_free(struct methods *methods);

/* The handler of the clients' pool, with the methods as its context. */
void methods_answer(void *context, struct client *client, const struct rpc_request *request);

#endif
