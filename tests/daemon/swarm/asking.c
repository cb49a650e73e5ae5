#include "tests/daemon/swarm/asking.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <jansson.h>

#include "proto/tree/message.h"

/* Check reports every passing assertion to its parent process, which is slow in a tight loop. */
#define require(condition, ...)        \
    do {                               \
        if (!(condition))              \
            ck_abort_msg(__VA_ARGS__); \
    } while (0)

static struct evoron_message *answers[1 << 16];
static size_t answer_count;

struct view_settings metric_settings(int metric, double toward)
{
    static const struct view_settings SETTINGS[METRIC_COUNT] = {
        {.flow.speed = 0.5},
        {.flow.speed = 0.5, .cruise_speed = 0.4},
        {.flow.speed = 0.5, .cruise_speed = 0.8, .metric = EVORON_METRIC_TIME},
        {.flow.speed = 0},
    };
    struct view_settings settings = SETTINGS[metric];
    settings.flow.toward = toward;
    return settings;
}

struct plane plane_at(double lat, double lon)
{
    return (struct plane){{.kind = PLACE_GEOGRAPHIC, .lat = lat, .lon = lon}};
}

struct view *view_on(struct plane plane, const char *own_id, struct view_settings settings)
{
    struct error error;
    struct view *view = view_create(own_id, "evoron", &plane, &settings, &error);
    require(view, "%s", error.message);
    return view;
}

struct view *view_of(const char *own_id, struct view_settings settings)
{
    return view_on((struct plane){{.kind = PLACE_NONE}}, own_id, settings);
}

static void put_vehicle(struct view *view, const char *id, struct view_vehicle vehicle)
{
    struct error error;
    snprintf(vehicle.id, sizeof vehicle.id, "%s", id);
    require(view_put(view, &vehicle, &error), "%s", error.message);
}

void put(struct view *view, const char *id, double east, double north)
{
    struct evoron_position position = {(int32_t)lround(east * 1000), (int32_t)lround(north * 1000)};
    put_vehicle(view, id, (struct view_vehicle){.has_position = true, .position = position});
}

void put_numbered(struct view *view, unsigned number, double east, double north)
{
    char id[16];
    snprintf(id, sizeof id, "v%05u", number);
    put(view, id, east, north);
}

void put_unplaced(struct view *view, const char *id)
{
    put_vehicle(view, id, (struct view_vehicle){.has_position = false});
}

void scatter(struct view *view, unsigned count, double reach, struct random *random)
{
    for (unsigned i = 0; i < count; i++) {
        double east = random_between(random, -reach, reach);
        put_numbered(view, i, east, random_between(random, -reach, reach));
    }
}

const struct evoron_value *decoded(const struct writer *writer)
{
    struct error error;
    struct evoron_message *message = message_decode(writer->data, writer->size, &error);
    require(message, "%s", error.message);
    require(answer_count < sizeof answers / sizeof(void *), "call forget_answers()");
    answers[answer_count++] = message;
    return evoron_message_value(message);
}

void forget_answers(void)
{
    while (answer_count > 0)
        evoron_message_destroy(answers[--answer_count]);
}

static void write_json(struct writer *writer, const char *key, json_t *json)
{
    if (json_is_object(json)) {
        writer_begin_map(writer, key);
        for (void *item = json_object_iter(json); item; item = json_object_iter_next(json, item))
            write_json(writer, json_object_iter_key(item), json_object_iter_value(item));
        writer_end(writer);
    } else if (json_is_array(json)) {
        writer_begin_list(writer, key);
        for (size_t i = 0; i < json_array_size(json); i++)
            write_json(writer, NULL, json_array_get(json, i));
        writer_end(writer);
    } else if (json_is_integer(json)) {
        writer_integer(writer, key, json_integer_value(json));
    } else if (json_is_real(json)) {
        writer_number(writer, key, json_real_value(json));
    } else if (json_is_boolean(json)) {
        writer_bool(writer, key, json_is_true(json));
    } else {
        writer_text(writer, key, json_string_value(json));
    }
}

const struct evoron_value *params_of(const char *format, ...)
{
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    for (char *quote = strchr(text, '\''); quote; quote = strchr(quote, '\''))
        *quote = '"';

    json_t *json = json_loads(text, 0, NULL);
    require(json, "not JSON: %s", text);
    struct writer writer = {0};
    write_json(&writer, NULL, json);
    const struct evoron_value *params = decoded(&writer);
    writer_free(&writer);
    json_decref(json);
    return params;
}

static const struct evoron_value *attempt(struct view *view, const char *method,
                                          const struct evoron_value *params, struct error *error)
{
    struct writer writer = {0};
    struct query query = {.method = method, .params = params, .now = NOW};
    const struct evoron_value *value =
        query_answer(view, &query, &writer, error) ? decoded(&writer) : NULL;
    writer_free(&writer);
    return value;
}

const struct evoron_value *ask(struct view *view, const char *method,
                               const struct evoron_value *params)
{
    struct error error;
    const struct evoron_value *value = attempt(view, method, params, &error);
    require(value, "%s was refused: %s", method, error.message);
    return value;
}

const struct error *refusal(struct view *view, const char *method,
                            const struct evoron_value *params)
{
    static struct error error;
    require(!attempt(view, method, params, &error), "%s was not refused", method);
    return &error;
}

const struct evoron_value *at(const struct evoron_value *value, const char *path)
{
    for (const char *step = path; *step;) {
        char name[32];
        size_t length = strcspn(step, ".");
        snprintf(name, sizeof name, "%.*s", (int)length, step);
        value = evoron_value_kind(value) == EVORON_VALUE_LIST
                    ? evoron_value_at(value, strtoul(name, NULL, 10))
                    : evoron_value_get(value, name);
        require(value, "the reply has no %s", path);
        step += length + (step[length] == '.');
    }
    return value;
}

double number_at(const struct evoron_value *value, const char *path)
{
    double number = evoron_value_number(at(value, path));
    require(isfinite(number), "%s is not a finite number", path);
    return number;
}

const char *text_at(const struct evoron_value *value, const char *path)
{
    const char *text = evoron_value_text(at(value, path));
    require(text, "%s is not text", path);
    return text;
}

size_t count_at(const struct evoron_value *value, const char *path)
{
    require(evoron_value_kind(at(value, path)) == EVORON_VALUE_LIST, "%s is not a list", path);
    return evoron_value_count(at(value, path));
}

bool is_null_at(const struct evoron_value *value, const char *path)
{
    return evoron_value_kind(at(value, path)) == EVORON_VALUE_NULL;
}

static const char *id_of(const struct evoron_value *item)
{
    return text_at(item, evoron_value_kind(item) == EVORON_VALUE_MAP ? "id" : "");
}

struct words words_at(const struct evoron_value *value, const char *path)
{
    struct words words = {""};
    const struct evoron_value *container = at(value, path);
    for (size_t i = 0, length = 0; i < evoron_value_count(container); i++) {
        const char *key = evoron_value_key(container, i);
        length += (size_t)snprintf(words.text + length, sizeof words.text - length, "%s%s",
                                   i ? " " : "", key ? key : id_of(evoron_value_at(container, i)));
        require(length < sizeof words.text, "%s is too long", path);
    }
    return words;
}

const struct evoron_value *find_id(const struct evoron_value *list, const char *id)
{
    for (size_t i = 0; i < evoron_value_count(list); i++)
        if (strcmp(id_of(evoron_value_at(list, i)), id) == 0)
            return evoron_value_at(list, i);
    return NULL;
}

static bool is_same_text(const char *a, const char *b)
{
    return a && b ? strcmp(a, b) == 0 : a == b;
}

bool is_same_tree(const struct evoron_value *a, const struct evoron_value *b)
{
    if (evoron_value_kind(a) != evoron_value_kind(b) ||
        evoron_value_count(a) != evoron_value_count(b) ||
        evoron_value_bool(a) != evoron_value_bool(b) ||
        !is_same_text(evoron_value_text(a), evoron_value_text(b)) ||
        islessgreater(evoron_value_number(a), evoron_value_number(b)))
        return false;
    for (size_t i = 0; i < evoron_value_count(a); i++)
        if (!is_same_text(evoron_value_key(a, i), evoron_value_key(b, i)) ||
            !is_same_tree(evoron_value_at(a, i), evoron_value_at(b, i)))
            return false;
    return true;
}
