/*
 * What a frame says, inside its envelope. Numbers are big-endian, and these are their sizes:
 *
 *     frame    flags:1 [record] item...
 *     record   tag:3 stamp:4 status and position:8 fix age:2 [condition:2]
 *
 *      1 relay          record age:2
 *      2 profile        generation:4 station:3 interval:v id settings
 *      3 flow           counter:v age:v setter is set:1 [speed:8 toward:8]
 *      4 part           serial:1 size:1 offset:1 bytes
 *      5 echo           station:3 count:1 wait:2
 *      6 summary        stations:1 members:1 flow:1 store:1
 *      7 has            tag:3
 *      8 wants record   tag:3
 *      9 wants profile  tag:3
 *     10 line           author:8 known:v filled:v print:2
 *     11 piece          author:8 number:v size:v offset:v age:v bytes
 *     12 gap            author:8 first:v last:v
 *     13 station        station:3 wait:2
 *     14 digests        range:v parts:8
 *
 * A `v` takes as many bytes as it needs. A reader stops at an item that it does not know, so a 0
 * is padding. docs/protocol.md describes each field.
 */
#ifndef EVORON_PROTO_RADIO_WIRE_FRAME_H
#define EVORON_PROTO_RADIO_WIRE_FRAME_H

#include "proto/gossip/wire/hash.h"
#include "proto/gossip/wire/packet.h"
#include "proto/radio/wire/limits.h"

enum {
    FRAME_MAX_ITEM_SIZE = 128, /* Of one that may go in parts: a profile or a flow. */
    FRAME_NAME_SIZE = 3,       /* Of a tag or a station. */
    FRAME_NAME_MASK = (1 << 8 * FRAME_NAME_SIZE) - 1,
};

enum frame_flag {
    /* In its turn, the further slots that the sender keeps. In a knock, its level of backoff. */
    FRAME_NUMBER = 7,
    FRAME_SEQUEL = 1 << 3,      /* It is in those further slots. */
    FRAME_KNOCK = 1 << 4,       /* It is in an open slot. */
    FRAME_FORMING = 1 << 5,     /* Every other slot is open. */
    FRAME_MISSES_SOME = 1 << 6, /* The sender knows of stations that it does not hear. */
    FRAME_HAS_RECORD = 1 << 7,
};

/* How the fields of a record are packed. */
enum {
    FRAME_COORDINATE_BITS = 30,
    FRAME_HAS_CONDITION_BIT = 60,
    FRAME_HAS_POSITION_BIT = 61,
    FRAME_STATUS_SHIFT = 62,
    FRAME_NO_CONDITION = 0xffff,
    FRAME_SPAN_BITS = 11, /* A time of two bytes is so many bits, shifted by the other five. */
};

enum frame_item_kind {
    FRAME_RELAY = 1,
    FRAME_PROFILE,
    FRAME_FLOW,
    FRAME_PART,
    FRAME_ECHO,
    FRAME_SUMMARY,
    FRAME_HAS,
    FRAME_WANTS_RECORD,
    FRAME_WANTS_PROFILE,
    FRAME_LINE,
    FRAME_PIECE,
    FRAME_GAP,
    FRAME_STATION,
    FRAME_DIGESTS,
};

/* So many make the digests of a range no longer than a line. */
enum { FRAME_RANGE_PARTS = 8 };

/* Some bytes of an item that is too long for one frame. */
struct frame_part {
    uint8_t serial, size, offset, length;
    const uint8_t *bytes;
};

/* The sender heard that station's frame, whose counter ended in `count`, so long ago. */
struct frame_echo {
    uint8_t count;
    uint32_t wait;
};

/* Digests, salted by the frame's counter. */
struct frame_summary {
    uint8_t stations, members, flow, store;
};

struct frame_item {
    enum frame_item_kind kind;
    uint32_t name; /* The tag or station, for an item that has one. */
    union {
        struct packet_record record; /* Without the handle and generation: the tag is for them. */
        struct profile profile;
        struct flow_order flow;
        struct frame_part part;
        struct frame_echo echo; /* For a station it has no count, and any sign of life will do. */
        struct frame_summary summary;
        struct store_line line;
        struct store_piece piece;
        struct store_gap gap;
        struct store_digests digests; /* Its salt is the frame's. */
    };
};

static inline uint32_t frame_tag(uint64_t handle, uint32_t generation)
{
    return (uint32_t)hash_mix(handle + generation) & FRAME_NAME_MASK;
}

struct frame_reader {
    const uint8_t *next, *end;
    bool is_wrong;
};

struct radio_frame {
    unsigned flags;
    struct frame_item own; /* The sender's record, if the flags say so. */
    struct frame_reader items;
};

/* Checks every field, those of the items too. The frame points into the bytes. */
bool frame_read(const uint8_t *bytes, size_t size, struct radio_frame *frame);

/* Returns false at the end, and at an item that is unknown or wrong. */
bool frame_next_item(struct frame_reader *reader, struct frame_item *item);

struct frame_writer {
    size_t size, limit;
    bool is_full; /* Something has not fitted. */
    uint8_t bytes[RADIO_MAX_FRAME_SIZE];
};

/* `own` may be NULL. The first byte is the flags, to which more may be added later. */
void frame_begin(struct frame_writer *writer, size_t limit, const struct frame_item *own);

/* Adds the whole item, or nothing if it does not fit. */
bool frame_add(struct frame_writer *writer, const struct frame_item *item);

/* Adds as much of a part or a piece as fits, and returns how many of its bytes that was. */
size_t frame_add_some(struct frame_writer *writer, const struct frame_item *item);

#endif
