#include "proto/gossip/wire/packet.h"

#include <string.h>

#include "proto/gossip/wire/fields.h"
#include "proto/gossip/wire/hash.h"
#include "proto/tree/stream.h"

enum { ZONE_SIZE = 1000 };

bool packet_position_is_valid(int64_t east, int64_t north)
{
    /* Rounding to millimetres may carry a position at the limit just past it. */
    const int64_t most = GOSSIP_MAX_COORDINATE + 1;
    return east >= -most && east <= most && north >= -most && north <= most &&
           east * east + north * north <= most * most;
}

static void read_position(struct fields *fields, struct packet_record *record)
{
    struct fields position = fields_take_array(fields, "position");
    record->has_position = true;
    record->east = fields_take_i32(&position, "east");
    record->north = fields_take_i32(&position, "north");
    record->position_age = fields_take_u32(&position, "position age");
    fields_require(fields, packet_position_is_valid(record->east, record->north), "position");
}

struct gossip_condition packet_condition_of(uint64_t code)
{
    uint64_t level = code / GOSSIP_SERVICE_COUNT;
    bool has_charge = level >= 1 && level <= GOSSIP_FULL_CHARGE + 1;
    return (struct gossip_condition){(enum gossip_service)(code % GOSSIP_SERVICE_COUNT), has_charge,
                                     has_charge ? (uint16_t)(level - 1) : 0};
}

/* A field of another type is not a condition, and is skipped as released daemons skip it. */
static void read_condition(struct fields *fields, struct packet_record *record)
{
    if (!fields_next_is(fields, MSGPACK_OBJECT_POSITIVE_INTEGER))
        return;
    record->has_condition = true;
    record->condition = packet_condition_of(fields_take_unsigned(fields, UINT64_MAX, "condition"));
}

static void read_record(struct fields *fields, struct packet_record *record)
{
    *record = (struct packet_record){.handle = fields_take_unsigned(fields, UINT64_MAX, "handle")};
    record->generation = fields_take_u32(fields, "generation");
    record->stamp = fields_take_u32(fields, "stamp");
    record->age = fields_take_u32(fields, "age");
    record->status = (enum record_status)fields_take_unsigned(fields, RECORD_LEFT, "status");
    if (!fields_take_nil(fields))
        read_position(fields, record);
    read_condition(fields, record);
    if (record->condition.service != GOSSIP_SERVICE_IN &&
        fields_next_is(fields, MSGPACK_OBJECT_ARRAY))
        read_position(fields, record);
}

static void read_address(struct fields *fields, struct gossip_address *address)
{
    const uint8_t *bytes = NULL;
    size_t size = fields_take_bytes(fields, &bytes, "address");
    if (size == 4 + 2 || size == 16 + 2) {
        address->host_size = (uint8_t)(size - 2);
        memcpy(address->host, bytes, size - 2);
        address->port = (uint16_t)(bytes[size - 2] << 8 | bytes[size - 1]);
    }
    fields_require(fields, address->port != 0, "address");
}

static void read_profile(struct fields *fields, uint64_t sender, struct profile *profile)
{
    *profile = (struct profile){.generation = fields_take_u32(fields, "generation")};
    fields_take_id(fields, profile->id, "id");
    profile->handle = hash_text(profile->id);
    if (fields_take_nil(fields))
        fields_require(fields, profile->handle == sender, "address");
    else
        read_address(fields, &profile->address);

    const uint8_t *bytes = NULL;
    size_t size = fields_take_bytes(fields, &bytes, "settings");
    fields_require(fields, settings_hashes_read(bytes, size, &profile->hashes), "settings");
    profile->interval = fields_take_u16(fields, "interval");
}

static void read_flow(struct fields *fields, struct flow_order *flow)
{
    *flow = (struct flow_order){
        .counter = fields_take_unsigned(fields, PACKET_MAX_FLOW_COUNTER, "counter"),
    };
    fields_require(fields, flow->counter > 0, "counter");
    fields_take_id(fields, flow->setter, "setter");
    flow->age = fields_take_u32(fields, "age");
    if (fields_take_nil(fields))
        return;
    struct fields value = fields_take_array(fields, "flow");
    flow->is_set = true;
    flow->speed = fields_take_number(&value, GOSSIP_MAX_FLOW_SPEED, "speed");
    flow->toward = fields_take_number(&value, 360, "toward");
    fields_require(fields, flow->toward != 360, "toward");
}

static void read_pull(struct fields *fields, struct pull *pull)
{
    pull->salt = fields_take_u16(fields, "salt");
    pull->first = fields_take_unsigned(fields, UINT64_MAX, "first");
    pull->last = fields_take_unsigned(fields, UINT64_MAX, "last");
    pull->unit = fields_take_u32(fields, "unit");
    pull->flow = fields_take_u32(fields, "flow");
    const uint8_t *bytes = NULL;
    size_t size = fields_take_bytes(fields, &bytes, "entries");
    bool valid = size <= sizeof pull->entries && size % PULL_ENTRY_SIZE == 0;
    fields_require(fields, valid, "entries");
    pull->count = valid ? size / PULL_ENTRY_SIZE : 0;
    if (pull->count > 0)
        memcpy(pull->entries, bytes, size);
}

static void read_errand(struct fields *fields, struct errand *errand)
{
    const uint8_t *bytes = NULL;
    size_t size = fields_take_bytes(fields, &bytes, "wards");
    bool valid = size / ERRAND_WARD_SIZE <= ERRAND_MAX_WARDS && size % ERRAND_WARD_SIZE == 0;
    fields_require(fields, valid, "wards");
    *errand = (struct errand){.count = valid ? size / ERRAND_WARD_SIZE : 0};
    for (size_t i = 0; valid && i < size; i++)
        errand->wards[i / ERRAND_WARD_SIZE] |= (uint64_t)bytes[i] << 8 * (7 - i % ERRAND_WARD_SIZE);
}

static void read_verdict(struct fields *fields, struct verdict *verdict)
{
    verdict->handle = fields_take_unsigned(fields, UINT64_MAX, "handle");
    verdict->generation = fields_take_u32(fields, "generation");
    verdict->proof = fields_take_u32(fields, "proof");
}

static void read_echo(struct fields *fields, struct echo *echo)
{
    echo->clock = fields_take_u32(fields, "clock");
    echo->count = (uint8_t)fields_take_unsigned(fields, UINT8_MAX, "count");
    echo->longest = fields_take_u16(fields, "longest");
    echo->limit = fields_take_u16(fields, "limit");
}

static void read_summary(struct fields *fields, struct store_summary *summary)
{
    summary->digest = fields_take_u32(fields, "digest");
    summary->hint = fields_take_u16(fields, "hint");
}

static uint64_t take_big_endian(const uint8_t **bytes, size_t size)
{
    uint64_t number = 0;
    while (size-- > 0)
        number = number << 8 | *(*bytes)++;
    return number;
}

/* Bytes that are a run of up to `most` things of one size. Returns how many. */
static size_t take_run(struct fields *fields, const uint8_t **bytes, size_t each, size_t most,
                       const char *name)
{
    size_t size = fields_take_bytes(fields, bytes, name);
    bool valid = size / each <= most && size % each == 0;
    fields_require(fields, valid, name);
    return valid ? size / each : 0;
}

static void read_store_pull(struct fields *fields, struct store_pull *pull)
{
    pull->salt = fields_take_u16(fields, "salt");
    pull->split = fields_take_unsigned(fields, UINT64_MAX, "split");
    const uint8_t *bytes = NULL;
    pull->range_count = take_run(fields, &bytes, STORE_RANGE_SIZE, STORE_PULL_MAX_RANGES, "ranges");
    for (size_t i = 0; i < pull->range_count; i++) {
        pull->ranges[i] = take_big_endian(&bytes, STORE_RANGE_SIZE);
        fields_require(fields, pull->ranges[i] > 0, "ranges");
    }
    pull->line_count = take_run(fields, &bytes, STORE_LINE_SIZE, STORE_PULL_MAX_LINES, "lines");
    for (struct store_line *line = pull->lines; line < pull->lines + pull->line_count; line++) {
        line->author = take_big_endian(&bytes, sizeof line->author);
        line->known = (uint32_t)take_big_endian(&bytes, sizeof line->known);
        line->filled = (uint16_t)take_big_endian(&bytes, sizeof line->filled);
        line->print = (uint16_t)take_big_endian(&bytes, sizeof line->print);
    }
}

static void read_digests(struct fields *fields, struct store_digests *digests)
{
    digests->salt = fields_take_u16(fields, "salt");
    digests->range = fields_take_unsigned(fields, UINT64_MAX, "range");
    digests->count = fields_take_bytes(fields, &digests->bytes, "parts");
    fields_require(fields, store_range_can_split(digests->range, digests->count), "parts");
}

static void read_piece(struct fields *fields, struct store_piece *piece)
{
    piece->author = fields_take_unsigned(fields, UINT64_MAX, "author");
    piece->number = fields_take_u32(fields, "number");
    fields_require(fields, piece->number > 0, "number");
    piece->age = (int64_t)fields_take_unsigned(fields, STORE_MAX_AGE, "age");
    piece->size = (uint16_t)fields_take_unsigned(fields, STORE_MAX_ENTRY_SIZE, "size");
    piece->offset = fields_take_u16(fields, "offset");
    size_t length = fields_take_bytes(fields, &piece->bytes, "bytes");
    fields_require(fields, length > 0 && piece->offset + length <= piece->size, "bytes");
    piece->length = (uint16_t)length;
}

static void read_gap(struct fields *fields, struct store_gap *gap)
{
    gap->author = fields_take_unsigned(fields, UINT64_MAX, "author");
    gap->first = fields_take_u32(fields, "first");
    gap->last = fields_take_u32(fields, "last");
    fields_require(fields, gap->first > 0 && gap->first <= gap->last, "first");
}

static void read_item(struct fields *fields, struct packet *packet)
{
    uint64_t kind = fields_take_unsigned(fields, UINT64_MAX, "kind");
    if (kind > ITEM_DIGESTS)
        return;
    fields_require(fields, packet->item_count < PACKET_MAX_ITEMS, "items");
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
    case ITEM_VERDICT:
        read_verdict(fields, &item->verdict);
        break;
    case ITEM_ECHO:
        read_echo(fields, &item->echo);
        break;
    case ITEM_SUMMARY:
        read_summary(fields, &item->summary);
        break;
    case ITEM_STORE_PULL:
        read_store_pull(fields, &item->store_pull);
        break;
    case ITEM_PIECE:
        read_piece(fields, &item->piece);
        break;
    case ITEM_GAP:
        read_gap(fields, &item->gap);
        break;
    case ITEM_DIGESTS:
        read_digests(fields, &item->digests);
        break;
    }
}

static enum packet_outcome read_header(struct fields *fields, uint32_t swarm,
                                       struct packet_header *header)
{
    header->version = fields_take_u32(fields, "version");
    fields_require(fields, header->version > 0, "version");
    header->swarm = fields_take_u32(fields, "swarm");
    if (*fields->wrong)
        return PACKET_MALFORMED;
    if (header->swarm != swarm)
        return PACKET_FOREIGN;
    if (header->version > PACKET_VERSION)
        return PACKET_NEWER;
    header->flags = fields_take_u32(fields, "flags");
    header->digest = fields_take_u16(fields, "digest");
    header->members = (uint16_t)fields_take_unsigned(fields, GOSSIP_MAX_VEHICLES, "members");
    read_record(fields, &header->sender);
    fields_require(fields, header->sender.stamp > 0, "stamp");
    fields_require(fields, header->sender.status != RECORD_FAILED, "status");
    return PACKET_VALID;
}

static enum packet_outcome read_arrays(const uint8_t *data, size_t size, uint32_t swarm,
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
        struct fields fields = fields_take_array(&outer, name);
        if (is_header) {
            enum packet_outcome outcome = read_header(&fields, swarm, &packet->header);
            if (outcome != PACKET_VALID)
                return outcome;
        } else {
            read_item(&fields, packet);
        }
        msgpack_zone_clear(zone);
    } while (offset < size && !*wrong);
    return *wrong ? PACKET_MALFORMED : PACKET_VALID;
}

enum packet_outcome packet_read(const uint8_t *data, size_t size, uint32_t swarm,
                                struct packet *packet, const char **field)
{
    *field = NULL;
    packet->item_count = 0;
    msgpack_zone zone;
    if (!msgpack_zone_init(&zone, ZONE_SIZE))
        return PACKET_NO_MEMORY;
    enum packet_outcome outcome = read_arrays(data, size, swarm, &zone, packet, field);
    msgpack_zone_destroy(&zone);
    return outcome;
}
