#include <math.h>
#include <sodium.h>
#include <string.h>

#include "proto/gossip/hash.h"
#include "proto/gossip/packet.h"
#include "proto/gossip/seal.h"
#include "tests/support/suite.h"

enum {
    SWARM = 7
};

/* Version 1 and swarm 7; no flags, digest or position; handle 9, generation 0, stamp 1. */
#define HEADER "9b 01 07 00 00 01 09 00 01 00 00 c0"
#define HASHES "c40f 000000 000000 000000 000000 000000"
#define ADDRESS "c406 0a000001 1e56"

static enum packet_verdict read_hex(const char *hex, struct packet *packet, const char **field)
{
    uint8_t data[GOSSIP_MAX_PACKET_SIZE];
    size_t size;
    ck_assert_int_eq(sodium_hex2bin(data, sizeof data, hex, strlen(hex), " ", &size, NULL), 0);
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

START_TEST(skips_what_a_later_version_adds)
{
    struct packet packet;
    const char *field;
    const char *hex =
        "9c 01 07 cd8000 00 01 09 00 01 00 00 94 05 06 00 a17a 81 01 02"
        "93 63 c3 90"
        "97 01 00 a161" ADDRESS "c412 000001 000002 000003 000004 000005 000006 0a c2";
    ck_assert_int_eq(read_hex(hex, &packet, &field), PACKET_VALID);
    ck_assert_int_eq(packet.header.sender.north, 6);
    ck_assert_uint_eq(packet.item_count, 1);
    ck_assert_str_eq(packet.items[0].profile.id, "a");
    ck_assert_uint_eq(packet.items[0].profile.hashes[GOSSIP_SETTING_ORIGIN], 5);
}
END_TEST

static const struct record largest_record = {
    .handle = UINT64_MAX,
    .generation = UINT32_MAX,
    .stamp = UINT32_MAX,
    .age = UINT32_MAX,
    .has_position = true,
    .east = -300000000,
    .north = 400000000,
    .position_age = UINT32_MAX,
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
    memset(profile.id, 'x', GOSSIP_MAX_ID_LENGTH);
    begin_largest(&writer);
    ck_assert(packet_add_profile(&writer, &profile));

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
}
END_TEST

START_TEST(reads_what_it_wrote)
{
    const struct packet_header header = {1, SWARM, PACKET_REPLY, 513, 12, largest_record};
    const struct profile profile = {
        .generation = 70000,
        .id = "Ægir",
        .address = {{0xfd, [15] = 1}, .port = 7766, .host_size = 16},
        .hashes = {1, 2, 3, 4, 0xffffff},
        .interval = 10,
    };
    const struct flow_order flow = {3, "007", 250, true, 2, 359.5};
    const struct pull pull = {9, 100, 50, 78, 4, 2, {1, 2, 3, 4, 5, 6}};
    struct packet_writer writer;
    packet_begin(&writer, &header, sizeof writer.data);
    ck_assert(packet_add_profile(&writer, &profile) && packet_add_flow(&writer, &flow) &&
              packet_add_pull(&writer, &pull) && packet_add_record(&writer, &largest_record));

    struct packet packet;
    const char *field;
    ck_assert_int_eq(packet_read(writer.data, writer.size, SWARM, &packet, &field), PACKET_VALID);
    ck_assert_uint_eq(packet.item_count, 4);
    ck_assert_uint_eq(packet.items[0].profile.handle, hash_text("Ægir"));

    struct packet_writer again;
    packet_begin(&again, &packet.header, sizeof again.data);
    packet_add_profile(&again, &packet.items[0].profile);
    packet_add_flow(&again, &packet.items[1].flow);
    packet_add_pull(&again, &packet.items[2].pull);
    packet_add_record(&again, &packet.items[3].record);
    ck_assert_uint_eq(again.size, writer.size);
    ck_assert_mem_eq(again.data, writer.data, writer.size);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite =
        SUITE_OF("packet", tells_other_swarms_and_versions_apart, skips_what_a_later_version_adds,
                 the_largest_of_each_item_fits_200_bytes_sealed, reads_what_it_wrote);
    SUITE_ADD_ROWS(suite, names_the_wrong_field, malformed);
    return suite;
}
