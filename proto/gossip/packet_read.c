#include "proto/gossip/packet.h"

#include <msgpack.h>
#include <string.h>

#include "proto/gossip/hash.h"
#include "proto/rpc/stream.h"
#include "proto/utf8.h"

enum {
    ZONE_SIZE = 1000
};

/* Walks one array. A wrong field reads as zero, and the first one's name is kept in `*wrong`. */
struct fields {
    const msgpack_object *next;
    size_t left;
    const char **wrong;
};

static void require(struct fields *fields, bool condition, const char *name)
{
    if (!condition && !*fields->wrong)
        *fields->wrong = name;
}

static const msgpack_object *take(struct fields *fields, const char *name)
{
    static const msgpack_object missing = {.type = MSGPACK_OBJECT_NIL};
    require(fields, fields->left > 0, name);
    if (fields->left == 0)
        return &missing;
    fields->left--;
    return fields->next++;
}

static bool take_nil(struct fields *fields)
{
    if (fields->left == 0 || fields->next->type != MSGPACK_OBJECT_NIL)
        return false;
    fields->left--;
    fields->next++;
    return true;
}

static struct fields take_array(struct fields *fields, const char *name)
{
    const msgpack_object *value = take(fields, name);
    require(fields, value->type == MSGPACK_OBJECT_ARRAY, name);
    if (value->type != MSGPACK_OBJECT_ARRAY)
        return (struct fields){.wrong = fields->wrong};
    return (struct fields){value->via.array.ptr, value->via.array.size, fields->wrong};
}

static uint64_t take_unsigned(struct fields *fields, uint64_t most, const char *name)
{
    const msgpack_object *value = take(fields, name);
    bool valid = value->type == MSGPACK_OBJECT_POSITIVE_INTEGER && value->via.u64 <= most;
    require(fields, valid, name);
    return valid ? value->via.u64 : 0;
}

static uint32_t take_u32(struct fields *fields, const char *name)
{
    return (uint32_t)take_unsigned(fields, UINT32_MAX, name);
}

static uint16_t take_u16(struct fields *fields, const char *name)
{
    return (uint16_t)take_unsigned(fields, UINT16_MAX, name);
}

static int32_t take_i32(struct fields *fields, const char *name)
{
    const msgpack_object *value = take(fields, name);
    if (value->type == MSGPACK_OBJECT_POSITIVE_INTEGER && value->via.u64 <= INT32_MAX)
        return (int32_t)value->via.u64;
    if (value->type == MSGPACK_OBJECT_NEGATIVE_INTEGER && value->via.i64 >= INT32_MIN)
        return (int32_t)value->via.i64;
    require(fields, false, name);
    return 0;
}

/* Some versions of msgpack-c write a whole double as an integer. NaN fails the range. */
static double take_number(struct fields *fields, double most, const char *name)
{
    const msgpack_object *value = take(fields, name);
    double number = -1;
    if (value->type == MSGPACK_OBJECT_FLOAT64 || value->type == MSGPACK_OBJECT_FLOAT32)
        number = value->via.f64 + 0.0;
    else if (value->type == MSGPACK_OBJECT_POSITIVE_INTEGER)
        number = (double)value->via.u64;
    require(fields, number >= 0 && number <= most, name);
    return number;
}

static size_t take_bytes(struct fields *fields, const uint8_t **bytes, const char *name)
{
    const msgpack_object *value = take(fields, name);
    require(fields, value->type == MSGPACK_OBJECT_BIN, name);
    if (value->type != MSGPACK_OBJECT_BIN)
        return 0;
    *bytes = (const uint8_t *)value->via.bin.ptr;
    return value->via.bin.size;
}

static void take_id(struct fields *fields, char id[GOSSIP_MAX_ID_LENGTH + 1], const char *name)
{
    const msgpack_object *value = take(fields, name);
    size_t size = value->type == MSGPACK_OBJECT_STR ? value->via.str.size : 0;
    bool valid =
        size >= 1 && size <= GOSSIP_MAX_ID_LENGTH && utf8_is_printable(value->via.str.ptr, size);
    require(fields, valid, name);
    memset(id, 0, GOSSIP_MAX_ID_LENGTH + 1);
    if (valid)
        memcpy(id, value->via.str.ptr, size);
}

bool packet_position_is_valid(int64_t east, int64_t north)
{
    /* Rounding to millimetres may carry a position at the limit just past it. */
    const int64_t most = GOSSIP_MAX_COORDINATE + 1;
    return east >= -most && east <= most && north >= -most && north <= most &&
           east * east + north * north <= most * most;
}

static void read_record(struct fields *fields, struct record *record)
{
    *record = (struct record){.handle = take_unsigned(fields, UINT64_MAX, "handle")};
    record->generation = take_u32(fields, "generation");
    record->stamp = take_u32(fields, "stamp");
    record->age = take_u32(fields, "age");
    record->status = (enum record_status)take_unsigned(fields, RECORD_LEFT, "status");
    if (take_nil(fields))
        return;
    struct fields position = take_array(fields, "position");
    record->has_position = true;
    record->east = take_i32(&position, "east");
    record->north = take_i32(&position, "north");
    record->position_age = take_u32(&position, "position age");
    require(fields, packet_position_is_valid(record->east, record->north), "position");
}

static void read_address(struct fields *fields, struct gossip_address *address)
{
    const uint8_t *bytes = NULL;
    size_t size = take_bytes(fields, &bytes, "address");
    if (size == 4 + 2 || size == 16 + 2) {
        address->host_size = (uint8_t)(size - 2);
        memcpy(address->host, bytes, size - 2);
        address->port = (uint16_t)(bytes[size - 2] << 8 | bytes[size - 1]);
    }
    require(fields, address->port != 0, "address");
}

static void read_profile(struct fields *fields, uint64_t sender, struct profile *profile)
{
    *profile = (struct profile){.generation = take_u32(fields, "generation")};
    take_id(fields, profile->id, "id");
    profile->handle = hash_text(profile->id);
    if (take_nil(fields))
        require(fields, profile->handle == sender, "address");
    else
        read_address(fields, &profile->address);

    const size_t known = (size_t)GOSSIP_SETTING_COUNT * PACKET_HASH_SIZE;
    const uint8_t *bytes = NULL;
    size_t size = take_bytes(fields, &bytes, "settings");
    require(fields, size >= known, "settings");
    for (size_t i = 0; i < known && i < size; i++) {
        uint32_t *hash = &profile->hashes[i / PACKET_HASH_SIZE];
        *hash = *hash << 8 | bytes[i];
    }
    profile->interval = take_u16(fields, "interval");
}

static void read_flow(struct fields *fields, struct flow_order *flow)
{
    *flow = (struct flow_order){
        .counter = take_unsigned(fields, PACKET_MAX_FLOW_COUNTER, "counter"),
    };
    require(fields, flow->counter > 0, "counter");
    take_id(fields, flow->setter, "setter");
    flow->age = take_u32(fields, "age");
    if (take_nil(fields))
        return;
    struct fields value = take_array(fields, "flow");
    flow->is_set = true;
    flow->speed = take_number(&value, GOSSIP_MAX_FLOW_SPEED, "speed");
    flow->toward = take_number(&value, 360, "toward");
    require(fields, flow->toward != 360, "toward");
}

static void read_pull(struct fields *fields, struct pull *pull)
{
    pull->salt = take_u16(fields, "salt");
    pull->first = take_unsigned(fields, UINT64_MAX, "first");
    pull->last = take_unsigned(fields, UINT64_MAX, "last");
    pull->unit = take_u32(fields, "unit");
    pull->flow = take_u32(fields, "flow");
    const uint8_t *bytes = NULL;
    size_t size = take_bytes(fields, &bytes, "entries");
    bool valid = size <= sizeof pull->entries && size % PULL_ENTRY_SIZE == 0;
    require(fields, valid, "entries");
    pull->count = valid ? size / PULL_ENTRY_SIZE : 0;
    if (pull->count > 0)
        memcpy(pull->entries, bytes, size);
}

static void read_errand(struct fields *fields, struct errand *errand)
{
    const uint8_t *bytes = NULL;
    size_t size = take_bytes(fields, &bytes, "wards");
    bool valid = size / ERRAND_WARD_SIZE <= ERRAND_MAX_WARDS && size % ERRAND_WARD_SIZE == 0;
    require(fields, valid, "wards");
    *errand = (struct errand){.count = valid ? size / ERRAND_WARD_SIZE : 0};
    for (size_t i = 0; valid && i < size; i++)
        errand->wards[i / ERRAND_WARD_SIZE] |= (uint64_t)bytes[i] << 8 * (7 - i % ERRAND_WARD_SIZE);
}

static void read_item(struct fields *fields, struct packet *packet)
{
    uint64_t kind = take_unsigned(fields, UINT64_MAX, "kind");
    if (kind > ITEM_ERRAND)
        return;
    require(fields, packet->item_count < PACKET_MAX_ITEMS, "items");
    if (*fields->wrong)
        return;
    struct item *item = &packet->items[packet->item_count++];
    item->kind = (enum item_kind)kind;
    switch (item->kind) {
    case ITEM_RECORD:
        read_record(fields, &item->record);
        break;
    case ITEM_PROFILE:
        read_profile(fields, packet->header.sender.handle, &item->profile);
        break;
    case ITEM_FLOW:
        read_flow(fields, &item->flow);
        break;
    case ITEM_PULL:
        read_pull(fields, &item->pull);
        break;
    case ITEM_ERRAND:
        read_errand(fields, &item->errand);
        break;
    }
}

static enum packet_verdict read_header(struct fields *fields, uint32_t swarm,
                                       struct packet_header *header)
{
    header->version = take_u32(fields, "version");
    require(fields, header->version > 0, "version");
    header->swarm = take_u32(fields, "swarm");
    if (*fields->wrong)
        return PACKET_MALFORMED;
    if (header->swarm != swarm)
        return PACKET_FOREIGN;
    if (header->version > PACKET_VERSION)
        return PACKET_NEWER;
    header->flags = take_u32(fields, "flags");
    header->digest = take_u16(fields, "digest");
    header->members = (uint16_t)take_unsigned(fields, GOSSIP_MAX_VEHICLES, "members");
    read_record(fields, &header->sender);
    require(fields, header->sender.stamp > 0, "stamp");
    require(fields, header->sender.status != RECORD_FAILED, "status");
    return PACKET_VALID;
}

static enum packet_verdict read_arrays(const uint8_t *data, size_t size, uint32_t swarm,
                                       msgpack_zone *zone, struct packet *packet,
                                       const char **wrong)
{
    size_t offset = 0;
    do {
        bool is_header = offset == 0;
        const char *name = is_header ? "header" : "item";
        /* msgpack-c allocates for whatever length an array declares, so it is measured first. */
        if (!rpc_value_is_whole(data + offset, size - offset)) {
            *wrong = name;
            break;
        }
        msgpack_object value;
        msgpack_unpack_return result =
            msgpack_unpack((const char *)data, size, &offset, zone, &value);
        if (result == MSGPACK_UNPACK_NOMEM_ERROR)
            return PACKET_NO_MEMORY;
        bool unpacked = result == MSGPACK_UNPACK_SUCCESS || result == MSGPACK_UNPACK_EXTRA_BYTES;
        struct fields outer = {&value, unpacked ? 1 : 0, wrong};
        struct fields fields = take_array(&outer, name);
        if (is_header) {
            enum packet_verdict verdict = read_header(&fields, swarm, &packet->header);
            if (verdict != PACKET_VALID)
                return verdict;
        } else {
            read_item(&fields, packet);
        }
        msgpack_zone_clear(zone);
    } while (offset < size && !*wrong);
    return *wrong ? PACKET_MALFORMED : PACKET_VALID;
}

enum packet_verdict packet_read(const uint8_t *data, size_t size, uint32_t swarm,
                                struct packet *packet, const char **field)
{
    *field = NULL;
    packet->item_count = 0;
    msgpack_zone zone;
    if (!msgpack_zone_init(&zone, ZONE_SIZE))
        return PACKET_NO_MEMORY;
    enum packet_verdict verdict = read_arrays(data, size, swarm, &zone, packet, field);
    msgpack_zone_destroy(&zone);
    return verdict;
}
