/* Typed, checked reading of the MessagePack arrays that make up a packet. */
#ifndef EVORON_PROTO_GOSSIP_WIRE_FIELDS_H
#define EVORON_PROTO_GOSSIP_WIRE_FIELDS_H

#include <msgpack.h>

#include "proto/gossip/wire/limits.h"

/* Walks one array. A wrong field reads as zero, and the first one's name is kept in `*wrong`. */
struct fields {
    const msgpack_object *next;
    size_t left;
    const char **wrong;
};

void fields_require(struct fields *fields, bool condition, const char *name);
/* Takes the next field only if it is nil. */
bool fields_take_nil(struct fields *fields);
/* Whether there is a next field, and of that type. */
bool fields_next_is(const struct fields *fields, msgpack_object_type type);
struct fields fields_take_array(struct fields *fields, const char *name);
uint64_t fields_take_unsigned(struct fields *fields, uint64_t most, const char *name);
uint32_t fields_take_u32(struct fields *fields, const char *name);
uint16_t fields_take_u16(struct fields *fields, const char *name);
int32_t fields_take_i32(struct fields *fields, const char *name);
/* From 0 to `most`. */
double fields_take_number(struct fields *fields, double most, const char *name);
/* Returns the size. */
size_t fields_take_bytes(struct fields *fields, const uint8_t **bytes, const char *name);
void fields_take_id(struct fields *fields, char id[GOSSIP_MAX_ID_LENGTH + 1], const char *name);

#endif
