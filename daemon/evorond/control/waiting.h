/* Requests that have been carried out, and whose replies wait until that has taken effect. */
#ifndef EVORON_DAEMON_EVOROND_CONTROL_WAITING_H
#define EVORON_DAEMON_EVOROND_CONTROL_WAITING_H

#include "daemon/evorond/control/client.h"

/* Sends the reply or a refusal and returns true, or returns false to be asked again. */
typedef bool waiting_answer(void *context, struct client *client,
                            const struct rpc_request *request);

/* Starts zeroed. */
struct waiting_list {
    LIST_HEAD(, waiting_request) requests;
};

/* Puts the client's current request aside. Fails only for want of memory. */
bool waiting_add(struct waiting_list *list, struct client *client,
                 const struct rpc_request *request);

/* Offers each request to `answer`, and drops those whose clients have gone. */
void waiting_serve(struct waiting_list *list, waiting_answer *answer, void *context);

#endif
