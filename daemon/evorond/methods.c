#include "daemon/evorond/methods.h"

#include <float.h>
#include <string.h>

#include "daemon/common/swarm/query/params.h"
#include "daemon/common/swarm/query/query.h"
#include "daemon/evorond/control/heavy_query.h"
#include "daemon/evorond/membership/link_report.h"
#include "daemon/evorond/service/clock.h"

enum {
    DEFAULT_TTL = 60,           /* seconds */
    KEPT_REPLY_SIZE = 64 << 10, /* a larger buffer is given back after use */
};

struct method_call {
    struct gossiper *gossiper;
    struct events *events;
    struct client *client;
    const struct evoron_value *params;
    int64_t now;
    int64_t sent_at; /* earlier, if the request waited while the daemon was not running */
};

static bool set_position(const struct method_call *call, struct error *error)
{
    struct evoron_position position;
    double ttl = DEFAULT_TTL;
    if (!params_position(call->params, &call->gossiper->setup->plane, &position, error) ||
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

static const struct method_command {
    const char *method;
    const char *const *keys;
    bool (*run)(const struct method_call *call, struct error *error);
    const char *reply; /* the query that then gives the reply; NULL for an empty map */
} commands[] = {
    {"set_position", PARAMS_KEYS(PARAMS_PLACE_KEYS, "ttl"), set_position, "position"},
    {"clear_position", NULL, clear_position, "position"},
    {"set_flow", PARAMS_KEYS("speed", "toward"), set_flow, "flow"},
    {"reset_flow", NULL, reset_flow, "flow"},
    {"subscribe", NULL, subscribe, NULL},
    {0},
};

static const struct method_command *find_command(const char *method)
{
    for (const struct method_command *command = commands; command->method; command++)
        if (strcmp(command->method, method) == 0)
            return command;
    return NULL;
}

static bool run_command(const struct method_command *command, const struct method_call *call,
                        struct writer *reply, struct error *error)
{
    if (!params_check_keys(call->params, command->keys, error) || !command->run(call, error))
        return false;
    gossiper_step(call->gossiper);
    struct query query = {.method = command->reply, .now = clock_seconds(call->now)};
    if (query.method)
        return query_answer(call->gossiper->bridge.view, &query, reply, error);
    writer_begin_map(reply, NULL);
    writer_end(reply);
    return true;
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
}

static void write_links(void *context, struct writer *writer)
{
    const struct gossiper *gossiper = ((const struct methods *)context)->gossiper;
    link_report_write(gossiper->bridge.gossip, gossiper->setup->config.gossip.packet_size,
                      clock_now(), writer);
}

static void refuse_unknown(const char *method, struct error *error)
{
    struct suggestion suggestion = {.typed = method};
    for (const struct method_command *command = commands; command->method; command++)
        words_suggest(&suggestion, command->method);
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
        .context = methods,
    };
}

void methods_answer(void *context, struct client *client, const struct rpc_request *request)
{
    struct methods *methods = context;
    gossiper_step_if_due(methods->gossiper);
    struct method_call call = {.gossiper = methods->gossiper,
                               .events = methods->events,
                               .client = client,
                               .params = request->params,
                               .now = clock_now()};
    call.sent_at = client->backdated_to != 0 ? client->backdated_to : call.now;
    struct query_host host = host_of(methods);
    struct query query = {.method = request->method,
                          .params = request->params,
                          .now = clock_seconds(call.now),
                          .host = &host,
                          .lost = &methods->gossiper->bridge.lost};
    const struct method_command *command = find_command(request->method);
    enum query_weight weight = query_weigh(methods->gossiper->bridge.view, &query);
    if (weight != QUERY_LIGHT && request->is_notification)
        return; /* a query changes nothing, and nobody wants the answer */
    struct error error;
    if (weight != QUERY_LIGHT) {
        if (!heavy_query_start(methods->workers, weight, client, request) &&
            !error_no_memory(&error))
            refuse(methods, client, request, &error);
        return;
    }

    struct writer *reply = &methods->reply;
    writer_reset(reply);
    rpc_begin_result(reply, request->msgid);
    if (command ? run_command(command, &call, reply, &error)
                : query_answer(methods->gossiper->bridge.view, &query, reply, &error)) {
        rpc_end_result(reply);
        if (!request->is_notification)
            client_send(client, reply);
    } else {
        refuse(methods, client, request, &error);
    }
    if (reply->capacity > KEPT_REPLY_SIZE)
        writer_free(reply);
}

void methods_free(struct methods *methods)
{
    writer_free(&methods->reply);
}
