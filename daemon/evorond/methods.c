#include "daemon/evorond/methods.h"

#include <float.h>
#include <string.h>

#include "daemon/common/swarm/query/params.h"
#include "daemon/common/swarm/query/query.h"
#include "daemon/evorond/control/heavy_query.h"
#include "daemon/evorond/job_methods.h"
#include "daemon/evorond/membership/link_report.h"
#include "daemon/evorond/service/clock.h"

enum {
    DEFAULT_TTL = 60,           /* seconds */
    KEPT_REPLY_SIZE = 64 << 10, /* a larger buffer is given back after use */
};

struct method_call {
    struct gossiper *gossiper;
    struct events *events;
    struct condition *condition;
    struct zoning *zoning;
    struct client *client;
    const struct evoron_value *params;
    int64_t now;
    int64_t sent_at; /* earlier, if the request waited while the daemon was not running */
};

static bool check_is_vehicle(const struct method_call *call, struct error *error)
{
    return !call->gossiper->setup->config.observer ||
           error_set(error, ERROR_UNSUPPORTED,
                     "this is an observer, which has no position, charge or service");
}

static bool set_position(const struct method_call *call, struct error *error)
{
    struct evoron_position position;
    double ttl = DEFAULT_TTL;
    if (!check_is_vehicle(call, error) ||
        !params_position(call->params, &call->gossiper->setup->plane, &position, error) ||
        !params_number(call->params, "ttl", 0, DBL_MAX, &ttl, error))
        return false;
    position_offer(&call->gossiper->fixes, position_from_client(position, call->sent_at, ttl));
    return true;
}

static bool clear_position(const struct method_call *call, struct error *error)
{
    (void)error;
    position_clear(&call->gossiper->fixes);
    return true;
}

static bool read_service(const struct evoron_value *value, enum service *service,
                         struct error *error)
{
    const char *text = evoron_value_text(value);
    if (!text)
        return error_set(error, ERROR_BAD_REQUEST, "service must be the text in or out");
    return service_parse(text, service, error) || error_prefix(error, "service: ");
}

static bool set_vehicle(const struct method_call *call, struct error *error)
{
    const struct evoron_value *given = evoron_value_get(call->params, "service");
    bool has_service = evoron_value_kind(given) != EVORON_VALUE_NULL;
    enum service service = SERVICE_IN;
    double charge = NAN, ttl = DEFAULT_TTL;
    if (!check_is_vehicle(call, error) ||
        !params_number(call->params, "charge", 0, 100, &charge, error) ||
        !params_number(call->params, "ttl", 0, DBL_MAX, &ttl, error) ||
        (has_service && !read_service(given, &service, error)))
        return false;
    if (!isnan(charge))
        condition_set_charge(call->condition, charge, call->sent_at, ttl);
    if (has_service)
        condition_set_service(call->condition, service);
    condition_update(call->condition);
    return true;
}

static bool is_saving_service(const struct methods *methods, struct error *failure)
{
    (void)failure; /* The service holds even if the disk fails, which has its own warning. */
    return condition_is_saving(methods->condition);
}

static bool add_zone(const struct method_call *call, struct error *error)
{
    return zoning_add(call->zoning, call->params, call->now, error);
}

static bool remove_zone(const struct method_call *call, struct error *error)
{
    return zoning_remove(call->zoning, call->params, call->now, error);
}

static bool is_changing_zones(const struct methods *methods, struct error *failure)
{
    *failure = methods->zoning->failure;
    return methods->zoning->unsaved > 0 || water_is_changing(methods->water);
}

static bool set_flow(const struct method_call *call, struct error *error)
{
    struct bridge *bridge = &call->gossiper->bridge;
    struct view_settings settings = *view_settings(bridge->view);
    struct view_flow *flow = &settings.flow;
    if (!params_flow(call->params, &flow->speed, &flow->toward, error) ||
        !view_check_settings(&settings, error))
        return false;
    gossip_set_flow(bridge->gossip, flow->speed, flow->toward, call->now);
    return true;
}

static bool reset_flow(const struct method_call *call, struct error *error)
{
    (void)error;
    gossip_reset_flow(call->gossiper->bridge.gossip, call->now);
    return true;
}

static bool subscribe(const struct method_call *call, struct error *error)
{
    (void)error;
    events_subscribe(call->events, call->client);
    return true;
}

static bool give_way(const struct method_call *call, struct error *error)
{
    (void)error;
    call->client->gives_way = true;
    return true;
}

static const struct method_command {
    const char *method;
    const char *const *keys;
    bool (*run)(const struct method_call *call, struct error *error);
    const char *reply; /* the query that then gives the reply; NULL for an empty map */
    /* The reply waits while it is, and is a refusal if this then gives a failure. May be NULL. */
    bool (*is_under_way)(const struct methods *methods, struct error *failure);
} commands[] = {
    {"set_position", PARAMS_KEYS(PARAMS_PLACE_KEYS, "ttl"), set_position, .reply = "position"},
    {"clear_position", NULL, clear_position, .reply = "position"},
    {"set_vehicle", PARAMS_KEYS("charge", "service", "ttl"), set_vehicle, "vehicle",
     is_saving_service},
    {"set_flow", PARAMS_KEYS("speed", "toward"), set_flow, .reply = "flow"},
    {"reset_flow", NULL, reset_flow, .reply = "flow"},
    {"add_zone", PARAMS_KEYS("id", "polygon", "ttl"), add_zone, "zones", is_changing_zones},
    {"remove_zone", PARAMS_KEYS("id"), remove_zone, "zones", is_changing_zones},
    {"subscribe", NULL, subscribe, .reply = NULL},
    {"give_way", NULL, give_way, .reply = NULL},
    {0},
};

static const struct method_command *find_command(const char *method)
{
    for (const struct method_command *command = commands; command->method; command++)
        if (strcmp(command->method, method) == 0)
            return command;
    return NULL;
}

static void write_warning(void *writer, const char *message)
{
    writer_text(writer, NULL, message);
}

static void write_warnings(void *context, struct writer *writer)
{
    const struct methods *methods = context;
    methods->list_warnings(methods->context,
                           &(struct reporter){.warn = write_warning, .context = writer});
}

static void write_counters(void *context, struct writer *writer)
{
    const struct methods *methods = context;
    struct gossip_counters counters = gossip_status(methods->gossiper->bridge.gossip).counters;
    writer_integer(writer, "packets_sent", (int64_t)counters.packets_sent);
    writer_integer(writer, "bytes_sent", (int64_t)counters.bytes_sent);
    writer_integer(writer, "send_failures", (int64_t)counters.send_failures);
    writer_integer(writer, "packets_received", (int64_t)counters.packets_received);
    writer_integer(writer, "bytes_received", (int64_t)counters.bytes_received);
    writer_integer(writer, "packets_rejected", (int64_t)counters.packets_rejected);
    writer_integer(writer, "packets_malformed", (int64_t)counters.packets_malformed);
    writer_integer(writer, "packets_unopened", (int64_t)counters.packets_unopened);
    writer_integer(writer, "packets_foreign", (int64_t)counters.packets_foreign);
    writer_integer(writer, "packets_newer", (int64_t)counters.packets_newer);
    writer_integer(writer, "jobs_repeated", (int64_t)methods->job_runner->jobs.node.table.repeated);
}

static void write_links(void *context, struct writer *writer)
{
    const struct gossiper *gossiper = ((const struct methods *)context)->gossiper;
    link_report_write(&gossiper->bridge, &gossiper->setup->config, clock_now(), writer);
}

static void write_jobs(void *context, struct writer *writer)
{
    job_runner_write_counts(((const struct methods *)context)->job_runner, writer);
}

static void refuse_unknown(const char *method, struct error *error)
{
    struct suggestion suggestion = {.typed = method};
    for (const struct method_command *command = commands; command->method; command++)
        words_suggest(&suggestion, command->method);
    for (size_t i = 0; job_method_name(i); i++)
        words_suggest(&suggestion, job_method_name(i));
    for (size_t i = 0; query_method_name(i); i++)
        words_suggest(&suggestion, query_method_name(i));
    const char *meant = words_suggested(&suggestion);
    error_format(error, ERROR_UNKNOWN_METHOD, "there is no method %s%s%s%s",
                 words_quote(method).text, meant ? "; did you mean " : "", meant ? meant : "",
                 meant ? "?" : "");
}

static void refuse(const struct methods *methods, struct client *client,
                   const struct rpc_request *request, struct error *error)
{
    if (error->code == ERROR_UNKNOWN_METHOD)
        refuse_unknown(request->method, error);
    workers_log_failure(methods->workers, request->method, error);
    client_refuse_request(client, request, error);
}

static struct query_host host_of(struct methods *methods)
{
    struct gossip_status status = gossip_status(methods->gossiper->bridge.gossip);
    return (struct query_host){
        .timeout = clock_seconds(status.timeout),
        .neighbour_timeout = clock_seconds(status.neighbour_timeout),
        .write_warnings = write_warnings,
        .write_counters = write_counters,
        .write_links = write_links,
        .write_jobs = write_jobs,
        .context = methods,
    };
}

/* A NULL method gives an empty map. */
static void answer_query(struct methods *methods, struct client *client,
                         const struct rpc_request *request, struct query query)
{
    struct query_host host = host_of(methods);
    query.now = clock_seconds(methods->now);
    query.host = &host;
    query.zones = methods->zoning->zones;
    query.lost = &methods->gossiper->bridge.lost;
    struct writer *reply = &methods->reply;
    struct error error;
    writer_reset(reply);
    rpc_begin_result(reply, request->msgid);
    if (!query.method) {
        writer_begin_map(reply, NULL);
        writer_end(reply);
    }
    if (!query.method || query_answer(methods->gossiper->bridge.view, &query, reply, &error)) {
        rpc_end_result(reply);
        if (!request->is_notification)
            client_send(client, reply);
    } else {
        refuse(methods, client, request, &error);
    }
    if (reply->capacity > KEPT_REPLY_SIZE)
        writer_free(reply);
}

static bool answer_command(void *context, struct client *client, const struct rpc_request *request)
{
    struct methods *methods = context;
    const struct method_command *command = find_command(request->method);
    struct error failure = {.code = ERROR_NONE};
    if (command->is_under_way && command->is_under_way(methods, &failure))
        return false;
    if (failure.code != ERROR_NONE)
        refuse(methods, client, request, &failure);
    else
        answer_query(methods, client, request, (struct query){.method = command->reply});
    return true;
}

void methods_serve_waiting(struct methods *methods)
{
    methods->now = clock_now();
    waiting_serve(&methods->waiting, answer_command, methods);
}

static bool run_command(struct methods *methods, const struct method_command *command,
                        struct client *client, const struct rpc_request *request,
                        struct error *error)
{
    struct method_call call = {.gossiper = methods->gossiper,
                               .events = methods->events,
                               .condition = methods->condition,
                               .zoning = methods->zoning,
                               .client = client,
                               .params = request->params,
                               .now = methods->now};
    call.sent_at = client->backdated_to != 0 ? client->backdated_to : call.now;
    if (!params_check_keys(call.params, command->keys, error) || !command->run(&call, error))
        return false;
    gossiper_step(methods->gossiper);
    return request->is_notification || answer_command(methods, client, request) ||
           waiting_add(&methods->waiting, client, request) || error_no_memory(error);
}

static bool run_query(struct methods *methods, struct client *client,
                      const struct rpc_request *request, struct error *error)
{
    if (job_methods_include(request))
        return job_methods_start(methods->job_runner, client, request, error);
    struct query query = {
        .method = request->method, .params = request->params, .gives_way = client->gives_way};
    enum query_weight weight = query_weigh(methods->gossiper->bridge.view, &query);
    if (weight == QUERY_LIGHT) {
        answer_query(methods, client, request, query);
        return true;
    }
    /* A query changes nothing, and nobody wants the answer to a notification. */
    return request->is_notification ||
           heavy_query_start(methods->workers, weight, client, request) || error_no_memory(error);
}

void methods_answer(void *context, struct client *client, const struct rpc_request *request)
{
    struct methods *methods = context;
    gossiper_step_if_due(methods->gossiper);
    methods->now = clock_now();
    const struct method_command *command = find_command(request->method);
    struct error error;
    if (command ? !run_command(methods, command, client, request, &error)
                : !run_query(methods, client, request, &error))
        refuse(methods, client, request, &error);
}

void methods_free(struct methods *methods)
{
    methods_serve_waiting(methods);
    writer_free(&methods->reply);
}
