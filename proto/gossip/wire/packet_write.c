#include "proto/gossip/wire/packet.h"

#include <assert.h>
#include <msgpack.h>
#include <string.h>

enum {
    RECORD_FIELDS = 6, /* Up to the position. */
    HEADER_FIELDS = 4, /* Between the version and the record. */
};

static int append(void *context, const char *bytes, size_t size)
{
    struct packet_writer *writer = context;
    if (size > writer->limit - writer->size) {
        writer->overflowed = true;
        return -1;
    }
    memcpy(writer->data + writer->size, bytes, size);
    writer->size += size;
    return 0;
}

static msgpack_packer begin_array(struct packet_writer *writer, unsigned first, size_t others)
{
    msgpack_packer packer;
    msgpack_packer_init(&packer, writer, append);
    writer->overflowed = false;
    msgpack_pack_array(&packer, 1 + others);
    msgpack_pack_unsigned_int(&packer, first);
    return packer;
}

static bool keep_if_whole(struct packet_writer *writer, size_t start)
{
    writer->overflowed |= writer->item_count == PACKET_MAX_ITEMS;
    if (writer->overflowed)
        writer->size = start;
    else
        writer->item_count++;
    return !writer->overflowed;
}

static void pack_text(msgpack_packer *packer, const char *text)
{
    msgpack_pack_str(packer, strlen(text));
    msgpack_pack_str_body(packer, text, strlen(text));
}

static void pack_bytes(msgpack_packer *packer, const uint8_t *bytes, size_t size)
{
    msgpack_pack_bin(packer, size);
    msgpack_pack_bin_body(packer, bytes, size);
}

static bool withholds_position(const struct packet_record *record)
{
    return record->has_position && record->condition.service != GOSSIP_SERVICE_IN;
}

static size_t fields_of(const struct packet_record *record)
{
    return RECORD_FIELDS + (record->has_condition ? 1U + withholds_position(record) : 0);
}

static void pack_position(msgpack_packer *packer, const struct packet_record *record)
{
    msgpack_pack_array(packer, 3);
    msgpack_pack_int32(packer, record->east);
    msgpack_pack_int32(packer, record->north);
    msgpack_pack_uint32(packer, record->position_age);
}

/* The fields that every release reads. */
static void pack_record(msgpack_packer *packer, const struct packet_record *record)
{
    msgpack_pack_uint64(packer, record->handle);
    msgpack_pack_uint32(packer, record->generation);
    msgpack_pack_uint32(packer, record->stamp);
    msgpack_pack_uint32(packer, record->age);
    msgpack_pack_unsigned_int(packer, record->status);
    if (record->has_position && !withholds_position(record))
        pack_position(packer, record);
    else
        msgpack_pack_nil(packer);
}

unsigned packet_condition_code(struct gossip_condition condition)
{
    unsigned level = condition.has_charge ? condition.charge + 1U : 0;
    return level * GOSSIP_SERVICE_COUNT + condition.service;
}

static void pack_condition(msgpack_packer *packer, const struct packet_record *record)
{
    if (!record->has_condition)
        return;
    msgpack_pack_unsigned_int(packer, packet_condition_code(record->condition));
    if (withholds_position(record))
        pack_position(packer, record);
}

static void pack_address(msgpack_packer *packer, const struct gossip_address *address)
{
    if (address->host_size == 0) {
        msgpack_pack_nil(packer);
        return;
    }
    uint8_t bytes[sizeof address->host + 2];
    memcpy(bytes, address->host, address->host_size);
    bytes[address->host_size] = (uint8_t)(address->port >> 8);
    bytes[address->host_size + 1] = (uint8_t)address->port;
    pack_bytes(packer, bytes, address->host_size + 2U);
}

void packet_begin(struct packet_writer *writer, const struct packet_header *header, size_t limit)
{
    assert(limit <= sizeof writer->data);
    writer->size = writer->item_count = 0;
    writer->limit = limit;
    msgpack_packer packer =
        begin_array(writer, header->version, HEADER_FIELDS + fields_of(&header->sender));
    msgpack_pack_uint32(&packer, header->swarm);
    msgpack_pack_uint32(&packer, header->flags);
    msgpack_pack_uint16(&packer, header->digest);
    msgpack_pack_uint16(&packer, header->members);
    pack_record(&packer, &header->sender);
    writer->bare_header_size = writer->size;
    pack_condition(&packer, &header->sender);
    assert(!writer->overflowed);
    writer->header_size = writer->size;
}

bool packet_add_record(struct packet_writer *writer, const struct packet_record *record)
{
    size_t start = writer->size;
    msgpack_packer packer = begin_array(writer, ITEM_RECORD, fields_of(record));
    pack_record(&packer, record);
    pack_condition(&packer, record);
    return keep_if_whole(writer, start);
}

static bool add_profile(struct packet_writer *writer, const struct profile *profile, bool is_brief)
{
    uint8_t hashes[SETTINGS_HASHES_MAX_SIZE];
    size_t hashes_size = settings_hashes_write(&profile->hashes, is_brief, hashes);
    size_t start = writer->size;
    msgpack_packer packer = begin_array(writer, ITEM_PROFILE, 5);
    msgpack_pack_uint32(&packer, profile->generation);
    pack_text(&packer, profile->id);
    pack_address(&packer, &profile->address);
    pack_bytes(&packer, hashes, hashes_size);
    msgpack_pack_uint16(&packer, profile->interval);
    return keep_if_whole(writer, start);
}

static void drop_condition(struct packet_writer *writer)
{
    writer->size = 0;
    begin_array(writer, PACKET_VERSION, HEADER_FIELDS + RECORD_FIELDS);
    writer->size = writer->header_size = writer->bare_header_size;
}

/* With the longest ids, only the brief form fits the shortest datagram, and at worst only just. */
bool packet_add_profile(struct packet_writer *writer, const struct profile *profile)
{
    if (add_profile(writer, profile, false))
        return true;
    if (writer->size > writer->header_size)
        return false;
    if (add_profile(writer, profile, true))
        return true;
    drop_condition(writer);
    return add_profile(writer, profile, true);
}

bool packet_add_flow(struct packet_writer *writer, const struct flow_order *flow)
{
    size_t start = writer->size;
    msgpack_packer packer = begin_array(writer, ITEM_FLOW, 4);
    msgpack_pack_uint64(&packer, flow->counter);
    pack_text(&packer, flow->setter);
    msgpack_pack_uint32(&packer, flow->age);
    if (flow->is_set) {
        msgpack_pack_array(&packer, 2);
        msgpack_pack_double(&packer, flow->speed);
        msgpack_pack_double(&packer, flow->toward);
    } else {
        msgpack_pack_nil(&packer);
    }
    return keep_if_whole(writer, start);
}

bool packet_add_pull(struct packet_writer *writer, const struct pull *pull)
{
    size_t start = writer->size;
    msgpack_packer packer = begin_array(writer, ITEM_PULL, 6);
    msgpack_pack_uint16(&packer, pull->salt);
    msgpack_pack_uint64(&packer, pull->first);
    msgpack_pack_uint64(&packer, pull->last);
    msgpack_pack_uint32(&packer, pull->unit);
    msgpack_pack_uint32(&packer, pull->flow);
    pack_bytes(&packer, pull->entries, pull->count * PULL_ENTRY_SIZE);
    return keep_if_whole(writer, start);
}

bool packet_add_errand(struct packet_writer *writer, const struct errand *errand)
{
    uint8_t bytes[ERRAND_MAX_WARDS * ERRAND_WARD_SIZE];
    size_t size = errand->count * ERRAND_WARD_SIZE;
    for (size_t i = 0; i < size; i++)
        bytes[i] = (uint8_t)(errand->wards[i / ERRAND_WARD_SIZE] >> 8 * (7 - i % ERRAND_WARD_SIZE));
    size_t start = writer->size;
    msgpack_packer packer = begin_array(writer, ITEM_ERRAND, 1);
    pack_bytes(&packer, bytes, size);
    return keep_if_whole(writer, start);
}

bool packet_add_verdict(struct packet_writer *writer, const struct verdict *verdict)
{
    size_t start = writer->size;
    msgpack_packer packer = begin_array(writer, ITEM_VERDICT, 3);
    msgpack_pack_uint64(&packer, verdict->handle);
    msgpack_pack_uint32(&packer, verdict->generation);
    msgpack_pack_uint32(&packer, verdict->proof);
    return keep_if_whole(writer, start);
}

bool packet_add_echo(struct packet_writer *writer, const struct echo *echo)
{
    size_t start = writer->size;
    msgpack_packer packer = begin_array(writer, ITEM_ECHO, 4);
    msgpack_pack_uint32(&packer, echo->clock);
    msgpack_pack_uint8(&packer, echo->count);
    msgpack_pack_uint16(&packer, echo->longest);
    msgpack_pack_uint16(&packer, echo->limit);
    return keep_if_whole(writer, start);
}

bool packet_add_summary(struct packet_writer *writer, const struct store_summary *summary)
{
    size_t start = writer->size;
    msgpack_packer packer = begin_array(writer, ITEM_SUMMARY, 2);
    msgpack_pack_uint32(&packer, summary->digest);
    msgpack_pack_uint16(&packer, summary->hint);
    return keep_if_whole(writer, start);
}

static uint8_t *put_big_endian(uint8_t *bytes, uint64_t number, size_t size)
{
    for (size_t i = size; i-- > 0; number >>= 8)
        bytes[i] = (uint8_t)number;
    return bytes + size;
}

bool packet_add_store_pull(struct packet_writer *writer, const struct store_pull *pull)
{
    uint8_t ranges[STORE_PULL_MAX_RANGES * STORE_RANGE_SIZE];
    for (size_t i = 0; i < pull->range_count; i++)
        put_big_endian(ranges + i * STORE_RANGE_SIZE, pull->ranges[i], STORE_RANGE_SIZE);
    uint8_t lines[STORE_PULL_MAX_LINES * STORE_LINE_SIZE];
    uint8_t *end = lines;
    for (const struct store_line *line = pull->lines; line < pull->lines + pull->line_count;
         line++) {
        end = put_big_endian(end, line->author, sizeof line->author);
        end = put_big_endian(end, line->known, sizeof line->known);
        end = put_big_endian(end, line->filled, sizeof line->filled);
        end = put_big_endian(end, line->print, sizeof line->print);
    }
    size_t start = writer->size;
    msgpack_packer packer = begin_array(writer, ITEM_STORE_PULL, 4);
    msgpack_pack_uint16(&packer, pull->salt);
    msgpack_pack_uint64(&packer, pull->split);
    pack_bytes(&packer, ranges, pull->range_count * STORE_RANGE_SIZE);
    pack_bytes(&packer, lines, (size_t)(end - lines));
    return keep_if_whole(writer, start);
}

bool packet_add_digests(struct packet_writer *writer, const struct store_digests *digests)
{
    size_t start = writer->size;
    msgpack_packer packer = begin_array(writer, ITEM_DIGESTS, 3);
    msgpack_pack_uint16(&packer, digests->salt);
    msgpack_pack_uint64(&packer, digests->range);
    pack_bytes(&packer, digests->bytes, digests->count);
    return keep_if_whole(writer, start);
}

bool packet_add_piece(struct packet_writer *writer, const struct store_piece *piece)
{
    const size_t bin_header = 3; /* At its longest. */
    size_t start = writer->size;
    msgpack_packer packer = begin_array(writer, ITEM_PIECE, 6);
    msgpack_pack_uint64(&packer, piece->author);
    msgpack_pack_uint32(&packer, piece->number);
    msgpack_pack_int64(&packer, piece->age);
    msgpack_pack_uint16(&packer, piece->size);
    msgpack_pack_uint16(&packer, piece->offset);
    size_t room = writer->limit - writer->size;
    writer->overflowed |= room <= bin_header;
    size_t length = piece->length;
    if (!writer->overflowed && length > room - bin_header)
        length = room - bin_header;
    pack_bytes(&packer, piece->bytes, length);
    return keep_if_whole(writer, start) && length == piece->length;
}

bool packet_add_gap(struct packet_writer *writer, const struct store_gap *gap)
{
    size_t start = writer->size;
    msgpack_packer packer = begin_array(writer, ITEM_GAP, 3);
    msgpack_pack_uint64(&packer, gap->author);
    msgpack_pack_uint32(&packer, gap->first);
    msgpack_pack_uint32(&packer, gap->last);
    return keep_if_whole(writer, start);
}
