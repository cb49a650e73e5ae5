/*
 * A start byte proves nothing, since noise and payloads hold them too. So a length is believed only
 * with its checksum, and the search otherwise goes on at the next byte. It even goes on inside a
 * frame that is not complete, lest a false start hold up the good frames behind it. Signatures are
 * passed over as noise.
 */
#include "daemon/evorond/sources/mavlink_frame.h"

#include <assert.h>
#include <string.h>

enum {
    START_1 = 0xfe,
    START_2 = 0xfd,
    HEADER_SIZE_1 = 6,
    HEADER_SIZE_2 = 10,
    CHECKSUM_SIZE = 2,
    FLAG_SIGNED = 1, /* a frame with any other flag must be dropped */
};

static const struct message_info {
    enum mavlink_id id;
    uint8_t length;    /* without extensions */
    uint8_t crc_extra; /* the last byte that goes into the checksum */
} MESSAGES[] = {
    {MAVLINK_HEARTBEAT, 9, 50},
    {MAVLINK_SYS_STATUS, 31, 124},
    {MAVLINK_SYSTEM_TIME, 12, 137},
    {MAVLINK_GPS_RAW_INT, 30, 24},
    {MAVLINK_GLOBAL_POSITION_INT, 28, 104},
    {MAVLINK_COMMAND_LONG, 33, 152},
    {MAVLINK_BATTERY_STATUS, 36, 154},
    {MAVLINK_EKF_STATUS_REPORT, 22, 71},
    {MAVLINK_ESTIMATOR_STATUS, 42, 163},
};

/*
 * These carry files and other streams, which may hold frames with old positions:
 * FILE_TRANSFER_PROTOCOL, LOG_DATA, SERIAL_CONTROL, ENCAPSULATED_DATA, V2_EXTENSION and TUNNEL.
 */
static const uint32_t CARRIERS[] = {110, 120, 126, 131, 248, 385};

enum candidate_kind {
    CANDIDATE_NOISE,
    CANDIDATE_PARTIAL,
    CANDIDATE_PARTIAL_CARRIER,
    CANDIDATE_OTHER_MESSAGE,
    CANDIDATE_MESSAGE,
};

uint64_t mavlink_frame_number(const uint8_t *bytes, size_t size)
{
    uint64_t number = 0;
    while (size-- > 0)
        number = number << 8 | bytes[size];
    return number;
}

static const struct message_info *info_of(uint32_t id)
{
    for (size_t i = 0; i < sizeof MESSAGES / sizeof MESSAGES[0]; i++)
        if (MESSAGES[i].id == id)
            return &MESSAGES[i];
    return NULL;
}

static bool is_carrier(uint32_t id)
{
    for (size_t i = 0; i < sizeof CARRIERS / sizeof CARRIERS[0]; i++)
        if (CARRIERS[i] == id)
            return true;
    return false;
}

/* CRC-16/MCRF4XX. */
static uint16_t checksum_add(uint16_t checksum, uint8_t byte)
{
    uint8_t mixed = (uint8_t)(byte ^ checksum);
    mixed = (uint8_t)(mixed ^ mixed << 4);
    return (uint16_t)(checksum >> 8 ^ mixed << 8 ^ mixed << 3 ^ mixed >> 4);
}

static uint16_t checksum_before_extra(const uint8_t *frame, size_t size)
{
    uint16_t checksum = UINT16_MAX;
    for (size_t i = 1; i < size; i++)
        checksum = checksum_add(checksum, frame[i]);
    return checksum;
}

static bool has_some_extra(uint16_t checksum, uint64_t stated)
{
    for (unsigned extra = 0; extra <= UINT8_MAX; extra++)
        if (checksum_add(checksum, (uint8_t)extra) == stated)
            return true;
    return false;
}

static bool is_start(uint8_t byte)
{
    return byte == START_1 || byte == START_2;
}

static size_t header_size(const uint8_t *frame)
{
    return frame[0] == START_1 ? HEADER_SIZE_1 : HEADER_SIZE_2;
}

static size_t frame_size(const uint8_t *frame)
{
    return header_size(frame) + frame[1] + CHECKSUM_SIZE;
}

static uint32_t id_of(const uint8_t *frame)
{
    return frame[0] == START_1 ? frame[5] : (uint32_t)mavlink_frame_number(frame + 7, 3);
}

/*
 * An unknown message's extra byte is unknown too, which leaves 8 bits of its checksum to check. In
 * version 2 the flags add 7 more. In version 1, what follows it has to.
 */
static enum candidate_kind classify(const uint8_t *bytes, size_t available)
{
    if (!is_start(bytes[0]))
        return CANDIDATE_NOISE;
    if (available < header_size(bytes))
        return CANDIDATE_PARTIAL;
    bool is_version_2 = bytes[0] == START_2;
    if (is_version_2 && (bytes[2] & ~FLAG_SIGNED) != 0)
        return CANDIDATE_NOISE;
    size_t size = frame_size(bytes);
    if (available < size)
        return is_version_2 && is_carrier(id_of(bytes)) ? CANDIDATE_PARTIAL_CARRIER
                                                        : CANDIDATE_PARTIAL;

    uint16_t checksum = checksum_before_extra(bytes, size - CHECKSUM_SIZE);
    uint64_t stated = mavlink_frame_number(bytes + size - CHECKSUM_SIZE, CHECKSUM_SIZE);
    const struct message_info *info = info_of(id_of(bytes));
    if (info)
        return checksum_add(checksum, info->crc_extra) == stated ? CANDIDATE_MESSAGE
                                                                 : CANDIDATE_NOISE;
    bool ends_well =
        available == size || is_start(bytes[size]) || (is_version_2 && bytes[2] == FLAG_SIGNED);
    return ends_well && has_some_extra(checksum, stated) ? CANDIDATE_OTHER_MESSAGE
                                                         : CANDIDATE_NOISE;
}

static struct mavlink_frame decode(const uint8_t *bytes)
{
    const uint8_t *sequence = bytes + (bytes[0] == START_1 ? 2 : 4);
    struct mavlink_frame frame = {
        .is_version_1 = bytes[0] == START_1,
        .sequence = sequence[0],
        .sender = {.system = sequence[1], .component = sequence[2]},
        .id = (enum mavlink_id)id_of(bytes),
    };
    memcpy(frame.payload, bytes + header_size(bytes),
           bytes[1] < MAVLINK_PAYLOAD_SIZE ? bytes[1] : MAVLINK_PAYLOAD_SIZE);
    return frame;
}

/* Returns how many bytes are done with. */
static size_t scan(const uint8_t *bytes, size_t size, mavlink_frame_fn *on_frame, void *context)
{
    size_t first_partial = size;
    for (size_t at = 0; at < size;) {
        enum candidate_kind kind = classify(bytes + at, size - at);
        bool is_partial = kind == CANDIDATE_PARTIAL || kind == CANDIDATE_PARTIAL_CARRIER;
        if (is_partial && first_partial == size)
            first_partial = at;
        if (kind == CANDIDATE_PARTIAL_CARRIER)
            break;
        if (kind == CANDIDATE_MESSAGE) {
            struct mavlink_frame frame = decode(bytes + at);
            on_frame(context, &frame);
            first_partial = size;
        }
        at += is_partial || kind == CANDIDATE_NOISE ? 1 : frame_size(bytes + at);
    }
    return first_partial;
}

void mavlink_frame_read(struct mavlink_reader *reader, const uint8_t *bytes, size_t size,
                        mavlink_frame_fn *on_frame, void *context)
{
    while (size > 0) {
        size_t room = sizeof reader->bytes - reader->length;
        size_t taken = size < room ? size : room;
        memcpy(reader->bytes + reader->length, bytes, taken);
        reader->length += taken;
        bytes += taken;
        size -= taken;

        size_t done = scan(reader->bytes, reader->length, on_frame, context);
        reader->length -= done;
        memmove(reader->bytes, reader->bytes + done, reader->length);
        assert(reader->length < MAVLINK_FRAME_SIZE);
    }
}

size_t mavlink_frame_write(const struct mavlink_frame *frame, uint8_t bytes[MAVLINK_FRAME_SIZE])
{
    const struct message_info *info = info_of(frame->id);
    assert(info);
    uint8_t length = info->length;
    while (!frame->is_version_1 && length > 1 && frame->payload[length - 1] == 0)
        length--;

    memset(bytes, 0, HEADER_SIZE_2);
    bytes[0] = frame->is_version_1 ? START_1 : START_2;
    bytes[1] = length;
    uint8_t *sequence = bytes + (frame->is_version_1 ? 2 : 4);
    sequence[0] = frame->sequence;
    sequence[1] = frame->sender.system;
    sequence[2] = frame->sender.component;
    sequence[3] = (uint8_t)frame->id;
    memcpy(bytes + header_size(bytes), frame->payload, length);

    size_t size = header_size(bytes) + length;
    uint16_t checksum = checksum_add(checksum_before_extra(bytes, size), info->crc_extra);
    bytes[size] = (uint8_t)checksum;
    bytes[size + 1] = (uint8_t)(checksum >> 8);
    return size + CHECKSUM_SIZE;
}
