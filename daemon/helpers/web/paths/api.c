#include "daemon/helpers/web/paths/api.h"

#include <string.h>

#include "daemon/common/render/formats/geojson.h"
#include "daemon/common/render/formats/json.h"
#include "daemon/common/render/formats/prometheus.h"
#include "daemon/common/render/tree.h"
#include "daemon/common/swarm/query/query.h"
#include "daemon/common/values/words.h"
#include "daemon/helpers/web/paths/url_params.h"

/* A query changes nothing, so a method that is none never reaches the daemon. */
static bool is_query(const char *method)
{
    for (size_t i = 0; query_method_name(i); i++)
        if (strcmp(method, query_method_name(i)) == 0)
            return true;
    return false;
}

void api_answer_method(struct exchange *exchange, const char *method)
{
    struct error error;
    if (!is_query(method)) {
        error_set(&error, ERROR_UNKNOWN_METHOD, "%s is not among the methods that change nothing",
                  words_quote(method).text);
        exchange_refuse(exchange, HTTP_NOT_FOUND, error_code_name(error.code), error.message);
        return;
    }
    struct evoron_params *params =
        url_params_create(exchange->arguments, exchange->argument_count, &error);
    struct evoron_message *reply = params ? upstream_ask(&exchange->client, method, params) : NULL;
    exchange->media_type = EXCHANGE_JSON;
    if (params && !reply)
        exchange_pass_failure_on(exchange);
    else if (!params || !json_print_line(exchange->body, evoron_message_value(reply), &error))
        exchange_fail(exchange, &error);
    evoron_message_destroy(reply);
    evoron_params_destroy(params);
}

static void answer_cells(struct exchange *exchange, const struct plane *plane)
{
    struct error error;
    if (plane->origin.kind == PLACE_NONE) {
        error_set(&error, ERROR_UNSUPPORTED, "GeoJSON needs an origin, and this swarm has none");
        exchange_fail(exchange, &error);
        return;
    }
    struct evoron_message *partition = upstream_ask(&exchange->client, "partition", NULL);
    exchange->media_type = "application/geo+json";
    if (!partition)
        exchange_pass_failure_on(exchange);
    else if (!geojson_print_partition(exchange->body, evoron_message_value(partition), plane,
                                      &error))
        exchange_fail(exchange, &error);
    evoron_message_destroy(partition);
}

void api_answer_cells(struct exchange *exchange)
{
    struct evoron_message *status = upstream_ask(&exchange->client, "status", NULL);
    struct plane plane = tree_plane(evoron_message_value(status));
    if (status)
        answer_cells(exchange, &plane);
    else
        exchange_pass_failure_on(exchange);
    evoron_message_destroy(status);
}

void api_answer_metrics(struct exchange *exchange)
{
    struct upstream_client *client = &exchange->client;
    struct evoron_message *status = upstream_ask(client, "status", NULL);
    bool has_position = tree_get(evoron_message_value(status), "position") != NULL;
    struct evoron_message *peers = status ? upstream_ask(client, "peers", NULL) : NULL;
    struct evoron_message *position = has_position ? upstream_ask(client, "position", NULL) : NULL;
    struct evoron_message *cell = has_position ? upstream_ask(client, "cell", NULL) : NULL;
    exchange->media_type = PROMETHEUS_MEDIA_TYPE;
    prometheus_print(exchange->body, &(struct prometheus_subject){
                                         .status = evoron_message_value(status),
                                         .peers = evoron_message_value(peers),
                                         .position = evoron_message_value(position),
                                         .cell = evoron_message_value(cell),
                                     });
    evoron_message_destroy(cell);
    evoron_message_destroy(position);
    evoron_message_destroy(peers);
    evoron_message_destroy(status);
}
