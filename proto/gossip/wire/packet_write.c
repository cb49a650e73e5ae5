#include "proto/gossip/wire/packet.h"

#include <assert.h>
#include <msgpack.h>
#include <string.h>

enum { RECORD_FIELDS = 6 };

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
    if (writer->overflowed)
        writer->size = start;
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

static void pack_record(msgpack_packer *packer, const struct packet_record *record)
{
    msgpack_pack_uint64(packer, record->handle);
    msgpack_pack_uint32(packer, record->generation);
    msgpack_pack_uint32(packer, record->stamp);
    msgpack_pack_uint32(packer, record->age);
    msgpack_pack_unsigned_int(packer, record->status);
    if (!record->has_position) {
        msgpack_pack_nil(packer);
        return;
    }
    msgpack_pack_array(packer, 3);
    msgpack_pack_int32(packer, record->east);
    msgpack_pack_int32(packer, record->north);
    msgpack_pack_uint32(packer, record->position_age);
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
    writer->size = 0;
    writer->limit = limit;
    msgpack_packer packer = begin_array(writer, header->version, 4 + RECORD_FIELDS);
    msgpack_pack_uint32(&packer, header->swarm);
    msgpack_pack_uint32(&packer, header->flags);
    msgpack_pack_uint16(&packer, header->digest);
    msgpack_pack_uint16(&packer, header->members);
    pack_record(&packer, &header->sender);
    assert(!writer->overflowed);
    writer->header_size = writer->size;
}

bool packet_add_record(struct packet_writer *writer, const struct packet_record *record)
{
    size_t start = writer->size;
    msgpack_packer packer = begin_array(writer, ITEM_RECORD, RECORD_FIELDS);
    pack_record(&packer, record);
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

/* With the longest ids, only the brief form fits the shortest datagram. */
bool packet_add_profile(struct packet_writer *writer, const struct profile *profile)
{
    return add_profile(writer, profile, false) ||
           (writer->size == writer->header_size && add_profile(writer, profile, true));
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
