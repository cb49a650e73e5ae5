#include "daemon/evorond/sources/mavlink_frame.h"

#include <string.h>

#include "tests/support/mavlink_checksum.h"
#include "tests/support/random.h"
#include "tests/support/suite.h"

enum { POSITION_EXTRA = 104, SIGNATURE_SIZE = 13 };

struct wire {
    uint8_t bytes[4096];
    size_t size;
};

struct listener {
    struct mavlink_reader reader;
    int count;
    struct mavlink_frame last;
};

struct layout {
    int version;
    uint8_t flags, length;
    uint32_t id;
    uint8_t extra;
};

static const struct layout PLAIN = {2, 0, 28, MAVLINK_GLOBAL_POSITION_INT, POSITION_EXTRA};

static void put(struct wire *wire, const uint8_t *bytes, size_t size)
{
    memcpy(wire->bytes + wire->size, bytes, size);
    wire->size += size;
}

/* From system 7, component 1. Without a payload, its bytes count up from 1. */
static void put_frame(struct wire *wire, struct layout layout, const uint8_t *payload)
{
    size_t start = wire->size;
    uint8_t id[] = {(uint8_t)layout.id, (uint8_t)(layout.id >> 8), (uint8_t)(layout.id >> 16)};
    if (layout.version == 1)
        put(wire, (uint8_t[]){0xfe, layout.length, 9, 7, 1, id[0]}, 6);
    else
        put(wire, (uint8_t[]){0xfd, layout.length, layout.flags, 0, 9, 7, 1, id[0], id[1], id[2]},
            10);
    for (size_t i = 0; i < layout.length; i++)
        wire->bytes[wire->size++] = payload ? payload[i] : (uint8_t)(i + 1);
    uint16_t sum = mavlink_checksum(wire->bytes + start, wire->size - start, layout.extra);
    put(wire, (uint8_t[]){(uint8_t)sum, (uint8_t)(sum >> 8)}, 2);
    if (layout.flags & 1)
        put(wire, (uint8_t[SIGNATURE_SIZE]){1, 0xfd, 0xff, 0, 0, 0xfe, 9}, SIGNATURE_SIZE);
}

static void on_frame(void *context, const struct mavlink_frame *frame)
{
    struct listener *listener = context;
    listener->count++;
    listener->last = *frame;
}

static void hear(struct listener *listener, const struct wire *wire, size_t piece)
{
    for (size_t at = 0; at < wire->size; at += piece)
        mavlink_frame_read(&listener->reader, wire->bytes + at,
                           wire->size - at < piece ? wire->size - at : piece, on_frame, listener);
}

static const struct layout readable[] = {
    {1, 0, 28, 33, POSITION_EXTRA}, {2, 0, 28, 33, POSITION_EXTRA},  {2, 0, 1, 33, POSITION_EXTRA},
    {2, 1, 12, 33, POSITION_EXTRA}, {2, 0, 255, 33, POSITION_EXTRA},
};

START_TEST(frames_are_read_however_the_stream_is_cut)
{
    struct wire wire = {0};
    for (int i = 0; i < 12; i++)
        put_frame(&wire, readable[_i], NULL);
    for (size_t piece = 1; piece < 2 * wire.size; piece += 1 + piece / 8) {
        struct listener listener = {0};
        hear(&listener, &wire, piece);
        const struct mavlink_frame *last = &listener.last;
        ck_assert_int_eq(listener.count, 12);
        ck_assert(last->id == 33 && last->sender.system == 7 && last->sender.component == 1);
        ck_assert(last->sequence == 9 && last->is_version_1 == (readable[_i].version == 1));
        for (size_t i = 0; i < MAVLINK_PAYLOAD_SIZE; i++)
            ck_assert_uint_eq(last->payload[i], i < readable[_i].length ? i + 1 : 0);
    }
}
END_TEST

static const struct layout unreadable[] = {
    {2, 2, 28, 33, POSITION_EXTRA},
    {2, 0, 28, 33, POSITION_EXTRA + 1},
    {1, 0, 28, 33, POSITION_EXTRA + 1},
    {2, 0, 28, 0x10000 + 33, POSITION_EXTRA},
};

START_TEST(other_frames_are_passed_over)
{
    struct wire wire = {0};
    struct listener listener = {0};
    put_frame(&wire, unreadable[_i], NULL);
    put_frame(&wire, PLAIN, NULL);
    hear(&listener, &wire, 1);
    ck_assert_int_eq(listener.count, 1);
}
END_TEST

START_TEST(the_frame_after_a_broken_one_comes_at_once)
{
    struct wire good = {0};
    put_frame(&good, PLAIN, NULL);
    for (size_t bit = 0; bit < 8 * good.size; bit++) {
        struct wire flipped = good, cut = good;
        flipped.bytes[bit / 8] ^= (uint8_t)(1 << bit % 8);
        cut.size = bit / 8;
        put(&flipped, good.bytes, good.size);
        put(&cut, good.bytes, good.size);
        struct listener listener = {0};
        hear(&listener, &flipped, 1 + bit % 50);
        ck_assert_int_eq(listener.count, 1);
        hear(&listener, &cut, 1 + bit % 50);
        ck_assert_int_eq(listener.count, 2);
    }
}
END_TEST

START_TEST(noise_full_of_start_bytes_loses_no_frame)
{
    static const uint8_t LIKELY[] = {0xfd, 0xfe, 0, 0, 33, 0xff};
    struct random random = {1};
    struct listener listener = {0};
    for (int i = 0; i < 5000; i++) {
        struct wire wire = {.size = random_below(&random, 60)};
        for (size_t at = 0; at < wire.size; at++)
            wire.bytes[at] = random_chance(&random, 0.3) ? LIKELY[random_below(&random, 6)]
                                                         : (uint8_t)random_next(&random);
        put_frame(&wire, PLAIN, NULL);
        hear(&listener, &wire, 1 + random_below(&random, 120));
        if (listener.count != i + 1)
            ck_abort_msg("frame %d is lost", i);
    }
}
END_TEST

/* A log that is being fetched, byte by byte; and an unknown message, whole, and also signed. */
static const struct {
    uint32_t id;
    size_t piece;
    uint8_t flags;
} wrappers[] = {{110, 1, 0}, {385, 7, 0}, {50000, 4096, 0}, {50000, 4096, 1}};

START_TEST(a_frame_inside_another_is_only_data)
{
    struct wire inner = {0}, wire = {0};
    struct listener listener = {0};
    put_frame(&inner, PLAIN, NULL);
    put_frame(&wire, (struct layout){2, wrappers[_i].flags, 100, wrappers[_i].id, 84}, inner.bytes);
    put_frame(&wire, PLAIN, NULL);
    hear(&listener, &wire, wrappers[_i].piece);
    ck_assert_int_eq(listener.count, 1);
}
END_TEST

START_TEST(only_version_2_is_written_without_its_last_zeros)
{
    struct mavlink_frame frame = {_i == 1, 9, {7, 1}, MAVLINK_GLOBAL_POSITION_INT, {1, 2, 3}};
    struct wire written, expected = {0};
    written.size = mavlink_frame_write(&frame, written.bytes);
    put_frame(&expected, (struct layout){2 - _i, 0, _i == 1 ? 28 : 3, 33, POSITION_EXTRA},
              frame.payload);
    ck_assert_uint_eq(written.size, expected.size);
    ck_assert_mem_eq(written.bytes, expected.bytes, expected.size);
}
END_TEST

START_TEST(a_payload_of_zeros_keeps_its_first_byte)
{
    uint8_t bytes[MAVLINK_FRAME_SIZE];
    mavlink_frame_write(&(struct mavlink_frame){.id = MAVLINK_HEARTBEAT}, bytes);
    ck_assert_uint_eq(bytes[1], 1);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = SUITE_OF("mavlink frames", a_payload_of_zeros_keeps_its_first_byte,
                            the_frame_after_a_broken_one_comes_at_once,
                            noise_full_of_start_bytes_loses_no_frame);
    SUITE_ADD_ROWS(suite, frames_are_read_however_the_stream_is_cut, readable);
    SUITE_ADD_ROWS(suite, other_frames_are_passed_over, unreadable);
    SUITE_ADD_ROWS(suite, a_frame_inside_another_is_only_data, wrappers);
    suite_add_loop(suite, only_version_2_is_written_without_its_last_zeros, 2);
    return suite;
}
