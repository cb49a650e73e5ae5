#include "proto/radio/wire/frame.h"

#include <string.h>

#include "proto/gossip/values/times.h"

/* Past the limit these only count, and the item is then taken back. */
static void put(struct frame_writer *writer, uint64_t number, size_t size)
{
    for (; size-- > 0; writer->size++) {
        if (writer->size < writer->limit)
            writer->bytes[writer->size] = (uint8_t)(number >> 8 * size);
    }
}

static void put_bytes(struct frame_writer *writer, const void *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++)
        put(writer, ((const uint8_t *)bytes)[i], 1);
}

static void put_counted(struct frame_writer *writer, const void *bytes, size_t size)
{
    put(writer, size, 1);
    put_bytes(writer, bytes, size);
}

static void put_varying(struct frame_writer *writer, uint64_t number)
{
    for (; number > 0x7f; number >>= 7)
        put(writer, number | 0x80, 1);
    put(writer, number, 1);
}

/* It rounds up, since a position had better seem too old than too new. */
static void put_span(struct frame_writer *writer, uint64_t time)
{
    uint64_t shift = 0;
    for (; time >> FRAME_SPAN_BITS != 0; shift++)
        time = (time + 1) / 2;
    put(writer, shift << FRAME_SPAN_BITS | time, 2);
}

static void put_double(struct frame_writer *writer, double number)
{
    uint64_t bits;
    memcpy(&bits, &number, sizeof bits);
    put(writer, bits, sizeof bits);
}

static void put_record(struct frame_writer *writer, const struct frame_item *item)
{
    const struct packet_record *record = &item->record;
    const uint64_t mask = (1 << FRAME_COORDINATE_BITS) - 1;
    unsigned condition =
        record->has_condition ? packet_condition_code(record->condition) : FRAME_NO_CONDITION;
    uint64_t word = (uint64_t)record->status << FRAME_STATUS_SHIFT | (uint64_t)(condition != 0)
                                                                         << FRAME_HAS_CONDITION_BIT;
    if (record->has_position)
        word |= UINT64_C(1) << FRAME_HAS_POSITION_BIT |
                ((uint64_t)record->east & mask) << FRAME_COORDINATE_BITS |
                ((uint64_t)record->north & mask);
    put(writer, item->name, FRAME_NAME_SIZE);
    put(writer, record->stamp, 4);
    put(writer, word, 8);
    put_span(writer, record->has_position ? record->position_age : 0);
    if (condition != 0)
        put(writer, condition, 2);
}

static void put_profile(struct frame_writer *writer, const struct frame_item *item)
{
    const struct profile *profile = &item->profile;
    uint8_t hashes[SETTINGS_HASHES_MAX_SIZE];
    put(writer, profile->generation, 4);
    put(writer, item->name, FRAME_NAME_SIZE);
    put_varying(writer, profile->interval);
    put_counted(writer, profile->id, strlen(profile->id));
    put_counted(writer, hashes, settings_hashes_write(&profile->hashes, false, hashes));
}

static void put_flow(struct frame_writer *writer, const struct flow_order *flow)
{
    put_varying(writer, flow->counter);
    put_varying(writer, flow->age);
    put_counted(writer, flow->setter, strlen(flow->setter));
    put(writer, flow->is_set, 1);
    if (flow->is_set) {
        put_double(writer, flow->speed);
        put_double(writer, flow->toward);
    }
}

/* All but the bytes of a part or a piece. */
static void put_item(struct frame_writer *writer, const struct frame_item *item)
{
    put(writer, item->kind, 1);
    switch (item->kind) {
    case FRAME_RELAY:
        put_record(writer, item);
        put_span(writer, item->record.age);
        break;
    case FRAME_PROFILE:
        put_profile(writer, item);
        break;
    case FRAME_FLOW:
        put_flow(writer, &item->flow);
        break;
    case FRAME_PART:
        put(writer, item->part.serial, 1);
        put(writer, item->part.size, 1);
        put(writer, item->part.offset, 1);
        break;
    case FRAME_ECHO:
    case FRAME_STATION:
        put(writer, item->name, FRAME_NAME_SIZE);
        put(writer, item->echo.count, item->kind == FRAME_ECHO);
        put_span(writer, item->echo.wait);
        break;
    case FRAME_SUMMARY:
        put(writer, item->summary.stations, 1);
        put(writer, item->summary.members, 1);
        put(writer, item->summary.flow, 1);
        put(writer, item->summary.store, 1);
        break;
    case FRAME_HAS:
    case FRAME_WANTS_RECORD:
    case FRAME_WANTS_PROFILE:
        put(writer, item->name, FRAME_NAME_SIZE);
        break;
    case FRAME_LINE:
        put(writer, item->line.author, 8);
        put_varying(writer, item->line.known);
        put_varying(writer, item->line.filled);
        put(writer, item->line.print, 2);
        break;
    case FRAME_PIECE:
        put(writer, item->piece.author, 8);
        put_varying(writer, item->piece.number);
        put_varying(writer, item->piece.size);
        put_varying(writer, item->piece.offset);
        put_varying(writer, (uint64_t)item->piece.age);
        break;
    case FRAME_GAP:
        put(writer, item->gap.author, 8);
        put_varying(writer, item->gap.first);
        put_varying(writer, item->gap.last);
        break;
    case FRAME_DIGESTS:
        put_varying(writer, item->digests.range);
        for (size_t i = 0; i < FRAME_RANGE_PARTS; i++)
            put(writer, item->digests.bytes[i], 1);
        break;
    }
}

void frame_begin(struct frame_writer *writer, size_t limit, const struct frame_item *own)
{
    writer->size = 0;
    writer->limit = limit;
    writer->is_full = false;
    put(writer, own ? FRAME_HAS_RECORD : 0, 1);
    if (own)
        put_record(writer, own);
}

static bool add_leaving_room(struct frame_writer *writer, const struct frame_item *item,
                             size_t room)
{
    size_t start = writer->size;
    put_item(writer, item);
    if (writer->size + room <= writer->limit)
        return true;
    writer->size = start;
    writer->is_full = true;
    return false;
}

bool frame_add(struct frame_writer *writer, const struct frame_item *item)
{
    return add_leaving_room(writer, item, 0);
}

/* No length is written, because bytes that are cut short end with the frame. */
size_t frame_add_some(struct frame_writer *writer, const struct frame_item *item)
{
    if (!add_leaving_room(writer, item, 1))
        return 0;
    bool is_part = item->kind == FRAME_PART;
    size_t wanted = is_part ? item->part.length : item->piece.length;
    size_t length = (size_t)least((int64_t)wanted, (int64_t)(writer->limit - writer->size));
    put_bytes(writer, is_part ? item->part.bytes : item->piece.bytes, length);
    writer->is_full |= length < wanted;
    return length;
}
