#include "proto/tree/stream.h"

#include <stdlib.h>
#include <string.h>

#include "proto/tree/message.h"

/* An idle stream keeps no more than this, so that one large message is not paid for for ever. */
enum { IDLE_CAPACITY = 4096 };

/* What a value's first bytes declare. */
struct header {
    size_t size;
    uint64_t body;   /* Bytes that follow. */
    uint64_t values; /* Values that follow. */
    bool is_container;
};

/* The formats 0xc4 to 0xdf. A length after the tag counts bytes, or else `values_each` values. */
enum {
    FIRST_FORMAT = 0xc4,
    LAST_FORMAT = 0xdf,
    UNUSED_TAG = 0xc1,
};
static const struct format {
    uint8_t length_size;
    uint8_t fixed_body;
    uint8_t values_each;
} formats[LAST_FORMAT - FIRST_FORMAT + 1] = {
    {1, 0, 0}, {2, 0, 0}, {4, 0, 0},                        /* bin */
    {1, 1, 0}, {2, 1, 0}, {4, 1, 0},                        /* ext */
    {0, 4, 0}, {0, 8, 0},                                   /* float */
    {0, 1, 0}, {0, 2, 0}, {0, 4, 0}, {0, 8, 0},             /* uint */
    {0, 1, 0}, {0, 2, 0}, {0, 4, 0}, {0, 8, 0},             /* int */
    {0, 2, 0}, {0, 3, 0}, {0, 5, 0}, {0, 9, 0}, {0, 17, 0}, /* fixext */
    {1, 0, 0}, {2, 0, 0}, {4, 0, 0},                        /* str */
    {2, 0, 1}, {4, 0, 1},                                   /* array */
    {2, 0, 2}, {4, 0, 2},                                   /* map */
};

static uint64_t read_big_endian(const unsigned char *bytes, size_t size)
{
    uint64_t value = 0;
    for (size_t i = 0; i < size; i++)
        value = value << 8 | bytes[i];
    return value;
}

/* Returns false if the header has not all arrived. */
static bool read_header(const unsigned char *bytes, size_t size, struct header *header)
{
    unsigned tag = bytes[0];
    *header = (struct header){.size = 1};
    if (tag >= 0x80 && tag < 0xa0) {
        header->is_container = true;
        header->values = (uint64_t)(tag & 0x0f) * (tag < 0x90 ? 2 : 1);
    } else if (tag >= 0xa0 && tag < 0xc0) {
        header->body = tag & 0x1f;
    } else if (tag >= FIRST_FORMAT && tag <= LAST_FORMAT) {
        const struct format *format = &formats[tag - FIRST_FORMAT];
        header->size += format->length_size;
        if (size < header->size)
            return false;
        uint64_t length = read_big_endian(bytes + 1, format->length_size);
        header->is_container = format->values_each > 0;
        header->values = length * format->values_each;
        header->body = header->is_container ? 0 : length + format->fixed_body;
    }
    return true;
}

static bool take_header(struct rpc_stream *stream, const struct header *header, struct error *error)
{
    /* Every value still owed takes at least a byte, so a vast count is refused on sight. */
    uint64_t owed = stream->owed - 1 + header->values;
    uint64_t scanned = (uint64_t)stream->scanned + header->size + header->body;
    if (scanned + owed > stream->limit)
        return error_set(error, ERROR_TOO_LARGE, "the message is larger than the limit of %zu MiB",
                         stream->limit >> 20);
    if (header->is_container) {
        if (stream->depth == RPC_MAX_DEPTH)
            return error_set(error, ERROR_TOO_LARGE,
                             "the message is nested deeper than the limit of %d", RPC_MAX_DEPTH);
        stream->owed_outside[stream->depth++] = stream->owed - 1;
    }
    stream->scanned = (size_t)scanned;
    stream->owed = owed;
    while (stream->depth > 0 && stream->owed_outside[stream->depth - 1] == owed)
        stream->depth--;
    return true;
}

/* Goes on measuring a message of which that many bytes have arrived. */
static bool measure(struct rpc_stream *stream, const unsigned char *message, size_t arrived,
                    struct error *error)
{
    while (stream->owed > 0 && stream->scanned < arrived) {
        const unsigned char *bytes = message + stream->scanned;
        struct header header;
        if (bytes[0] == UNUSED_TAG)
            return error_set(error, ERROR_BAD_REQUEST, "the message is not valid MessagePack");
        if (!read_header(bytes, arrived - stream->scanned, &header))
            break;
        if (!take_header(stream, &header, error))
            return false;
    }
    return true;
}

static bool is_whole(const struct rpc_stream *stream, size_t arrived)
{
    return stream->owed == 0 && stream->scanned <= arrived;
}

bool rpc_value_is_whole(const void *data, size_t size)
{
    struct rpc_stream stream;
    struct error error;
    rpc_stream_init(&stream, size);
    return measure(&stream, data, size, &error) && is_whole(&stream, size);
}

void rpc_stream_init(struct rpc_stream *stream, size_t limit)
{
    *stream = (struct rpc_stream){.limit = limit, .owed = 1};
}

void rpc_stream_free(struct rpc_stream *stream)
{
    free(stream->bytes.items);
    rpc_stream_init(stream, stream->limit);
}

bool rpc_stream_feed(struct rpc_stream *stream, const void *data, size_t size, struct error *error)
{
    if (size == 0)
        return true;
    if (stream->start > 0) {
        stream->bytes.count -= stream->start;
        memmove(stream->bytes.items, stream->bytes.items + stream->start, stream->bytes.count);
        stream->start = 0;
    }
    return ARRAY_APPEND(&stream->bytes, data, size) || error_no_memory(error);
}

bool rpc_stream_next(struct rpc_stream *stream, struct evoron_message **message,
                     struct error *error)
{
    *message = NULL;
    size_t arrived = stream->bytes.count - stream->start;
    if (arrived > 0 && !measure(stream, stream->bytes.items + stream->start, arrived, error))
        return false;
    if (!is_whole(stream, arrived))
        return true;

    *message = message_decode(stream->bytes.items + stream->start, stream->scanned, error);
    if (!*message)
        return false;
    stream->start += stream->scanned;
    stream->scanned = 0;
    stream->owed = 1;
    if (stream->start == stream->bytes.count && stream->bytes.capacity > IDLE_CAPACITY)
        rpc_stream_free(stream);
    return true;
}

bool rpc_stream_holds_bytes(const struct rpc_stream *stream)
{
    return stream->bytes.count > stream->start;
}

uint32_t rpc_stream_refused_msgid(const struct rpc_stream *stream)
{
    static const unsigned char request_start[] = {0x94, 0x00}; /* [0, ...] with four items */
    enum {
        UINT8_TAG = 0xcc,
        UINT64_TAG = 0xcf,
    };

    size_t size = stream->bytes.count - stream->start;
    if (size <= sizeof request_start)
        return 0;
    const unsigned char *bytes = stream->bytes.items + stream->start;
    if (memcmp(bytes, request_start, sizeof request_start) != 0)
        return 0;
    const unsigned char *msgid = bytes + sizeof request_start;
    if (msgid[0] < 0x80)
        return msgid[0];
    if (msgid[0] < UINT8_TAG || msgid[0] > UINT64_TAG)
        return 0;
    size_t width = formats[msgid[0] - FIRST_FORMAT].fixed_body;
    return size > sizeof request_start + width ? (uint32_t)read_big_endian(msgid + 1, width) : 0;
}
