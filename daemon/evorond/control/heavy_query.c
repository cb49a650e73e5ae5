#include "daemon/evorond/control/heavy_query.h"

#include <stdlib.h>

#include "daemon/evorond/service/clock.h"

struct heavy_query {
    struct task task;
    struct client *client;          /* gone, if the task is cancelled */
    struct evoron_message *message; /* into which the request points */
    struct rpc_request request;
    struct writer reply;
};

static double read_clock(void)
{
    return clock_seconds(clock_now());
}

static bool answer_off_loop(void *context, struct view *snapshot, struct error *error)
{
    struct heavy_query *heavy = context;
    const struct rpc_request *request = &heavy->request;
    struct query query = {
        .method = request->method, .params = request->params, .read_clock = read_clock};
    rpc_begin_result(&heavy->reply, request->msgid);
    if (!query_answer(snapshot, &query, &heavy->reply, error))
        return false;
    rpc_end_result(&heavy->reply);
    return true;
}

static void on_done(void *context, const struct error *failure)
{
    struct heavy_query *heavy = context;
    if (!heavy->task.is_cancelled) {
        client_resume(heavy->client);
        if (failure)
            client_refuse(heavy->client, heavy->request.msgid, failure);
        else
            client_send(heavy->client, &heavy->reply);
    }
    writer_free(&heavy->reply);
    evoron_message_destroy(heavy->message);
    free(heavy);
}

bool heavy_query_start(struct workers *workers, enum query_weight weight, struct client *client,
                       const struct rpc_request *request)
{
    struct heavy_query *heavy = malloc(sizeof *heavy);
    if (!heavy)
        return false;
    *heavy = (struct heavy_query){
        .task = {.name = request->method,
                 .run = answer_off_loop,
                 .done = on_done,
                 .context = heavy},
        .client = client,
        .message = client_defer(client, &heavy->task),
        .request = *request,
    };
    workers_submit(workers, weight, &heavy->task);
    return true;
}
