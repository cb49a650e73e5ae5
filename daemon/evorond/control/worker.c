#include "daemon/evorond/control/worker.h"

#include "daemon/common/swarm/query/query.h"
#include "daemon/evorond/service/clock.h"

static void start_next(struct worker *worker);

static double read_clock(void)
{
    return clock_seconds(clock_now());
}

static void answer_off_loop(uv_work_t *work)
{
    struct worker *worker = work->data;
    const struct rpc_request *request = &worker->request;
    struct query query = {
        .method = request->method, .params = request->params, .read_clock = read_clock};
    struct error error;
    rpc_begin_result(&worker->reply, request->msgid);
    if (query_answer(worker->snapshot, &query, &worker->reply, &error)) {
        rpc_end_result(&worker->reply);
    } else {
        writer_reset(&worker->reply);
        rpc_write_error(&worker->reply, request->msgid, &error);
    }
    view_destroy(worker->snapshot);
    evoron_message_destroy(worker->message);
}

static void on_answered(uv_work_t *work, int status)
{
    (void)status;
    struct worker *worker = work->data;
    struct client *client = client_pool_find_deferred(worker->pool, worker->ticket);
    if (client) {
        client_send(client, &worker->reply);
        client_resume(client);
    }
    writer_free(&worker->reply);
    worker->ticket = 0;
    start_next(worker);
}

static void start(struct worker *worker, struct client *client)
{
    struct error error;
    worker->message = client->deferred;
    client->deferred = NULL;
    if (rpc_read_request(worker->message, &worker->request, &error) &&
        (worker->snapshot = view_snapshot(worker->view, &error))) {
        worker->ticket = client->ticket;
        worker->work.data = worker;
        uv_queue_work(worker->loop, &worker->work, answer_off_loop, on_answered);
        return;
    }
    client_refuse(client, worker->request.msgid, &error);
    client_resume(client);
    evoron_message_destroy(worker->message);
}

static void start_next(struct worker *worker)
{
    struct client *client;
    while (worker->ticket == 0 && (client = client_pool_next_deferred(worker->pool, worker)))
        start(worker, client);
}

void worker_accept(struct worker *worker, struct client *client)
{
    client_defer(client, worker);
    start_next(worker);
}
