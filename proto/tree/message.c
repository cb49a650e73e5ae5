#include "proto/tree/message.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <msgpack.h>

#include "lib/base/utf8.h"

/* Small enough for malloc's fast path, large enough for a request. The zone grows as it must. */
enum { ZONE_CHUNK_SIZE = 1000 };

/* An evoron_value is a msgpack_object under another name, so that users need no msgpack.h. */
struct evoron_message {
    msgpack_zone zone;
    msgpack_object root;
    const struct evoron_value *value;
    const char *event;
};

static const struct evoron_value *as_value(const msgpack_object *object)
{
    return (const struct evoron_value *)object;
}

static const msgpack_object *as_object(const struct evoron_value *value)
{
    static const msgpack_object null = {.type = MSGPACK_OBJECT_NIL};
    return value ? (const msgpack_object *)value : &null;
}

/* Copies text into the zone as a C string. What cannot be one is left as empty binary data. */
static bool keep_text(msgpack_zone *zone, msgpack_object *object, const char *text, uint32_t size)
{
    if (size == 0)
        text = ""; /* msgpack-c may have left it NULL. */
    if (memchr(text, '\0', size) || !utf8_is_valid(text, size)) {
        *object = (msgpack_object){.type = MSGPACK_OBJECT_BIN};
        return true;
    }
    char *copy = msgpack_zone_malloc_no_align(zone, (size_t)size + 1);
    if (!copy)
        return false;
    memcpy(copy, text, size);
    copy[size] = '\0';
    *object = (msgpack_object){.type = MSGPACK_OBJECT_STR, .via.str = {.size = size, .ptr = copy}};
    return true;
}

static bool keep_texts(msgpack_zone *zone, msgpack_object *object)
{
    bool kept = true;
    if (object->type == MSGPACK_OBJECT_STR) {
        kept = keep_text(zone, object, object->via.str.ptr, object->via.str.size);
    } else if (object->type == MSGPACK_OBJECT_BIN) {
        /* Some clients send all their strings this way. */
        kept = keep_text(zone, object, object->via.bin.ptr, object->via.bin.size);
    } else if (object->type == MSGPACK_OBJECT_ARRAY) {
        for (uint32_t i = 0; kept && i < object->via.array.size; i++)
            kept = keep_texts(zone, &object->via.array.ptr[i]);
    } else if (object->type == MSGPACK_OBJECT_MAP) {
        for (uint32_t i = 0; kept && i < object->via.map.size; i++)
            kept = keep_texts(zone, &object->via.map.ptr[i].key) &&
                   keep_texts(zone, &object->via.map.ptr[i].val);
    }
    return kept;
}

static bool unpack(struct evoron_message *message, const void *data, size_t size,
                   struct error *error)
{
    size_t offset = 0;
    msgpack_unpack_return result =
        msgpack_unpack(data, size, &offset, &message->zone, &message->root);
    if (result == MSGPACK_UNPACK_NOMEM_ERROR)
        return error_no_memory(error);
    if (result != MSGPACK_UNPACK_SUCCESS)
        return error_set(error, ERROR_BAD_REQUEST, "the message is not valid MessagePack");
    return keep_texts(&message->zone, &message->root) || error_no_memory(error);
}

struct evoron_message *message_decode(const void *data, size_t size, struct error *error)
{
    struct evoron_message *message = malloc(sizeof *message);
    if (!message || !msgpack_zone_init(&message->zone, ZONE_CHUNK_SIZE)) {
        free(message);
        error_no_memory(error);
        return NULL;
    }
    if (!unpack(message, data, size, error)) {
        evoron_message_destroy(message);
        return NULL;
    }
    message_narrow(message, as_value(&message->root), NULL);
    return message;
}

void message_narrow(struct evoron_message *message, const struct evoron_value *value,
                    const char *event)
{
    message->value = value;
    message->event = event;
}

const struct evoron_value *evoron_message_value(const struct evoron_message *message)
{
    return message ? message->value : NULL;
}

const char *evoron_message_event(const struct evoron_message *message)
{
    return message ? message->event : NULL;
}

void evoron_message_destroy(struct evoron_message *message)
{
    if (message)
        msgpack_zone_destroy(&message->zone);
    free(message);
}

enum evoron_value_kind evoron_value_kind(const struct evoron_value *value)
{
    const msgpack_object *object = as_object(value);
    switch (object->type) {
    case MSGPACK_OBJECT_NIL:
        return EVORON_VALUE_NULL;
    case MSGPACK_OBJECT_BOOLEAN:
        return EVORON_VALUE_BOOL;
    case MSGPACK_OBJECT_POSITIVE_INTEGER:
        return object->via.u64 <= INT64_MAX ? EVORON_VALUE_INTEGER : EVORON_VALUE_NUMBER;
    case MSGPACK_OBJECT_NEGATIVE_INTEGER:
        return EVORON_VALUE_INTEGER;
    case MSGPACK_OBJECT_FLOAT32:
    case MSGPACK_OBJECT_FLOAT64:
        return EVORON_VALUE_NUMBER;
    case MSGPACK_OBJECT_STR:
        return EVORON_VALUE_TEXT;
    case MSGPACK_OBJECT_ARRAY:
        return EVORON_VALUE_LIST;
    case MSGPACK_OBJECT_MAP:
        return EVORON_VALUE_MAP;
    default:
        return EVORON_VALUE_OTHER;
    }
}

bool evoron_value_bool(const struct evoron_value *value)
{
    return evoron_value_kind(value) == EVORON_VALUE_BOOL && as_object(value)->via.boolean;
}

int64_t evoron_value_integer(const struct evoron_value *value)
{
    return evoron_value_kind(value) == EVORON_VALUE_INTEGER ? as_object(value)->via.i64 : 0;
}

double evoron_value_number(const struct evoron_value *value)
{
    const msgpack_object *object = as_object(value);
    switch (object->type) {
    case MSGPACK_OBJECT_POSITIVE_INTEGER:
        return (double)object->via.u64;
    case MSGPACK_OBJECT_NEGATIVE_INTEGER:
        return (double)object->via.i64;
    case MSGPACK_OBJECT_FLOAT32:
    case MSGPACK_OBJECT_FLOAT64:
        return object->via.f64;
    default:
        return (double)NAN;
    }
}

const char *evoron_value_text(const struct evoron_value *value)
{
    const msgpack_object *object = as_object(value);
    return object->type == MSGPACK_OBJECT_STR ? object->via.str.ptr : NULL;
}

size_t evoron_value_count(const struct evoron_value *value)
{
    const msgpack_object *object = as_object(value);
    if (object->type == MSGPACK_OBJECT_ARRAY)
        return object->via.array.size;
    return object->type == MSGPACK_OBJECT_MAP ? object->via.map.size : 0;
}

const struct evoron_value *evoron_value_at(const struct evoron_value *value, size_t index)
{
    const msgpack_object *object = as_object(value);
    if (index >= evoron_value_count(value))
        return NULL;
    if (object->type == MSGPACK_OBJECT_ARRAY)
        return as_value(&object->via.array.ptr[index]);
    return as_value(&object->via.map.ptr[index].val);
}

const char *evoron_value_key(const struct evoron_value *value, size_t index)
{
    const msgpack_object *object = as_object(value);
    if (object->type != MSGPACK_OBJECT_MAP || index >= object->via.map.size)
        return NULL;
    return evoron_value_text(as_value(&object->via.map.ptr[index].key));
}

const struct evoron_value *evoron_value_get(const struct evoron_value *value, const char *key)
{
    size_t count = evoron_value_kind(value) == EVORON_VALUE_MAP ? evoron_value_count(value) : 0;
    for (size_t i = 0; i < count; i++) {
        const char *candidate = evoron_value_key(value, i);
        if (candidate && strcmp(candidate, key) == 0)
            return evoron_value_at(value, i);
    }
    return NULL;
}
