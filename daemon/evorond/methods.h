/* What the requests on the socket mean: commands are carried out here, and queries passed on. */
#ifndef EVORON_DAEMON_EVOROND_METHODS_H
#define EVORON_DAEMON_EVOROND_METHODS_H

#include "daemon/evorond/condition.h"
#include "daemon/evorond/control/waiting.h"
#include "daemon/evorond/control/workers.h"
#include "daemon/evorond/job_runner.h"
#include "daemon/evorond/membership/gossiper.h"
#include "daemon/evorond/water.h"
#include "daemon/evorond/zones/zoning.h"

/* Set the first nine members, and zero the rest. */
struct methods {
    struct gossiper *gossiper;
    struct events *events;
    struct workers *workers;
    struct condition *condition;
    struct job_runner *job_runner;
    struct zoning *zoning;
    const struct water *water;
    /* Gives the reporter each warning of the daemon's that is in force. */
    void (*list_warnings)(void *context, const struct reporter *reporter);
    void *context;

    int64_t now; /* for the request in hand */
    struct writer reply;
    struct waiting_list waiting;
};

/* After the clients have been closed. */
void methods_free(struct methods *methods);

/* Answers the commands that have taken effect by now. Call it before the loop sleeps. */
void methods_serve_waiting(struct methods *methods);

/* The handler of the clients' pool, with the methods as its context. */
void methods_answer(void *context, struct client *client, const struct rpc_request *request);

#endif
