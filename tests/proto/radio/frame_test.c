/*
 * The frames, byte for byte. Vehicles in the field speak them, so none of these may ever change.
 * They were made by docs/protocol.md in Python, not by the code under test.
 */
#include "proto/radio/wire/envelope.h"
#include "proto/radio/wire/frame.h"
#include "proto/radio/wire/kiss.h"
#include "tests/proto/gossip/probe.h"
#include "tests/support/suite.h"

#define SWARM UINT32_C(0x974cbad7)
#define COUNTER UINT64_C(0xa0a1a2a3a4a5a6a7)
#define AUTHOR UINT64_C(0x0123456789abcdef)

enum { ALPHA_TAG = 0xe50975, BRAVO_TAG = 0xde5ec1, STATION = 0xa0a1a2 };

#define POSITION "80e50975000003e8300075ad3ffec68600fa937b"
/* Under the key 00 01 ... 1f, and without one. */
#define SEALED \
    "a0a1a2a3a4a5a6a779a5502a71841148df3f04c1a540052976fd2976855a5f3a0ee675615947e0440029f249"
#define PLAIN "a0a1a2a3a4a5a6a780e50975000003e8300075ad3ffec68600fa937b882ceabc"

static const struct {
    const char *hex;
    struct frame_item item;
} items[] = {
    {"01de5ec1000007d090000000000000000000ffff3446",
     {FRAME_RELAY, BRAVO_TAG, .record = {.stamp = 2000, .age = 70001, RECORD_LEFT}}},
    {"0200000201a0a1a20a05627261766f12000001000002000003000004000005000006",
     {FRAME_PROFILE, STATION,
      .profile = {.generation = 513,
                  "bravo",
                  .hashes = {{1, 2, 3, 4, 5, 6}, .is_full = true},
                  .interval = 10}}},
    {"0303dc0b05627261766f013fe999999999999a4069100000000000",
     {FRAME_FLOW, .flow = {3, "bravo", 1500, true, 0.8, 200.5}}},
    {"04072825616263", {FRAME_PART, .part = {7, 40, 37, 3, (const uint8_t *)"abc"}}},
    {"05a0a1a2a7012c", {FRAME_ECHO, STATION, .echo = {0xa7, 300}}},
    {"0601020304", {FRAME_SUMMARY, .summary = {1, 2, 3, 4}}},
    {"07de5ec1", {FRAME_HAS, .name = BRAVO_TAG}},
    {"08de5ec1", {FRAME_WANTS_RECORD, .name = BRAVO_TAG}},
    {"09de5ec1", {FRAME_WANTS_PROFILE, .name = BRAVO_TAG}},
    {"0a0123456789abcdefac0205beef", {FRAME_LINE, .line = {AUTHOR, 300, 5, 0xbeef}}},
    {"0b0123456789abcdefad02030080b899296a6f62",
     {FRAME_PIECE, .piece = {AUTHOR, 301, 86400000, 3, 0, 3, (const uint8_t *)"job"}}},
    {"0c0123456789abcdef01c801", {FRAME_GAP, .gap = {AUTHOR, 1, 200}}},
    {"0da0a1a214e2", {FRAME_STATION, STATION, .echo.wait = 5000}},
    {"0ec8016162636465666768",
     {FRAME_DIGESTS, .digests = {0, 200, 8, (const uint8_t *)"abcdefgh"}}},
};

static void assert_bytes(const uint8_t *bytes, size_t size, const char *hex)
{
    uint8_t expected[GOSSIP_MAX_PACKET_SIZE];
    ck_assert_uint_eq(size, probe_from_hex(hex, expected));
    ck_assert_mem_eq(bytes, expected, size);
}

static void assert_written_as(const struct frame_item *item, const char *hex)
{
    struct frame_writer writer = {.limit = RADIO_MAX_FRAME_SIZE};
    if (item->kind == FRAME_PART || item->kind == FRAME_PIECE)
        frame_add_some(&writer, item);
    else
        frame_add(&writer, item);
    assert_bytes(writer.bytes, writer.size, hex);
}

START_TEST(each_item_is_written_and_read_as_pinned)
{
    assert_written_as(&items[_i].item, items[_i].hex);
    uint8_t bytes[1 + GOSSIP_MAX_PACKET_SIZE] = {0};
    size_t size = 1 + probe_from_hex(items[_i].hex, bytes + 1);
    struct radio_frame frame;
    struct frame_item item;
    ck_assert(frame_read(bytes, size, &frame) && frame_next_item(&frame.items, &item));
    assert_written_as(&item, items[_i].hex);
    ck_assert(!frame_next_item(&frame.items, &item));

    /* Only the bytes of a part or a piece may be cut short. */
    size_t shortest = size - (item.kind == FRAME_PART || item.kind == FRAME_PIECE ? 2 : 0);
    for (size_t cut = 2; cut < shortest; cut++)
        ck_assert(!frame_read(bytes, cut, &frame));
}

START_TEST(a_position_is_sealed_in_44_bytes)
{
    ck_assert_uint_eq(frame_tag(hash_text("alpha"), 70000), ALPHA_TAG);
    struct frame_item own = {FRAME_RELAY, ALPHA_TAG,
                             .record = {.stamp = 1000,
                                        .has_position = true,
                                        120500,
                                        -80250,
                                        250,
                                        true,
                                        {GOSSIP_SERVICE_IN, true, 7550}}};
    struct frame_writer writer;
    frame_begin(&writer, RADIO_MIN_FRAME_SIZE, &own);
    assert_bytes(writer.bytes, writer.size, POSITION);

    struct gossip_keyring keyring = {0};
    uint8_t envelope[RADIO_MIN_FRAME_SIZE];
    envelope_close(&keyring, SWARM, COUNTER, writer.bytes, writer.size, envelope);
    assert_bytes(envelope, writer.size + envelope_overhead(&keyring), PLAIN);
    for (size_t i = 0; i < GOSSIP_KEY_SIZE; i++)
        keyring.keys[0].bytes[i] = (uint8_t)i;
    keyring.count = 1;
    envelope_close(&keyring, SWARM, COUNTER, writer.bytes, writer.size, envelope);
    assert_bytes(envelope, 44, SEALED);

    struct radio_frame frame;
    ck_assert(frame_read(writer.bytes, writer.size, &frame));
    const struct packet_record *read = &frame.own.record;
    ck_assert(read->east == 120500 && read->north == -80250 && read->position_age == 250);
    ck_assert_uint_eq(read->condition.charge, 7550);
}

START_TEST(an_envelope_opens_only_whole_and_for_its_swarm)
{
    /* The second key fits. */
    struct gossip_keyring keyrings[] = {{.count = 0}, {.count = 2}};
    for (size_t i = 0; i < GOSSIP_KEY_SIZE; i++)
        keyrings[1].keys[1].bytes[i] = (uint8_t)i;
    for (size_t i = 0; i < 2; i++) {
        uint8_t bytes[GOSSIP_MAX_PACKET_SIZE];
        uint8_t frame[RADIO_MIN_FRAME_SIZE];
        size_t size = probe_from_hex(i == 0 ? PLAIN : SEALED, bytes);
        uint64_t counter;
        ck_assert(envelope_open(&keyrings[i], SWARM, bytes, size, &counter, frame));
        assert_bytes(frame, size - envelope_overhead(&keyrings[i]), POSITION);
        ck_assert(counter == COUNTER && envelope_station(counter) == STATION);
        ck_assert(!envelope_open(&keyrings[1 - i], SWARM, bytes, size, &counter, frame));
        ck_assert(!envelope_open(&keyrings[i], SWARM + 1, bytes, size, &counter, frame));
        for (size_t at = 0; at < size; at++) {
            ck_assert(!envelope_open(&keyrings[i], SWARM, bytes, at, &counter, frame));
            bytes[at] ^= 1;
            ck_assert(!envelope_open(&keyrings[i], SWARM, bytes, size, &counter, frame));
            bytes[at] ^= 1;
        }
    }
}

START_TEST(a_reader_stops_at_an_item_that_it_does_not_know)
{
    uint8_t bytes[GOSSIP_MAX_PACKET_SIZE];
    struct radio_frame frame;
    struct frame_item item;
    ck_assert(frame_read(bytes, probe_from_hex("00 07000001 63 07", bytes), &frame));
    ck_assert(frame_next_item(&frame.items, &item) && !frame_next_item(&frame.items, &item));
}

/* The first of each pair is right, and the second differs from it in one field. */
static const char *const limits[][2] = {
    /* A record's stamp, status and distance */
    {"80 e50975 00000001 0000000000000000 0000", "80 e50975 00000000 0000000000000000 0000"},
    {"80 e50975 00000001 8000000000000000 0000", "80 e50975 00000001 c000000000000000 0000"},
    {"80 e50975 00000001 200000001dcd6500 0000", "80 e50975 00000001 200000001fffffff 0000"},
    /* A flow's counter, setter, speed and direction */
    {"00 03 01 00 0161 00", "00 03 00 00 0161 00"},
    {"00 03 01 00 0161 00", "00 03 01 00 010a 00"},
    {"00 03 01 00 0161 01 3ff0000000000000 0000000000000000",
     "00 03 01 00 0161 01 7ff8000000000000 0000000000000000"},
    {"00 03 01 00 0161 01 3ff0000000000000 4076700000000000",
     "00 03 01 00 0161 01 3ff0000000000000 4076800000000000"},
    /* A part's size and offset */
    {"00 04 07 80 00 61", "00 04 07 81 00 61"},
    {"00 04 07 80 7f 61", "00 04 07 80 80 61"},
    /* A piece's number and size, a gap's ends, and a range */
    {"00 0b 0123456789abcdef 01 01 00 00 61", "00 0b 0123456789abcdef 00 01 00 00 61"},
    {"00 0b 0123456789abcdef 01 8040 00 00 61", "00 0b 0123456789abcdef 01 8140 00 00 61"},
    {"00 0c 0123456789abcdef 02 02", "00 0c 0123456789abcdef 02 01"},
    {"00 0e 01 6162636465666768", "00 0e 00 6162636465666768"},
};

START_TEST(one_field_beyond_its_limit_spoils_the_frame)
{
    uint8_t bytes[GOSSIP_MAX_PACKET_SIZE];
    struct radio_frame frame;
    ck_assert(frame_read(bytes, probe_from_hex(limits[_i][0], bytes), &frame));
    ck_assert(!frame_read(bytes, probe_from_hex(limits[_i][1], bytes), &frame));
}

START_TEST(kiss_escapes_and_finds_frames_after_noise)
{
    uint8_t stream[KISS_MAX_SIZE];
    assert_bytes(stream, kiss_encode((const uint8_t[]){1, 0xc0, 0xdb, 0xdc}, 4, stream),
                 "c0 00 01 dbdc dbdd dc c0");
    size_t size = probe_from_hex("c0 c0 00 01 dbdc dbdd dc c0 c0", stream);
    struct kiss_decoder decoder = {0};
    const uint8_t *frame = NULL;
    for (size_t i = 0; i < 5 * RADIO_MAX_FRAME_SIZE / 2; i++)
        ck_assert_uint_le(kiss_decode(&decoder, 'x', &frame), RADIO_MAX_FRAME_SIZE);
    kiss_decode(&decoder, 0xdb, &frame);
    kiss_decode(&decoder, stream[0], &frame);
    for (size_t i = 1; i < size; i++) {
        size_t length = kiss_decode(&decoder, stream[i], &frame);
        assert_bytes(frame, length, i == size - 2 ? "01 c0 db dc" : "");
    }
}

Suite *test_suite(void)
{
    Suite *suite = SUITE_OF("radio frame", a_position_is_sealed_in_44_bytes,
                            an_envelope_opens_only_whole_and_for_its_swarm,
                            a_reader_stops_at_an_item_that_it_does_not_know,
                            kiss_escapes_and_finds_frames_after_noise);
    SUITE_ADD_ROWS(suite, each_item_is_written_and_read_as_pinned, items);
    SUITE_ADD_ROWS(suite, one_field_beyond_its_limit_spoils_the_frame, limits);
    return suite;
}
