#include "daemon/helpers/web/paths/api.h"

#include <string.h>

#include <jansson.h>

#include "daemon/common/render/formats/geojson.h"
#include "daemon/common/render/formats/json.h"
#include "daemon/common/render/formats/prometheus.h"
#include "daemon/common/render/tree.h"
#include "daemon/common/swarm/query/query.h"
#include "daemon/common/values/number.h"
#include "daemon/common/values/words.h"
#include "lib/base/utf8.h"

static void add_json(struct evoron_params *params, const char *key, json_t *value);

static void add_members(struct evoron_params *params, json_t *map)
{
    for (void *at = json_object_iter(map); at; at = json_object_iter_next(map, at))
        add_json(params, json_object_iter_key(at), json_object_iter_value(at));
}

/* jansson limits the depth, and the params refuse what is too deep for the socket. */
static void add_json(struct evoron_params *params, const char *key, json_t *value)
{
    if (json_is_array(value)) {
        evoron_params_begin_list(params, key);
        for (size_t i = 0; i < json_array_size(value); i++)
            add_json(params, NULL, json_array_get(value, i));
        evoron_params_end(params);
    } else if (json_is_object(value)) {
        evoron_params_begin_map(params, key);
        add_members(params, value);
        evoron_params_end(params);
    } else if (json_is_number(value)) {
        evoron_params_number(params, key, json_number_value(value));
    } else if (json_is_boolean(value)) {
        evoron_params_bool(params, key, json_is_true(value));
    } else {
        evoron_params_text(params, key, json_string_value(value));
    }
}

static bool add_list(struct evoron_params *params, const struct url_argument *argument,
                     struct error *error)
{
    json_error_t fault;
    json_t *list = json_loads(argument->value, JSON_REJECT_DUPLICATES, &fault);
    if (!list)
        return error_set(error, ERROR_BAD_REQUEST, "%s is not JSON: %s",
                         words_quote(argument->name).text, fault.text);
    add_json(params, argument->name, list);
    json_decref(list);
    return true;
}

static bool add_argument(struct evoron_params *params, const struct url_argument *argument,
                         struct error *error)
{
    const char *name = argument->name, *value = argument->value;
    if (!utf8_is_valid(name, strlen(name)) || !utf8_is_valid(value, strlen(value)))
        return error_set(error, ERROR_BAD_REQUEST, "the argument %s is not UTF-8",
                         words_quote(name).text);
    bool is_typed = strcmp(name, "id") != 0;
    double number;
    if (is_typed && *value == '[')
        return add_list(params, argument, error);
    if (is_typed && (strcmp(value, "true") == 0 || strcmp(value, "false") == 0))
        evoron_params_bool(params, name, strcmp(value, "true") == 0);
    else if (is_typed && number_parse(value, &number, &(struct error){0}))
        evoron_params_number(params, name, number);
    else
        evoron_params_text(params, name, value);
    return true;
}

/*
 * A URL's arguments are all text. `id` stays so, even if it looks like a number. Any other is a
 * number, true or false, or a list in JSON, if it reads as one. NULL on failure.
 */
static struct evoron_params *params_of(const struct exchange *exchange, struct error *error)
{
    struct evoron_params *params = evoron_params_create();
    bool is_sound = params || error_no_memory(error);
    for (size_t i = 0; is_sound && i < exchange->argument_count; i++)
        is_sound = add_argument(params, &exchange->arguments[i], error);
    if (is_sound)
        return params;
    evoron_params_destroy(params);
    return NULL;
}

/* NULL on failure. */
static struct evoron_params *params_posted(const struct exchange *exchange, struct error *error)
{
    json_error_t fault;
    json_t *map =
        json_loadb(exchange->posted, exchange->posted_size, JSON_REJECT_DUPLICATES, &fault);
    struct evoron_params *params = NULL;
    if (exchange->argument_count > 0)
        error_set(error, ERROR_BAD_REQUEST, "a POST has its arguments in its body, not in its URL");
    else if (!json_is_object(map))
        error_set(error, ERROR_BAD_REQUEST, "the body must be a JSON object: %s",
                  map ? "it is a list" : fault.text);
    else if ((params = evoron_params_create()))
        add_members(params, map);
    else
        (void)error_no_memory(error);
    json_decref(map);
    return params;
}

static void relay(struct exchange *exchange, const char *method)
{
    struct error error;
    struct evoron_params *params =
        exchange->posted ? params_posted(exchange, &error) : params_of(exchange, &error);
    struct evoron_message *reply = params ? upstream_ask(&exchange->client, method, params) : NULL;
    exchange->media_type = EXCHANGE_JSON;
    if (params && !reply)
        exchange_pass_failure_on(exchange);
    else if (!params || !json_print_line(exchange->body, evoron_message_value(reply), &error))
        exchange_fail(exchange, &error);
    evoron_message_destroy(reply);
    evoron_params_destroy(params);
}

/* `jobs` is no query, since only a daemon has it. */
static bool changes_nothing(const char *method)
{
    for (size_t i = 0; query_method_name(i); i++)
        if (strcmp(method, query_method_name(i)) == 0)
            return true;
    return strcmp(method, "jobs") == 0;
}

void api_answer_method(struct exchange *exchange, const char *method)
{
    if (changes_nothing(method)) {
        if (query_may_go_first(method) && !upstream_give_way(&exchange->client))
            exchange_pass_failure_on(exchange);
        else
            relay(exchange, method);
        return;
    }
    struct error error;
    error_set(&error, ERROR_UNKNOWN_METHOD, "%s is not among the methods that change nothing",
              words_quote(method).text);
    exchange_refuse(exchange, HTTP_NOT_FOUND, error_code_name(error.code), error.message);
}

const char *api_command_at(const char *path)
{
    bool is_command =
        strcmp(path, API_PREFIX "add_jobs") == 0 || strcmp(path, API_PREFIX "cancel_job") == 0;
    return is_command ? path + strlen(API_PREFIX) : NULL;
}

void api_answer_command(struct exchange *exchange)
{
    relay(exchange, api_command_at(exchange->path));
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
    struct evoron_message *vehicle = status ? upstream_ask(client, "vehicle", NULL) : NULL;
    exchange->media_type = PROMETHEUS_MEDIA_TYPE;
    prometheus_print(exchange->body, &(struct prometheus_subject){
                                         .status = evoron_message_value(status),
                                         .peers = evoron_message_value(peers),
                                         .position = evoron_message_value(position),
                                         .cell = evoron_message_value(cell),
                                         .vehicle = evoron_message_value(vehicle),
                                     });
    evoron_message_destroy(vehicle);
    evoron_message_destroy(cell);
    evoron_message_destroy(position);
    evoron_message_destroy(peers);
    evoron_message_destroy(status);
}
