#include "proto/radio/wire/frame.h"

#include <string.h>

#include "lib/base/utf8.h"
#include "proto/gossip/values/times.h"

static void require(struct frame_reader *reader, bool condition)
{
    reader->is_wrong |= !condition;
}

/* What is missing reads as zero. */
static uint64_t take(struct frame_reader *reader, size_t size)
{
    uint64_t number = 0;
    require(reader, size <= (size_t)(reader->end - reader->next));
    while (!reader->is_wrong && size-- > 0)
        number = number << 8 | *reader->next++;
    return number;
}

static uint64_t take_varying(struct frame_reader *reader, uint64_t most)
{
    uint64_t number = 0;
    uint64_t byte = 0x80;
    for (unsigned shift = 0; shift < 63 && byte & 0x80; shift += 7) {
        byte = take(reader, 1);
        number |= (byte & 0x7f) << shift;
    }
    require(reader, !(byte & 0x80) && number <= most);
    return number;
}

static uint32_t take_span(struct frame_reader *reader)
{
    int64_t code = (int64_t)take(reader, 2);
    int64_t time = (code & ((1 << FRAME_SPAN_BITS) - 1)) << (code >> FRAME_SPAN_BITS);
    return (uint32_t)least(time, UINT32_MAX);
}

/* From 0 to `most`. Adding zero turns -0 into 0, and NaN fails the range. */
static double take_double(struct frame_reader *reader, double most)
{
    uint64_t bits = take(reader, sizeof bits);
    double number;
    memcpy(&number, &bits, sizeof number);
    require(reader, number >= 0 && number <= most);
    return number + 0.0;
}

/* Takes up to `most` bytes, but at least one, and returns how many. */
static size_t take_some(struct frame_reader *reader, int64_t most, const uint8_t **bytes)
{
    int64_t size = greatest(least(most, reader->end - reader->next), 0);
    require(reader, size > 0);
    *bytes = reader->next;
    reader->next += size;
    return (size_t)size;
}

static size_t take_counted(struct frame_reader *reader, const uint8_t **bytes)
{
    size_t size = (size_t)take(reader, 1);
    require(reader, take_some(reader, (int64_t)size, bytes) == size);
    return reader->is_wrong ? 0 : size;
}

/* `id` is zeroed. */
static void take_id(struct frame_reader *reader, char id[GOSSIP_MAX_ID_LENGTH + 1])
{
    const uint8_t *bytes;
    size_t size = take_counted(reader, &bytes);
    require(reader, size <= GOSSIP_MAX_ID_LENGTH && utf8_is_printable((const char *)bytes, size));
    if (!reader->is_wrong)
        memcpy(id, bytes, size);
}

static int32_t coordinate_of(uint64_t bits)
{
    const int32_t sign = 1 << (FRAME_COORDINATE_BITS - 1);
    return (int32_t)(bits & (uint64_t)(sign - 1)) - (int32_t)(bits & (uint64_t)sign);
}

static void take_record(struct frame_reader *reader, struct frame_item *item)
{
    struct packet_record *record = &item->record;
    item->name = (uint32_t)take(reader, FRAME_NAME_SIZE);
    *record = (struct packet_record){.stamp = (uint32_t)take(reader, 4)};
    uint64_t word = take(reader, 8);
    record->status = (enum record_status)(word >> FRAME_STATUS_SHIFT);
    record->has_position = word >> FRAME_HAS_POSITION_BIT & 1;
    record->east = coordinate_of(word >> FRAME_COORDINATE_BITS);
    record->north = coordinate_of(word);
    record->position_age = take_span(reader);
    uint64_t condition = word >> FRAME_HAS_CONDITION_BIT & 1 ? take(reader, 2) : 0;
    record->has_condition = condition != FRAME_NO_CONDITION;
    if (record->has_condition)
        record->condition = packet_condition_of(condition);
    require(reader, (record->stamp > 0 || record->status == RECORD_FAILED) &&
                        record->status <= RECORD_LEFT &&
                        packet_position_is_valid(record->east, record->north));
}

static void take_profile(struct frame_reader *reader, struct frame_item *item)
{
    struct profile *profile = &item->profile;
    *profile = (struct profile){.generation = (uint32_t)take(reader, 4)};
    item->name = (uint32_t)take(reader, FRAME_NAME_SIZE);
    profile->interval = (uint16_t)take_varying(reader, UINT16_MAX);
    take_id(reader, profile->id);
    profile->handle = hash_text(profile->id);
    const uint8_t *bytes;
    size_t size = take_counted(reader, &bytes);
    require(reader, settings_hashes_read(bytes, size, &profile->hashes));
}

static void take_flow(struct frame_reader *reader, struct flow_order *flow)
{
    *flow = (struct flow_order){.counter = take_varying(reader, PACKET_MAX_FLOW_COUNTER)};
    flow->age = (uint32_t)take_varying(reader, UINT32_MAX);
    take_id(reader, flow->setter);
    flow->is_set = take_varying(reader, 1);
    if (flow->is_set) {
        flow->speed = take_double(reader, GOSSIP_MAX_FLOW_SPEED);
        flow->toward = take_double(reader, 360);
    }
    require(reader, flow->counter > 0 && flow->toward != 360);
}

static void take_part(struct frame_reader *reader, struct frame_part *part)
{
    part->serial = (uint8_t)take(reader, 1);
    part->size = (uint8_t)take(reader, 1);
    part->offset = (uint8_t)take(reader, 1);
    part->length = (uint8_t)take_some(reader, part->size - part->offset, &part->bytes);
    require(reader, part->size <= FRAME_MAX_ITEM_SIZE);
}

static void take_summary(struct frame_reader *reader, struct frame_summary *summary)
{
    summary->stations = (uint8_t)take(reader, 1);
    summary->members = (uint8_t)take(reader, 1);
    summary->flow = (uint8_t)take(reader, 1);
    summary->store = (uint8_t)take(reader, 1);
}

static void take_line(struct frame_reader *reader, struct store_line *line)
{
    line->author = take(reader, 8);
    line->known = (uint32_t)take_varying(reader, UINT32_MAX);
    line->filled = (uint16_t)take_varying(reader, STORE_MAX_ENTRY_SIZE);
    line->print = (uint16_t)take(reader, 2);
}

static void take_piece(struct frame_reader *reader, struct store_piece *piece)
{
    piece->author = take(reader, 8);
    piece->number = (uint32_t)take_varying(reader, UINT32_MAX);
    piece->size = (uint16_t)take_varying(reader, STORE_MAX_ENTRY_SIZE);
    piece->offset = (uint16_t)take_varying(reader, STORE_MAX_ENTRY_SIZE);
    piece->age = (int64_t)take_varying(reader, STORE_MAX_AGE);
    piece->length = (uint16_t)take_some(reader, piece->size - piece->offset, &piece->bytes);
    require(reader, piece->number > 0);
}

static void take_gap(struct frame_reader *reader, struct store_gap *gap)
{
    gap->author = take(reader, 8);
    gap->first = (uint32_t)take_varying(reader, UINT32_MAX);
    gap->last = (uint32_t)take_varying(reader, UINT32_MAX);
    require(reader, gap->first > 0 && gap->first <= gap->last);
}

static void take_digests(struct frame_reader *reader, struct store_digests *digests)
{
    *digests =
        (struct store_digests){.range = take_varying(reader, UINT64_MAX / FRAME_RANGE_PARTS)};
    digests->count = take_some(reader, FRAME_RANGE_PARTS, &digests->bytes);
    require(reader, digests->range > 0 && digests->count == FRAME_RANGE_PARTS);
}

bool frame_next_item(struct frame_reader *reader, struct frame_item *item)
{
    if (reader->next == reader->end)
        return false;
    item->kind = (enum frame_item_kind)take(reader, 1);
    switch (item->kind) {
    case FRAME_RELAY:
        take_record(reader, item);
        item->record.age = take_span(reader);
        break;
    case FRAME_PROFILE:
        take_profile(reader, item);
        break;
    case FRAME_FLOW:
        take_flow(reader, &item->flow);
        break;
    case FRAME_PART:
        take_part(reader, &item->part);
        break;
    case FRAME_ECHO:
    case FRAME_STATION:
        item->name = (uint32_t)take(reader, FRAME_NAME_SIZE);
        item->echo.count = (uint8_t)take(reader, item->kind == FRAME_ECHO);
        item->echo.wait = take_span(reader);
        break;
    case FRAME_SUMMARY:
        take_summary(reader, &item->summary);
        break;
    case FRAME_HAS:
    case FRAME_WANTS_RECORD:
    case FRAME_WANTS_PROFILE:
        item->name = (uint32_t)take(reader, FRAME_NAME_SIZE);
        break;
    case FRAME_LINE:
        take_line(reader, &item->line);
        break;
    case FRAME_PIECE:
        take_piece(reader, &item->piece);
        break;
    case FRAME_GAP:
        take_gap(reader, &item->gap);
        break;
    case FRAME_DIGESTS:
        take_digests(reader, &item->digests);
        break;
    default:
        return false;
    }
    return !reader->is_wrong;
}

bool frame_read(const uint8_t *bytes, size_t size, struct radio_frame *frame)
{
    struct frame_reader reader = {bytes, .end = bytes + size};
    *frame = (struct radio_frame){(unsigned)take(&reader, 1), .own.kind = FRAME_RELAY};
    if (frame->flags & FRAME_HAS_RECORD)
        take_record(&reader, &frame->own);
    frame->items = reader;
    for (struct frame_item item; frame_next_item(&reader, &item);)
        continue;
    return !reader.is_wrong;
}
