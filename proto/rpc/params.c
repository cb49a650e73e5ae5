#include "proto/rpc/params.h"

#include <stdlib.h>

#include "proto/tree/message.h"

/* The request's own list and its list of params count towards the socket's limit on nesting. */
enum { MAX_DEPTH = WRITER_MAX_DEPTH - 2 };

/* The writer asserts on misuse. Users of the library get an error instead. */
struct evoron_params {
    struct writer writer; /* Its outermost map stays open, so that more can be added. */
    const char *mistake;
};

struct evoron_params *evoron_params_create(void)
{
    struct evoron_params *params = calloc(1, sizeof *params);
    if (params)
        writer_begin_map(&params->writer, NULL);
    return params;
}

void evoron_params_destroy(struct evoron_params *params)
{
    if (params)
        writer_free(&params->writer);
    free(params);
}

static bool require(struct evoron_params *params, bool condition, const char *mistake)
{
    if (!condition && !params->mistake)
        params->mistake = mistake;
    return !params->mistake;
}

static bool can_add(struct evoron_params *params, const char *key)
{
    bool in_map = params->writer.open[params->writer.depth - 1].is_map;
    return require(params, in_map == (key != NULL),
                   in_map ? "a value in a map has no key" : "a value in a list has a key");
}

static bool can_nest(struct evoron_params *params, const char *key)
{
    return can_add(params, key) &&
           require(params, params->writer.depth < MAX_DEPTH, "they are nested too deeply");
}

void evoron_params_text(struct evoron_params *params, const char *key, const char *text)
{
    if (can_add(params, key))
        writer_text(&params->writer, key, text);
}

void evoron_params_number(struct evoron_params *params, const char *key, double number)
{
    if (can_add(params, key))
        writer_number(&params->writer, key, number);
}

void evoron_params_bool(struct evoron_params *params, const char *key, bool value)
{
    if (can_add(params, key))
        writer_bool(&params->writer, key, value);
}

void evoron_params_begin_list(struct evoron_params *params, const char *key)
{
    if (can_nest(params, key))
        writer_begin_list(&params->writer, key);
}

void evoron_params_begin_map(struct evoron_params *params, const char *key)
{
    if (can_nest(params, key))
        writer_begin_map(&params->writer, key);
}

void evoron_params_end(struct evoron_params *params)
{
    if (require(params, params->writer.depth > 1, "an end has no list or map to close"))
        writer_end(&params->writer);
}

bool params_write(const struct evoron_params *params, struct writer *writer, struct error *error)
{
    if (params->mistake || params->writer.depth > 1)
        return error_set(error, ERROR_BAD_REQUEST, "the params are not well formed: %s",
                         params->mistake ? params->mistake : "a list or map was not ended");
    writer_snapshot(writer, NULL, &params->writer);
    return writer_check(writer, error);
}

struct evoron_message *params_decode(const struct evoron_params *params, struct error *error)
{
    struct writer writer = {0};
    struct evoron_message *message = NULL;
    if (params_write(params, &writer, error))
        message = message_decode(writer.data, writer.size, error);
    writer_free(&writer);
    return message;
}
