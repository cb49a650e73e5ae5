/*
 * jansson escapes text. The rest is written here, since jansson would need a second copy of the
 * whole tree, and before 2.15 prints 0.8 as 0.80000000000000004.
 */
#include "daemon/common/render/formats/json.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include <jansson.h>

#include "daemon/common/render/formats/decimal.h"
#include "proto/tree/message.h"

static void print_number(FILE *out, double number)
{
    fputs(isfinite(number) ? decimal_of(number).text : "null", out);
}

static bool needs_no_escape(const char *text)
{
    while (*text >= ' ' && *text <= '~' && *text != '"' && *text != '\\')
        text++;
    return *text == '\0';
}

static bool print_text(FILE *out, const char *text, struct error *error)
{
    if (!text || needs_no_escape(text)) {
        putc('"', out);
        fputs(text ? text : "", out);
        putc('"', out);
        return true;
    }
    json_t *string = json_string(text);
    if (!string)
        return error_no_memory(error);
    /* The controls from U+0080 up, which a terminal would obey, all start with this byte. */
    size_t flags = JSON_ENCODE_ANY | (strchr(text, '\xc2') ? JSON_ENSURE_ASCII : 0);
    bool printed = json_dumpf(string, out, flags) == 0 || ferror(out);
    json_decref(string);
    return printed || error_no_memory(error);
}

static bool print_items(FILE *out, const struct evoron_value *container, struct error *error)
{
    bool is_map = evoron_value_kind(container) == EVORON_VALUE_MAP;
    for (size_t i = 0; i < evoron_value_count(container); i++) {
        if (i > 0)
            putc(',', out);
        if (is_map && !print_text(out, evoron_value_key(container, i), error))
            return false;
        if (is_map)
            putc(':', out);
        if (!json_print(out, evoron_value_at(container, i), error))
            return false;
    }
    putc(is_map ? '}' : ']', out);
    return true;
}

bool json_print(FILE *out, const struct evoron_value *value, struct error *error)
{
    switch (evoron_value_kind(value)) {
    case EVORON_VALUE_MAP:
        putc('{', out);
        return print_items(out, value, error);
    case EVORON_VALUE_LIST:
        putc('[', out);
        return print_items(out, value, error);
    case EVORON_VALUE_TEXT:
        return print_text(out, evoron_value_text(value), error);
    case EVORON_VALUE_NUMBER:
        print_number(out, evoron_value_number(value));
        break;
    case EVORON_VALUE_INTEGER:
        fprintf(out, "%" PRId64, evoron_value_integer(value));
        break;
    case EVORON_VALUE_BOOL:
        fputs(evoron_value_bool(value) ? "true" : "false", out);
        break;
    case EVORON_VALUE_NULL:
    case EVORON_VALUE_OTHER:
        fputs("null", out);
        break;
    }
    return true;
}

bool json_print_line(FILE *out, const struct evoron_value *value, struct error *error)
{
    bool printed = json_print(out, value, error);
    putc('\n', out);
    return printed;
}

bool json_print_written(FILE *out, const struct writer *writer, struct error *error)
{
    struct evoron_message *tree =
        writer_check(writer, error) ? message_decode(writer->data, writer->size, error) : NULL;
    bool printed = tree && json_print(out, evoron_message_value(tree), error);
    evoron_message_destroy(tree);
    return printed;
}

void json_print_text(FILE *out, const char *text)
{
    if (!text || !print_text(out, text, &(struct error){0}))
        fputs("null", out);
}

void json_print_failure(FILE *out, const char *code, const char *message)
{
    fputs("{\"code\":", out);
    json_print_text(out, code);
    fputs(",\"message\":", out);
    json_print_text(out, message);
    putc('}', out);
}

bool json_print_event(FILE *out, const struct evoron_message *event, struct error *error)
{
    const struct evoron_value *body = evoron_message_value(event);
    fputs("{\"event\":", out);
    bool printed = print_text(out, evoron_message_event(event), error);
    if (evoron_value_kind(body) == EVORON_VALUE_MAP && evoron_value_count(body) > 0) {
        putc(',', out);
        printed = printed && print_items(out, body, error);
    } else {
        putc('}', out);
    }
    putc('\n', out);
    return printed;
}
