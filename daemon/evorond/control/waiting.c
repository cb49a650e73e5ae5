#include "daemon/evorond/control/waiting.h"

#include <stdlib.h>

struct waiting_request {
    struct task task; /* never submitted; it is cancelled if the client goes */
    struct client *client;
    struct evoron_message *message; /* into which the request points */
    struct rpc_request request;
    LIST_ENTRY(waiting_request) link;
};

bool waiting_add(struct waiting_list *list, struct client *client,
                 const struct rpc_request *request)
{
    struct waiting_request *waiting = malloc(sizeof *waiting);
    if (!waiting)
        return false;
    *waiting = (struct waiting_request){
        .client = client, .message = client_defer(client, &waiting->task), .request = *request};
    LIST_INSERT_HEAD(&list->requests, waiting, link);
    return true;
}

void waiting_serve(struct waiting_list *list, waiting_answer *answer, void *context)
{
    for (struct waiting_request *next = LIST_FIRST(&list->requests), *waiting; (waiting = next);) {
        next = LIST_NEXT(waiting, link);
        if (!waiting->task.is_cancelled && !answer(context, waiting->client, &waiting->request))
            continue;
        if (!waiting->task.is_cancelled)
            client_resume(waiting->client);
        LIST_REMOVE(waiting, link);
        evoron_message_destroy(waiting->message);
        free(waiting);
    }
}
