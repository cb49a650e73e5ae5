#include "daemon/helpers/web/paths/url_params.h"

#include <string.h>

#include <jansson.h>

#include "daemon/common/values/number.h"
#include "daemon/common/values/words.h"
#include "lib/base/utf8.h"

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
        for (void *at = json_object_iter(value); at; at = json_object_iter_next(value, at))
            add_json(params, json_object_iter_key(at), json_object_iter_value(at));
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

struct evoron_params *url_params_create(const struct url_argument *arguments, size_t count,
                                        struct error *error)
{
    struct evoron_params *params = evoron_params_create();
    bool is_sound = params || error_no_memory(error);
    for (size_t i = 0; is_sound && i < count; i++)
        is_sound = add_argument(params, &arguments[i], error);
    if (is_sound)
        return params;
    evoron_params_destroy(params);
    return NULL;
}
