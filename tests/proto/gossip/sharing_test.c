/* One vehicle's store and conditions, beside released daemons and at their limits. */
#include "proto/gossip/warning.h"
#include "proto/gossip/wire/hash.h"
#include "tests/proto/gossip/peers.h"
#include "tests/support/allocation.h"
#include "tests/support/suite.h"

enum { RELAY = 1, SUBJECT = 2 };

static void relay(struct gossip *gossip, struct packet_record record, int64_t now)
{
    struct packet_writer writer = packet_from(RELAY, now);
    packet_add_record(&writer, &record);
    deliver(gossip, &writer, RELAY, now);
}

static struct packet_record out_of_service(int64_t time)
{
    struct packet_record record = record_of(SUBJECT, time);
    record.has_condition = true;
    record.condition = (struct gossip_condition){GOSSIP_SERVICE_OUT, true, 5000};
    return record;
}

/* As a released daemon relays that. */
static struct packet_record stripped(int64_t time)
{
    struct packet_record record = record_of(SUBJECT, time);
    record.has_position = false;
    return record;
}

START_TEST(a_released_relay_takes_nothing_away)
{
    struct gossip *gossip = among(2, probe_settings());
    const struct gossip_peer *peer = gossip_peer(gossip, "2");
    ck_assert(!peer->has_store);
    relay(gossip, out_of_service(100), 100);
    relay(gossip, stripped(200), 200);
    ck_assert(peer->has_store && peer->has_position && peer->position.east == 100);
    ck_assert(peer->condition.service == GOSSIP_SERVICE_OUT && peer->condition.charge == 5000);

    relay(gossip, out_of_service(200), 210);
    ck_assert_int_eq(peer->position.east, 200);
    relay(gossip, record_of(SUBJECT, 300), 300);
    ck_assert(peer->condition.service == GOSSIP_SERVICE_IN && peer->condition.charge == 5000);
    gossip_destroy(gossip);
}
END_TEST

/* Returns whether the step reported the subject. */
static bool reports_subject(struct gossip *gossip, int64_t now)
{
    struct gossip_update update;
    gossip_step(gossip, now, &update);
    bool found = false;
    for (size_t i = 0; i < update.change_count; i++)
        found |= update.changes[i].peer == gossip_peer(gossip, "2");
    return found;
}

START_TEST(a_description_is_awaited_and_then_reported)
{
    struct gossip *gossip = among(2, probe_settings());
    const struct gossip_peer *peer = gossip_peer(gossip, "2");
    struct profile profile = profile_of(SUBJECT);
    profile.generation = 1;
    profile.address = peer->address;
    profile.hashes.of[GOSSIP_SETTING_CRUISE_SPEED] = gossip_hash("described", 9);
    ck_assert(reports_subject(gossip, 0) && !peer->is_described);
    struct packet_writer writer = packet_from(RELAY, 1);
    packet_add_profile(&writer, &profile);
    deliver(gossip, &writer, RELAY, 1);
    ck_assert(reports_subject(gossip, 1) && peer->is_described);

    uint64_t author = hash_mix(profile.handle + 1) & ~UINT64_C(1);
    for (uint16_t offset = 0; offset < 2; offset++) {
        ck_assert_ptr_null(gossip_description(gossip, peer));
        writer = packet_from(RELAY, 2);
        packet_add_piece(&writer, &(struct store_piece){author, 1, 0, 2, offset, 1,
                                                        (const uint8_t *)"ab" + offset});
        deliver(gossip, &writer, RELAY, 2);
        ck_assert(reports_subject(gossip, 2) == (offset == 1));
    }
    ck_assert_mem_eq(gossip_description(gossip, peer)->bytes, "ab", 2);
    gossip_destroy(gossip);
}
END_TEST

START_TEST(a_clearance_that_a_released_daemon_relays_still_compares)
{
    struct settings_hashes own = {{[GOSSIP_SETTING_AREA] = 4, [GOSSIP_SETTING_CLEARANCE] = 9},
                                  .is_full = true};
    struct settings_hashes without = {{[GOSSIP_SETTING_AREA] = 4}, .is_full = true};
    uint8_t bytes[SETTINGS_HASHES_MAX_SIZE];
    settings_hashes_write(&own, false, bytes);
    for (size_t count = 5; count <= 6; count++) {
        struct settings_hashes relayed;
        ck_assert(settings_hashes_read(bytes, count * SETTINGS_HASH_SIZE, &relayed));
        ck_assert_uint_eq(settings_hashes_compare(&own, &relayed), 0);
        ck_assert_uint_eq(settings_hashes_compare(&without, &relayed), 1U << GOSSIP_SETTING_AREA);
    }
}
END_TEST

START_TEST(a_full_store_refuses_and_warns)
{
    static const uint8_t bytes[STORE_MAX_ENTRY_SIZE];
    struct gossip *gossip = among(1, probe_settings());
    uint32_t number = 1;
    while (gossip_put_entry(gossip, 1, number, bytes, sizeof bytes, 0) == STORE_TAKEN)
        ck_assert_uint_le(number++, STORE_MAX_BYTES / sizeof bytes);
    struct packet_writer writer = packet_from(RELAY, 1);
    packet_add_piece(&writer, &(struct store_piece){1, number, 0, sizeof bytes, 0, 1, bytes});
    deliver(gossip, &writer, RELAY, 1);
    size_t cursor = 0;
    struct gossip_warning warning;
    ck_assert(gossip_next_warning(gossip, 1, &cursor, &warning));
    ck_assert_int_eq(warning.kind, GOSSIP_WARNING_STORE_FULL);
    gossip_forget_entries(gossip, (struct store_gap){1, 1, 1});
    ck_assert_int_eq(gossip_put_entry(gossip, 1, number, bytes, sizeof bytes, 0), STORE_TAKEN);
    gossip_destroy(gossip);
}
END_TEST

START_TEST(an_entry_that_finds_no_memory_leaves_no_trace)
{
    for (unsigned passing = 0;; passing++) {
        struct store store = {0};
        allocation_fail_after(passing);
        enum store_outcome outcome = store_put(&store, 1, 1, "x", 1, 0);
        bool has_failed = allocation_restore();
        ck_assert_int_eq(outcome, has_failed ? STORE_NO_MEMORY : STORE_TAKEN);
        ck_assert((store.digest == 0) == has_failed);
        outcome = store_put(&store, 1, 1, "x", 1, 0);
        ck_assert_int_eq(outcome, has_failed ? STORE_TAKEN : STORE_IGNORED);
        store_free(&store);
        if (!has_failed)
            break;
    }
}
END_TEST

Suite *test_suite(void)
{
    return SUITE_OF("sharing", a_released_relay_takes_nothing_away,
                    a_description_is_awaited_and_then_reported,
                    a_clearance_that_a_released_daemon_relays_still_compares,
                    a_full_store_refuses_and_warns, an_entry_that_finds_no_memory_leaves_no_trace);
}
