#include <math.h>
#include <stdio.h>
#include <string.h>

#include "proto/gossip/wire/seal.h"
#include "tests/proto/gossip/probe.h"
#include "tests/support/suite.h"

enum { SWARM = 7 };

/* Version 1 and swarm 7; no flags, digest or position; handle 9, generation 0, stamp 1. */
#define HEADER "9b 01 07 00 00 01 09 00 01 00 00 c0"
#define HASHES "c40f 000000 000000 000000 000000 000000"
#define ADDRESS "c406 0a000001 1e56"

static enum packet_outcome read_hex(const char *hex, struct packet *packet, const char **field)
{
    uint8_t data[GOSSIP_MAX_PACKET_SIZE];
    size_t size = probe_from_hex(hex, data);
    return packet_read(data, size, SWARM, packet, field);
}

static const struct {
    const char *hex, *field;
} malformed[] = {
    {"", "header"},
    {"c1", "header"},
    {"01", "header"},
    {"dd ffffffff", "header"},
    {"9b 01 07 00 00", "header"},
    {"9191919191919191919191919191919191919191919191919191919191919191919191 00", "header"},
    {"90", "version"},
    {"92 00 07", "version"},
    {"92 01 a0", "swarm"},
    {"9b 01 07 ff 00 01 09 00 01 00 00 c0", "flags"},
    {"9b 01 07 00 ce00010000 01 09 00 01 00 00 c0", "digest"},
    {"9b 01 07 00 00 cd2711 09 00 01 00 00 c0", "members"},
    {"9b 01 07 00 00 01 c0 00 01 00 00 c0", "handle"},
    {"9b 01 07 00 00 01 09 cf0000000100000000 01 00 00 c0", "generation"},
    {"9b 01 07 00 00 01 09 00 00 00 00 c0", "stamp"},
    {"9b 01 07 00 00 01 09 00 01 ff 00 c0", "age"},
    {"9b 01 07 00 00 01 09 00 01 00 01 c0", "status"},
    {"9b 01 07 00 00 01 09 00 01 00 03 c0", "status"},
    {"9a 01 07 00 00 01 09 00 01 00 00", "position"},
    {"9b 01 07 00 00 01 09 00 01 00 00 93 cb7ff8000000000000 00 00", "east"},
    {"9b 01 07 00 00 01 09 00 01 00 00 93 00 d38000000000000000 00", "north"},
    {"9b 01 07 00 00 01 09 00 01 00 00 93 d280000000 d280000000 00", "position"},
    {"9b 01 07 00 00 01 09 00 01 00 00 93 ce17d78400 ce17d78400 00", "position"},
    {"9b 01 07 00 00 01 09 00 01 00 00 92 00 00", "position age"},
    {HEADER "00", "item"},
    {HEADER "92 00", "item"},
    {HEADER "92 00 df ffffffff", "item"},
    {HEADER "90", "kind"},
    {"9d 01 07 00 00 01 09 00 01 00 00 c0 01 93 d280000000 00 00", "position"},
    {HEADER "92 07 00", "hint"},
    {HEADER "95 08 00 00 c400 c401 00", "lines"},
    {HEADER "95 08 00 00 c401 01 c400", "ranges"},
    {HEADER "95 08 00 00 c408 0000000000000000 c400", "ranges"},
    {HEADER "94 0b 00 00 c402 0000", "parts"},
    {HEADER "94 0b 00 01 c403 000000", "parts"},
    {HEADER "94 0b 00 cf8000000000000000 c402 0000", "parts"},
    {HEADER "97 09 01 00 00 01 00 c401 00", "number"},
    {HEADER "97 09 01 01 cf0001000000000000 01 00 c401 00", "age"},
    {HEADER "97 09 01 01 00 cd2001 00 c401 00", "size"},
    {HEADER "97 09 01 01 00 01 01 c401 00", "bytes"},
    {HEADER "97 09 01 01 00 01 00 c400", "bytes"},
    {HEADER "94 0a 01 00 01", "first"},
    {HEADER "94 0a 01 02 01", "first"},
    {HEADER "96 01 00 a0" ADDRESS HASHES "0a", "id"},
    {HEADER "96 01 00 a2 611b" ADDRESS HASHES "0a", "id"},
    {HEADER "96 01 00 a2 6100" ADDRESS HASHES "0a", "id"},
    {HEADER "96 01 00 a1 ff" ADDRESS HASHES "0a", "id"},
    {HEADER "96 01 00 a1 61 c0" HASHES "0a", "address"},
    {HEADER "96 01 00 a1 61 c406 0a000001 0000" HASHES "0a", "address"},
    {HEADER "96 01 00 a1 61 c403 0a1e56" HASHES "0a", "address"},
    {HEADER "96 01 00 a1 61" ADDRESS "c400 0a", "settings"},
    {HEADER "95 02 00 a161 00 c0", "counter"},
    {HEADER "95 02 cfffffffffffffffff a161 00 c0", "counter"},
    {HEADER "95 02 01 00 00 c0", "setter"},
    {HEADER "95 02 01 a161 00 92 cb7ff8000000000000 00", "speed"},
    {HEADER "95 02 01 a161 00 92 cb7ff0000000000000 00", "speed"},
    {HEADER "95 02 01 a161 00 92 ff 00", "speed"},
    {HEADER "95 02 01 a161 00 92 01 ca7fc00000", "toward"},
    {HEADER "95 02 01 a161 00 92 01 caff800000", "toward"},
    {HEADER "95 02 01 a161 00 92 01 cd0168", "toward"},
    {HEADER "97 03 00 00 00 01 00 c402 0000", "entries"},
    {HEADER "92 04 c402 0000", "wards"},
    {HEADER "92 04" HASHES, "wards"},
    {HEADER "93 05 09 00", "proof"},
    {HEADER "95 06 ff 00 00 00", "clock"},
    {HEADER "95 06 00 cd0100 00 00", "count"},
    {HEADER "94 06 00 00 00", "limit"},
};

START_TEST(names_the_wrong_field)
{
    struct packet packet;
    const char *field;
    ck_assert_int_eq(read_hex(malformed[_i].hex, &packet, &field), PACKET_MALFORMED);
    ck_assert_str_eq(field, malformed[_i].field);
}
END_TEST

START_TEST(tells_other_swarms_and_versions_apart)
{
    struct packet packet;
    const char *field;
    ck_assert_int_eq(read_hex(HEADER, &packet, &field), PACKET_VALID);
    ck_assert_int_eq(read_hex("92 01 08", &packet, &field), PACKET_FOREIGN);
    ck_assert_int_eq(read_hex("93 02 07 80 c1c1", &packet, &field), PACKET_NEWER);
    ck_assert_uint_eq(packet.header.version, 2);
}
END_TEST

/* Every item is there, and each of its numbers is small enough to take one byte. */
static const char every_number[] = "9b 01 07 00 00 01 09 00 01 00 00 93 00 00 00"
                                   "97 00 08 00 01 00 00 93 00 00 00"
                                   "95 02 01 a161 00 92 01 00"
                                   "97 03 00 00 00 01 00 c400"
                                   "96 01 00 a161 c406 c0c0c0c0c0c0 c40f"
                                   "ffffffffffffffffffffffffffffff 0a";

static const char *const not_finite[] = {"ca7fc00000", "ca7f800000", "cb7ff8000000000000",
                                         "cb7ff0000000000000", "cbfff0000000000000"};

START_TEST(no_number_may_be_nan_or_infinite)
{
    struct packet packet;
    const char *field;
    ck_assert_int_eq(read_hex(every_number, &packet, &field), PACKET_VALID);
    size_t tried = 0;
    for (const char *at = every_number; (at = strstr(at, " 0")); at++, tried++) {
        char hex[512];
        snprintf(hex, sizeof hex, "%.*s%s%s", (int)(at - every_number), every_number,
                 not_finite[_i], at + 3);
        ck_assert_int_eq(read_hex(hex, &packet, &field), PACKET_MALFORMED);
    }
    ck_assert_uint_eq(tried, 36);
}
END_TEST

static const struct packet_record largest_record = {
    .handle = UINT64_MAX,
    .generation = UINT32_MAX,
    .stamp = UINT32_MAX,
    .age = UINT32_MAX,
    .has_position = true,
    .east = -300000000,
    .north = 400000000,
    .position_age = UINT32_MAX,
    .has_condition = true,
    .condition = {GOSSIP_SERVICE_LOW, true, GOSSIP_FULL_CHARGE},
};

static void begin_largest(struct packet_writer *writer)
{
    struct packet_header header = {1,          UINT32_MAX,          127,
                                   UINT16_MAX, GOSSIP_MAX_VEHICLES, largest_record};
    header.sender.age = UINT16_MAX;
    packet_begin(writer, &header, GOSSIP_MIN_PACKET_SIZE - SEAL_OVERHEAD);
}

START_TEST(the_largest_of_each_item_fits_200_bytes_sealed)
{
    struct packet_writer writer;
    struct profile profile = {.generation = UINT32_MAX, .interval = UINT16_MAX};
    profile.address = (struct gossip_address){.port = 1, .host_size = 16};
    profile.hashes = (struct settings_hashes){{[GOSSIP_SETTING_ROUTES] = 1}, .is_full = true};
    memset(profile.id, 'x', GOSSIP_MAX_ID_LENGTH);
    begin_largest(&writer);
    ck_assert(packet_add_profile(&writer, &profile));
    struct packet packet;
    const char *field;
    ck_assert(packet_read(writer.data, writer.size, UINT32_MAX, &packet, &field) == PACKET_VALID);
    ck_assert_str_eq(packet.items[0].profile.id, profile.id);

    size_t size = writer.size;
    ck_assert(!packet_add_record(&writer, &largest_record));
    ck_assert_uint_eq(writer.size, size);
    begin_largest(&writer);
    ck_assert(packet_add_record(&writer, &largest_record));

    struct flow_order flow = {PACKET_MAX_FLOW_COUNTER, "", UINT32_MAX, true, M_PI, M_PI};
    memset(flow.setter, 'x', GOSSIP_MAX_ID_LENGTH);
    begin_largest(&writer);
    ck_assert(packet_add_flow(&writer, &flow));

    begin_largest(&writer);
    size = writer.size;
    struct pull pull = {UINT16_MAX, UINT64_MAX, UINT64_MAX, UINT32_MAX, UINT32_MAX, .count = 0};
    ck_assert(packet_add_pull(&writer, &pull));
    ck_assert_uint_eq(writer.size - size, PULL_MAX_FIXED_SIZE);

    begin_largest(&writer);
    ck_assert(
        packet_add_store_pull(&writer, &(struct store_pull){UINT16_MAX, .split = UINT64_MAX}));
    /* Sixteen lines take one byte more for their length. */
    ck_assert_uint_eq(writer.size - size + 1, STORE_PULL_MAX_FIXED_SIZE);

    begin_largest(&writer);
    static const uint8_t parts[256];
    writer.limit += sizeof parts;
    ck_assert(packet_add_digests(
        &writer, &(struct store_digests){UINT16_MAX, UINT64_MAX >> 8, sizeof parts, parts}));
    ck_assert_uint_eq(writer.size - size - sizeof parts, STORE_DIGESTS_MAX_FIXED_SIZE);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = SUITE_OF("packet", tells_other_swarms_and_versions_apart,
                            the_largest_of_each_item_fits_200_bytes_sealed);
    SUITE_ADD_ROWS(suite, names_the_wrong_field, malformed);
    SUITE_ADD_ROWS(suite, no_number_may_be_nan_or_infinite, not_finite);
    return suite;
}
