/*
 * Version 1, byte for byte. Vehicles in the field speak it, so none of these may ever change. They
 * were made by docs/protocol.md with Python's msgpack, not by the code under test.
 */
#include "proto/gossip/store/reconcile.h"
#include "proto/gossip/wire/hash.h"
#include "proto/gossip/wire/seal.h"
#include "tests/proto/gossip/probe.h"
#include "tests/support/suite.h"

#define SWARM UINT32_C(0x974cbad7)
#define ALPHA UINT64_C(0xc5a1a9b7e5dec91b)
#define BRAVO UINT64_C(0x7c94c67533845b10)
#define FLOW UINT32_C(0x94fb9f57)

#define SETTINGS "c40f 000001 000002 000003 000004 000000"
#define ALPHA_HEADER                                              \
    "9b 01 ce974cbad7 01 cd1234 02 cfc5a1a9b7e5dec91b ce00011170" \
    "cd03e8 05 00 93 ce0001d6b4 d2fffec686 ccfa"
#define ALPHA_PROFILE "96 01 ce00011170 a5616c706861 c0" SETTINGS "0a"
#define BRAVO_PROFILE \
    "96 01 cd0201 a5627261766f c412 fd000000000000000000000000000002 1e56" SETTINGS "0a"
#define BRAVO_RECORD "97 00 cf7c94c67533845b10 cd0201 cd07d0 cd012c 00 c0"
#define SET_FLOW "95 02 03 a5627261766f cd05dc 92 cb3fe999999999999a cb4069100000000000"
#define PULL "97 03 09 00 cfffffffffffffffff 4e ce94fb9f57 c403 e51a00"
#define ERRAND "92 04 c403 7c94c6"
#define GREETING ALPHA_HEADER ALPHA_PROFILE BRAVO_PROFILE BRAVO_RECORD SET_FLOW PULL

#define CARRIED \
    "9b 01 ce974cbad7 20 00 00 cf7c94c67533845b10 cd0201 cd09c4 07 00 93 cd03e8 cd07d0 00"
#define FAREWELL "9b 01 ce974cbad7 00 cd1234 02 cfc5a1a9b7e5dec91b ce00011170 cd0bb8 00 02 c0"
/* Under the key 00 01 ... 1f. */
#define SEALED_FAREWELL                                                \
    "c1 a0a1a2a3a4a5a6a7a8a9aaabacadaeaf"                              \
    "ce0889aa27fc92a43976cb3d64082fc6076a9f751ed7b002fb5a807950d7917f" \
    "94fa0bf356ab58f4fc988905bf897254"

#define VERDICT "94 05 cf7c94c67533845b10 cd0201 cd1d4c"
#define ECHO "95 06 ce000111eb ccc8 cd04a3 cd0258"
#define PROFILE_WITH(settings) "96 01 ce00011170 a5616c706861 c0" settings "0a"
#define WITH_HOLD PROFILE_WITH("c412 000001 000002 000003 000004 000005 000006")
#define WITH_MARCH \
    PROFILE_WITH("c41e 000001 d2a4d9 000003 000004 000005 000006 000007 000008 000009 000002")

#define LOW_HEADER                                                                     \
    "9d01ce974cbad700cd123402cfc5a1a9b7e5dec91bce00011170cd03e90500c0cd182193ce0001d6" \
    "b4d2fffec686ccfa"
#define CHARGED_RECORD "9800cf7c94c67533845b10cd0201cd07d1cd012c0093010203cdc355"
#define WITH_CLEARANCE                                                                 \
    "9601ce00011170a5616c706861c0c42500000100000200000300000e000005000006000000000000" \
    "00000000000200000a00000b010a"
#define GAP "940acfc5a1a9b7e5dec91b0102"
#define WHOLE_PIECE "9709cfc5a1a9b7e5dec91b03cd05dc0300c4036a6f62"
#define FIRST_PIECE "9709cfc5a1a9b7e5dec91b04cd02bccd012c00c4027a6f"
#define SUMMARY "9307ceed69fb06cdc5a1"
#define STORE_PULL "95080900c4080000000000000001c410c5a1a9b7e5dec91b0000000300024c4b"
#define DIGESTS "940b0901c404d7d7d7fb"

/* The greeting with one more field in every array, a flag, a setting and an item that are new. */
#define LATER_GREETING                                                                 \
    "9c 01 ce974cbad7 cd8001 cd1234 02 cfc5a1a9b7e5dec91b ce00011170"                  \
    "cd03e8 05 00 94 ce0001d6b4 d2fffec686 ccfa cb4024000000000000 81a17a01"           \
    "93 63 c3 90"                                                                      \
    "97 01 ce00011170 a5616c706861 c0 c412 000001000002000003000004000000ffffff 0a c2" \
    "97 01 cd0201 a5627261766f c412 fd0000000000000000000000000000021e56" SETTINGS     \
    "0a 90 98 00 cf7c94c67533845b10 cd0201 cd07d0 cd012c 00 c0 d40100"                 \
    "96 02 03 a5627261766f cd05dc 93 cb3fe999999999999a cb4069100000000000 01 c0"      \
    "98 03 09 00 cfffffffffffffffff 4e ce94fb9f57 c403 e51a00 a0"

static void assert_bytes(const uint8_t *data, size_t size, const char *hex)
{
    uint8_t expected[GOSSIP_MAX_PACKET_SIZE];
    size_t expected_size = probe_from_hex(hex, expected);
    ck_assert_uint_eq(size, expected_size);
    ck_assert_mem_eq(data, expected, size);
}

static struct gossip_key golden_key(void)
{
    struct gossip_key key;
    for (size_t i = 0; i < GOSSIP_KEY_SIZE; i++)
        key.bytes[i] = (uint8_t)i;
    return key;
}

static void hear(struct gossip *gossip, const char *hex)
{
    uint8_t data[GOSSIP_MAX_PACKET_SIZE];
    size_t size = probe_from_hex(hex, data);
    ck_assert(gossip_receive(gossip, &probe_peer_address, data, size, 0));
    ck_assert_uint_eq(gossip_status(gossip).counters.packets_rejected, 0);
}

static struct gossip *charlie_after(const char *greeting)
{
    struct error error;
    struct gossip_settings settings = probe_settings();
    struct gossip *gossip = probe_create("charlie", &settings, &error);
    hear(gossip, greeting);
    return gossip;
}

START_TEST(writes_every_item)
{
    const struct packet_record alpha = {
        ALPHA, 70000, 1000, 5, RECORD_ALIVE, true, 120500, -80250, .position_age = 250};
    const struct gossip_address six = {{0xfd, [15] = 2}, .port = 7766, .host_size = 16};
    struct packet_writer writer;
    packet_begin(&writer, &(struct packet_header){1, SWARM, PACKET_WANT_ANSWER, 0x1234, 2, alpha},
                 sizeof writer.data);
    packet_add_profile(
        &writer, &(struct profile){ALPHA, 70000, "alpha", .hashes = {.of = {1, 2, 3, 4}}, 10});
    packet_add_profile(&writer,
                       &(struct profile){BRAVO, 513, "bravo", six, {.of = {1, 2, 3, 4}}, 10});
    packet_add_record(&writer, &(struct packet_record){BRAVO, 513, 2000, .age = 300});
    packet_add_flow(&writer, &(struct flow_order){3, "bravo", 1500, true, 0.8, 200.5});
    packet_add_pull(&writer, &(struct pull){9, 0, UINT64_MAX, 78, FLOW, 1, {0xe5, 0x1a, 0}});
    packet_add_errand(&writer, &(struct errand){1, {BRAVO}});
    assert_bytes(writer.data, writer.size, GREETING ERRAND);
}
END_TEST

START_TEST(writes_and_reads_the_additions)
{
    const struct packet_record alpha = {
        ALPHA, 70000, 1000, 5, RECORD_ALIVE, true, 120500, -80250, .position_age = 250};
    const struct profile profiles[] = {
        {ALPHA, 70000, "alpha", .hashes = {{1, 2, 3, 4, 5, 6}, true, false}, 10},
        {ALPHA, 70000, "alpha", .hashes = {{1, 2, 3, 4, 5, 6, 7, 8, 9}, true, false}, 10}};
    struct packet_writer writer;
    packet_begin(&writer, &(struct packet_header){1, SWARM, PACKET_WANT_ANSWER, 0x1234, 2, alpha},
                 sizeof writer.data);
    packet_add_profile(&writer, &profiles[0]);
    packet_add_profile(&writer, &profiles[1]);
    packet_add_verdict(&writer, &(struct verdict){BRAVO, 513, 7500});
    packet_add_echo(&writer, &(struct echo){70123, 200, 1187, 600});
    assert_bytes(writer.data, writer.size, ALPHA_HEADER WITH_HOLD WITH_MARCH VERDICT ECHO);

    struct packet packet;
    const char *field;
    ck_assert(packet_read(writer.data, writer.size, SWARM, &packet, &field) == PACKET_VALID);
    for (size_t i = 0; i < 2; i++)
        ck_assert_mem_eq(packet.items[i].profile.hashes.of, profiles[i].hashes.of,
                         sizeof profiles[i].hashes.of);
    const struct verdict *verdict = &packet.items[2].verdict;
    const struct echo *echo = &packet.items[3].echo;
    ck_assert(verdict->handle == BRAVO && verdict->generation == 513 && verdict->proof == 7500);
    ck_assert(echo->clock == 70123 && echo->count == 200);
    ck_assert(echo->longest == 1187 && echo->limit == 600);
}
END_TEST

START_TEST(seals)
{
    struct seal_nonce nonce;
    for (size_t i = 0; i < SEAL_NONCE_SIZE; i++)
        nonce.bytes[i] = (uint8_t)(0xa0 + i);
    uint8_t plain[GOSSIP_MAX_PACKET_SIZE];
    uint8_t sealed[GOSSIP_MAX_PACKET_SIZE];
    size_t size = probe_from_hex(FAREWELL, plain);
    struct gossip_key key = golden_key();
    seal_close(&key, &nonce, plain, size, sealed);
    assert_bytes(sealed, size + SEAL_OVERHEAD, SEALED_FAREWELL);
}
END_TEST

static const char *const greetings[] = {GREETING, LATER_GREETING};

START_TEST(understands_a_conversation)
{
    struct gossip *gossip = charlie_after(greetings[_i]);
    const struct gossip_peer *alpha = gossip_peer(gossip, "alpha");
    const struct gossip_peer *bravo = gossip_peer(gossip, "bravo");
    char address[GOSSIP_ADDRESS_TEXT_SIZE];
    ck_assert(alpha->has_position && !bravo->has_position);
    ck_assert_int_eq(alpha->position.east, 120500);
    ck_assert_int_eq(alpha->position.north, -80250);
    ck_assert_int_eq(alpha->position.time, -255);
    ck_assert_str_eq(gossip_address_format(&alpha->address, address), "192.0.2.1:7766");
    ck_assert_str_eq(gossip_address_format(&bravo->address, address), "[fd00::2]:7766");
    ck_assert_double_eq(gossip_flow(gossip)->speed, 0.8);
    ck_assert_double_eq(gossip_flow(gossip)->toward, 200.5);

    hear(gossip, CARRIED);
    ck_assert_int_eq(bravo->position.north, 2000);
    ck_assert_str_eq(gossip_address_format(&bravo->address, address), "[fd00::2]:7766");

    struct gossip_settings settings = probe_settings();
    settings.keyring = (struct gossip_keyring){{golden_key()}, 1};
    gossip_configure(gossip, &settings, 0);
    hear(gossip, SEALED_FAREWELL);
    ck_assert_ptr_null(gossip_peer(gossip, "alpha"));
    gossip_destroy(gossip);
}
END_TEST

START_TEST(writes_conditions_and_the_items_of_the_store)
{
    const struct packet_record alpha = {ALPHA,
                                        70000,
                                        1001,
                                        5,
                                        RECORD_ALIVE,
                                        true,
                                        120500,
                                        -80250,
                                        250,
                                        true,
                                        {GOSSIP_SERVICE_LOW, true, 1234}};
    const struct packet_record bravo = {BRAVO,
                                        513,
                                        2001,
                                        300,
                                        RECORD_ALIVE,
                                        true,
                                        1,
                                        2,
                                        3,
                                        true,
                                        {GOSSIP_SERVICE_IN, true, GOSSIP_FULL_CHARGE}};
    struct packet_writer writer;
    packet_begin(&writer, &(struct packet_header){1, SWARM, 0, 0x1234, 2, alpha},
                 sizeof writer.data);
    packet_add_record(&writer, &bravo);
    packet_add_profile(
        &writer,
        &(struct profile){ALPHA, 70000, "alpha",
                          .hashes = {{1, 2, 3, 4, 5, 6, 0, 0, 0, 10, 11}, true, true}, 10});
    packet_add_gap(&writer, &(struct store_gap){ALPHA, 1, 2});
    packet_add_piece(&writer,
                     &(struct store_piece){ALPHA, 3, 1500, 3, 0, 3, (const uint8_t *)"job"});
    assert_bytes(writer.data, writer.size,
                 LOW_HEADER CHARGED_RECORD WITH_CLEARANCE GAP WHOLE_PIECE);
}
END_TEST

START_TEST(understands_conditions_and_sums_up_the_store)
{
    struct gossip *gossip = charlie_after(GREETING);
    hear(gossip, LOW_HEADER CHARGED_RECORD GAP WHOLE_PIECE FIRST_PIECE SUMMARY STORE_PULL DIGESTS);
    const struct gossip_peer *alpha = gossip_peer(gossip, "alpha");
    ck_assert(alpha->has_position && alpha->position.east == 120500);
    ck_assert(alpha->condition.service == GOSSIP_SERVICE_LOW && alpha->condition.charge == 1234);
    ck_assert_uint_eq(gossip_peer(gossip, "bravo")->condition.charge, GOSSIP_FULL_CHARGE);
    const struct store *store = gossip_store(gossip);
    const struct store_entry *job = store_find(store, ALPHA)->entries.items;
    ck_assert(job->number == 3 && job->written_at == -1500);
    ck_assert_mem_eq(job->bytes, "job", 3);

    struct packet_writer writer = {.limit = sizeof writer.data};
    struct store_summary summary = store_summarise(store);
    struct store_pull pull = store_make_pull(store, &(struct store_search){0}, 100, 9);
    uint8_t parts[4];
    struct store_digests digests = store_digest_parts(store, STORE_ALL_AUTHORS, 4, 9, parts);
    packet_add_summary(&writer, &summary);
    packet_add_store_pull(&writer, &pull);
    packet_add_digests(&writer, &digests);
    assert_bytes(writer.data, writer.size, SUMMARY STORE_PULL DIGESTS);
    gossip_destroy(gossip);
}
END_TEST

/* Reads the first datagram of the next step that has all those flags. */
static void read_sent(struct gossip *gossip, uint32_t flags, struct packet *packet)
{
    struct gossip_update update;
    gossip_step(gossip, 0, &update);
    for (size_t i = 0; i < update.datagram_count; i++) {
        const char *field;
        const struct gossip_datagram *sent = &update.datagrams[i];
        ck_assert(packet_read(sent->data, sent->size, SWARM, packet, &field) == PACKET_VALID);
        if ((packet->header.flags & flags) == flags)
            return;
    }
    ck_abort_msg("no packet has the flags %u", flags);
}

/* Had either fingerprint in the pull been misread, the reply would name bravo or the flow. */
START_TEST(replies_with_the_digest_and_only_what_is_lacking)
{
    struct gossip *gossip = charlie_after(greetings[_i]);
    struct packet reply;
    read_sent(gossip, PACKET_REPLY, &reply);
    ck_assert_uint_eq(reply.item_count, 2);
    ck_assert_int_eq(reply.items[1].kind, ITEM_ECHO);
    ck_assert_str_eq(reply.items[0].profile.id, "charlie");

    const struct packet_record *charlie = &reply.header.sender;
    const uint64_t alpha_and_bravo = UINT64_C(0x3cb0836f97c36836);
    uint64_t sum = alpha_and_bravo + hash_mix(charlie->handle + charlie->generation);
    ck_assert_uint_eq(charlie->handle, UINT64_C(0x961717454a375942));
    ck_assert_uint_eq(reply.header.digest, (uint16_t)hash_mix(sum + FLOW + charlie->stamp));
    ck_assert_uint_eq(reply.header.members, 3);
    gossip_destroy(gossip);
}
END_TEST

START_TEST(runs_an_errand)
{
    struct gossip *gossip = charlie_after(GREETING ERRAND);
    struct packet carried;
    read_sent(gossip, PACKET_CARRIED, &carried);
    ck_assert_uint_eq(carried.header.sender.handle, ALPHA);
    ck_assert_int_eq(carried.header.sender.east, 120500);
    gossip_destroy(gossip);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = SUITE_OF("golden", writes_every_item, writes_and_reads_the_additions, seals,
                            runs_an_errand, writes_conditions_and_the_items_of_the_store,
                            understands_conditions_and_sums_up_the_store);
    SUITE_ADD_ROWS(suite, understands_a_conversation, greetings);
    SUITE_ADD_ROWS(suite, replies_with_the_digest_and_only_what_is_lacking, greetings);
    return suite;
}
