/* A request becomes an order. Once that is done the reply is written, and any route off the loop.
 */
#include "daemon/evorond/job_methods.h"

#include "daemon/common/swarm/query/job_params.h"
#include "daemon/common/swarm/query/params.h"
#include "daemon/evorond/jobs/listing.h"

struct job_call {
    struct order order; /* first, so that it leads back here */
    const struct job_method *method;
    struct job_runner *runner;
    struct task task; /* is cancelled if the client goes, submitted or not */
    struct client *client;
    struct evoron_message *message; /* into which the request points */
    struct rpc_request request;
    struct writer reply;

    size_t finished_max; /* to list */
    struct plan *plan;
    struct plan_stop stop;
    enum query_weight weight; /* of `task.run`, which ends the reply if it is set */
};

/* --- Reading requests --- */

static bool read_extent(struct job_call *call, struct error *error)
{
    bool wants_all = false;
    double finished = 0;
    if (!params_flag(call->request.params, "all", &wants_all, error) ||
        !params_number(call->request.params, "finished", 0, INT32_MAX, &finished, error))
        return false;
    call->finished_max = wants_all ? SIZE_MAX : (size_t)finished;
    return true;
}

static bool read_jobs(struct job_call *call, struct error *error)
{
    struct order *order = &call->order;
    order->jobs = params_jobs(call->request.params, &call->runner->gossiper->setup->plane,
                              &order->count, error);
    order->keys = order->jobs ? calloc(order->count + 1, sizeof *order->keys) : NULL;
    return order->jobs && (order->keys || error_no_memory(error));
}

static bool read_id(struct job_call *call, struct error *error)
{
    const char *id = NULL;
    if (!params_id(call->request.params, &id, error))
        return false;
    if (!id)
        return error_set(error, ERROR_BAD_REQUEST, "give the id of a job");
    return (job_take_id(call->order.id, id, error) || error_prefix(error, "id: ")) &&
           params_job_text(call->request.params, "result", call->order.result, error);
}

/* --- Writing replies --- */

static void write_job(void *writer, const struct job_listing *listing, const struct known_job *job)
{
    job_listing_write(listing, job, NULL, writer);
}

static void reply_with_job(struct job_call *call, const struct job_listing *listing)
{
    write_job(&call->reply, listing, job_table_find(listing->table, call->order.job));
}

static void reply_with_list(struct job_call *call, const struct job_listing *listing)
{
    struct writer *reply = &call->reply;
    writer_begin_map(reply, NULL);
    writer_begin_list(reply, "jobs");
    if (!job_listing_visit(listing,
                           call->finished_max > 0 ? known_job_is_shown : known_job_is_unfinished,
                           call->finished_max, write_job, reply))
        reply->failed = true;
    writer_end(reply);
    writer_end(reply);
}

static void reply_with_added(struct job_call *call, const struct job_listing *listing)
{
    struct writer *reply = &call->reply;
    writer_begin_map(reply, NULL);
    writer_begin_list(reply, "jobs");
    for (size_t i = 0; i < call->order.count; i++)
        write_job(reply, listing, job_table_find(listing->table, call->order.keys[i]));
    writer_end(reply);
    writer_bool(reply, "stored", call->runner->jobs.node.saver->disk.write != NULL);
    writer_end(reply);
}

static bool write_trip(void *context, struct view *view, struct error *error)
{
    struct job_call *call = context;
    if (!query_write_stop_trip(view, &call->stop, "trip", &call->reply, error))
        return false;
    writer_end(&call->reply);
    return true;
}

static void reply_with_take(struct job_call *call, const struct job_listing *listing)
{
    const struct bridge *bridge = listing->table->bridge;
    const struct known_job *job = job_table_find(listing->table, call->order.job);
    const struct plan_tour *tour = plan_find_tour(listing->tours.plan, bridge->own.id);
    struct writer *reply = &call->reply;
    writer_begin_map(reply, NULL);
    job_listing_write(listing, job, "job", reply);
    writer_bool(reply, "go_home",
                bridge->own.service == SERVICE_LOW || (!job && tour && tour->wants_charge));
    if (job) {
        call->stop = *job_listing_stop(listing, job);
        call->task.run = write_trip;
        call->weight = query_weigh(bridge->view, &(struct query){.method = "trip"});
    } else {
        writer_null(reply, "trip");
        writer_end(reply);
    }
}

static bool write_plan(void *context, struct view *view, struct error *error)
{
    struct job_call *call = context;
    struct query query = {.method = "plan", .params = call->request.params, .plan = call->plan};
    if (call->weight == QUERY_LIGHT) /* for the list belongs to the loop */
        query.lost = &call->runner->gossiper->bridge.lost;
    return query_answer(view, &query, &call->reply, error);
}

static void reply_with_plan(struct job_call *call, const struct job_listing *listing)
{
    call->plan = plan_retain(listing->tours.plan);
    call->task.run = write_plan;
    call->weight = query_weigh(listing->table->bridge->view,
                               &(struct query){.method = "plan", .params = call->request.params});
}

static const struct job_method {
    const char *name;
    enum order_kind kind;
    const char *const *keys;
    bool (*read)(struct job_call *call, struct error *error); /* or NULL */
    void (*reply)(struct job_call *call, const struct job_listing *listing);
} METHODS[] = {
    {"add_jobs", ORDER_ADD, PARAMS_KEYS("jobs"), read_jobs, reply_with_added},
    {"jobs", ORDER_LOOK, PARAMS_KEYS("all", "finished"), read_extent, reply_with_list},
    {"take_job", ORDER_TAKE, NULL, NULL, reply_with_take},
    {"finish_job", ORDER_FINISH, PARAMS_KEYS("id", "result"), read_id, reply_with_job},
    {"release_job", ORDER_RELEASE, PARAMS_KEYS("id"), read_id, reply_with_job},
    {"cancel_job", ORDER_CANCEL, PARAMS_KEYS("id"), read_id, reply_with_job},
    {"plan", ORDER_AWAIT_PLAN, PARAMS_KEYS("id", "jobs", "routes"), NULL, reply_with_plan},
    {0},
};

const char *job_method_name(size_t index)
{
    return METHODS[index].name;
}

static const struct job_method *find_method(const char *name)
{
    const struct job_method *method = METHODS;
    while (method->name && strcmp(method->name, name) != 0)
        method++;
    return method->name ? method : NULL;
}

bool job_methods_include(const struct rpc_request *request)
{
    const struct job_method *method = find_method(request->method);
    return method &&
           (method->kind != ORDER_AWAIT_PLAN ||
            evoron_value_kind(evoron_value_get(request->params, "jobs")) == EVORON_VALUE_NULL);
}

static void free_call(struct job_call *call)
{
    free(call->order.jobs);
    free(call->order.keys);
    plan_release(call->plan);
    writer_free(&call->reply);
    evoron_message_destroy(call->message);
    free(call);
}

static void answer(void *context, const struct error *failure)
{
    struct job_call *call = context;
    if (!call->task.is_cancelled) {
        client_resume(call->client);
        if (failure) {
            client_refuse_request(call->client, &call->request, failure);
        } else if (!call->request.is_notification) {
            rpc_end_result(&call->reply);
            client_send(call->client, &call->reply);
        }
    }
    free_call(call);
}

static void on_order_done(struct order *order, const struct error *failure)
{
    struct job_call *call = (struct job_call *)order;
    if (failure || call->task.is_cancelled || call->request.is_notification) {
        answer(call, failure);
        return;
    }
    const struct job_node *node = &call->runner->jobs.node;
    struct job_listing listing;
    struct error error;
    bool is_well = job_listing_open(&listing, &node->table, node->now, &error);
    rpc_begin_result(&call->reply, call->request.msgid);
    if (is_well)
        call->method->reply(call, &listing);
    job_listing_close(&listing);
    if (call->weight != QUERY_LIGHT) {
        workers_submit(call->runner->workers, call->weight, &call->task);
        return;
    }
    if (call->task.run)
        is_well = call->task.run(call, node->table.bridge->view, &error);
    answer(call, is_well && writer_check(&call->reply, &error) ? NULL : &error);
}

bool job_methods_start(struct job_runner *runner, struct client *client,
                       const struct rpc_request *request, struct error *error)
{
    const struct job_method *method = find_method(request->method);
    struct job_call *call = malloc(sizeof *call);
    if (!call)
        return error_no_memory(error);
    *call = (struct job_call){.order = {.kind = method->kind, .done = on_order_done},
                              .method = method,
                              .runner = runner,
                              .task = {.name = method->name, .done = answer, .context = call},
                              .client = client,
                              .request = *request};
    if (!params_check_keys(request->params, method->keys, error) ||
        (method->read && !method->read(call, error))) {
        free_call(call);
        return false;
    }
    call->message = client_defer(client, &call->task);
    jobs_submit(&runner->jobs, &call->order);
    return true;
}
