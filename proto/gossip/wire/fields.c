#include "proto/gossip/wire/fields.h"

#include <string.h>

#include "lib/base/utf8.h"

void fields_require(struct fields *fields, bool condition, const char *name)
{
    if (!condition && !*fields->wrong)
        *fields->wrong = name;
}

static const msgpack_object *take(struct fields *fields, const char *name)
{
    static const msgpack_object missing = {.type = MSGPACK_OBJECT_NIL};
    fields_require(fields, fields->left > 0, name);
    if (fields->left == 0)
        return &missing;
    fields->left--;
    return fields->next++;
}

bool fields_next_is(const struct fields *fields, msgpack_object_type type)
{
    return fields->left > 0 && fields->next->type == type;
}

bool fields_take_nil(struct fields *fields)
{
    if (!fields_next_is(fields, MSGPACK_OBJECT_NIL))
        return false;
    fields->left--;
    fields->next++;
    return true;
}

struct fields fields_take_array(struct fields *fields, const char *name)
{
    const msgpack_object *value = take(fields, name);
    fields_require(fields, value->type == MSGPACK_OBJECT_ARRAY, name);
    if (value->type != MSGPACK_OBJECT_ARRAY)
        return (struct fields){.wrong = fields->wrong};
    return (struct fields){value->via.array.ptr, value->via.array.size, fields->wrong};
}

uint64_t fields_take_unsigned(struct fields *fields, uint64_t most, const char *name)
{
    const msgpack_object *value = take(fields, name);
    bool valid = value->type == MSGPACK_OBJECT_POSITIVE_INTEGER && value->via.u64 <= most;
    fields_require(fields, valid, name);
    return valid ? value->via.u64 : 0;
}

uint32_t fields_take_u32(struct fields *fields, const char *name)
{
    return (uint32_t)fields_take_unsigned(fields, UINT32_MAX, name);
}

uint16_t fields_take_u16(struct fields *fields, const char *name)
{
    return (uint16_t)fields_take_unsigned(fields, UINT16_MAX, name);
}

int32_t fields_take_i32(struct fields *fields, const char *name)
{
    const msgpack_object *value = take(fields, name);
    if (value->type == MSGPACK_OBJECT_POSITIVE_INTEGER && value->via.u64 <= INT32_MAX)
        return (int32_t)value->via.u64;
    if (value->type == MSGPACK_OBJECT_NEGATIVE_INTEGER && value->via.i64 >= INT32_MIN)
        return (int32_t)value->via.i64;
    fields_require(fields, false, name);
    return 0;
}

/* Some versions of msgpack-c write a whole double as an integer. NaN fails the range. */
double fields_take_number(struct fields *fields, double most, const char *name)
{
    const msgpack_object *value = take(fields, name);
    double number = -1;
    if (value->type == MSGPACK_OBJECT_FLOAT64 || value->type == MSGPACK_OBJECT_FLOAT32)
        number = value->via.f64 + 0.0;
    else if (value->type == MSGPACK_OBJECT_POSITIVE_INTEGER)
        number = (double)value->via.u64;
    fields_require(fields, number >= 0 && number <= most, name);
    return number;
}

size_t fields_take_bytes(struct fields *fields, const uint8_t **bytes, const char *name)
{
    const msgpack_object *value = take(fields, name);
    fields_require(fields, value->type == MSGPACK_OBJECT_BIN, name);
    if (value->type != MSGPACK_OBJECT_BIN)
        return 0;
    *bytes = (const uint8_t *)value->via.bin.ptr;
    return value->via.bin.size;
}

void fields_take_id(struct fields *fields, char id[GOSSIP_MAX_ID_LENGTH + 1], const char *name)
{
    const msgpack_object *value = take(fields, name);
    size_t size = value->type == MSGPACK_OBJECT_STR ? value->via.str.size : 0;
    bool valid =
        size >= 1 && size <= GOSSIP_MAX_ID_LENGTH && utf8_is_printable(value->via.str.ptr, size);
    fields_require(fields, valid, name);
    memset(id, 0, GOSSIP_MAX_ID_LENGTH + 1);
    if (valid)
        memcpy(id, value->via.str.ptr, size);
}
