/* The state machine at the end of its room, of its memory, and of what a number can be. */
#include <math.h>
#include <stdio.h>

#include "proto/gossip/membership/member_table.h"
#include "proto/gossip/warning.h"
#include "proto/gossip/wire/hash.h"
#include "tests/proto/gossip/probe.h"
#include "tests/support/allocation.h"
#include "tests/support/suite.h"

static struct gossip *create(void)
{
    struct error error;
    struct gossip_settings settings = probe_settings();
    return probe_create("probe", &settings, &error);
}

/* A packet from the vehicle of that number, with its profile. */
static void begin_from(struct packet_writer *writer, int number, enum record_status status,
                       int64_t now)
{
    struct profile profile = {.interval = 10};
    snprintf(profile.id, sizeof profile.id, "%d", number);
    struct packet_header header = {
        PACKET_VERSION,
        (uint32_t)hash_text("evoron"),
        .sender = {hash_text(profile.id), 0, (uint32_t)now + 1, 0, status, true, .east = number},
    };
    packet_begin(writer, &header, sizeof writer->data);
    packet_add_profile(writer, &profile);
}

static bool hear_from(struct gossip *gossip, int number, enum record_status status, int64_t now)
{
    struct packet_writer writer;
    begin_from(&writer, number, status, now);
    return gossip_receive(gossip, &probe_peer_address, writer.data, writer.size, now);
}

static size_t count_changes(struct gossip *gossip, int64_t now)
{
    struct gossip_update update;
    gossip_step(gossip, now, &update);
    return update.change_count;
}

START_TEST(holds_10000_vehicles_and_refuses_the_next)
{
    struct gossip *gossip = create();
    struct gossip_warning warning;
    for (int number = 1; number < 10000; number++)
        hear_from(gossip, number, RECORD_ALIVE, 0);
    ck_assert_uint_eq(count_changes(gossip, 0), 9999);
    ck_assert_uint_eq(gossip_status(gossip).alive, 10000);
    ck_assert_int_eq(gossip_peer(gossip, "9999")->position.east, 9999);
    ck_assert(!gossip_next_warning(gossip, 0, &(size_t){0}, &warning));

    hear_from(gossip, 10000, RECORD_ALIVE, 1);
    ck_assert_uint_eq(count_changes(gossip, 1), 0);
    ck_assert_ptr_null(gossip_peer(gossip, "10000"));
    char text[GOSSIP_WARNING_TEXT_SIZE];
    ck_assert(gossip_next_warning(gossip, 1, &(size_t){0}, &warning));
    assert_contains(gossip_warning_format(&warning, text), "limit of 10,000 vehicles");

    hear_from(gossip, 1, RECORD_LEFT, 2);
    hear_from(gossip, 10000, RECORD_ALIVE, 2);
    ck_assert_ptr_nonnull(gossip_peer(gossip, "10000"));
    gossip_destroy(gossip);
}
END_TEST

START_TEST(forgets_the_dead_before_the_living_when_room_runs_out)
{
    struct gossip *gossip = create();
    hear_from(gossip, 0, RECORD_ALIVE, 0);
    for (int number = 1; number <= TABLE_MAX_ENTRIES + 500; number++) {
        hear_from(gossip, number, RECORD_ALIVE, 0);
        hear_from(gossip, number, RECORD_LEFT, 1);
        if (number % 100 == 0)
            count_changes(gossip, 1);
    }
    ck_assert(hear_from(gossip, -1, RECORD_ALIVE, 1));
    ck_assert_ptr_nonnull(gossip_peer(gossip, "0"));
    ck_assert_uint_eq(gossip_status(gossip).alive, 3);
    gossip_destroy(gossip);
}
END_TEST

static const char *const bad_ids[] = {
    "", "bell\a", "\xff", "12345678901234567890123456789012345678901234567890123456789012345"};

START_TEST(refuses_a_bad_id)
{
    struct error error;
    struct gossip_settings settings = probe_settings();
    ck_assert_ptr_null(probe_create(bad_ids[_i], &settings, &error));
    assert_contains(error.message, "1 to 64 bytes of UTF-8");
}
END_TEST

static const double not_finite[] = {NAN, INFINITY, -INFINITY};

/* Each of the flow's numbers in turn, after a good header and profile that must not count. */
START_TEST(a_flow_that_is_not_finite_changes_nothing)
{
    struct gossip *gossip = create();
    const struct flow_order orders[] = {{1, "1", 0, true, not_finite[_i], 0},
                                        {1, "1", 0, true, 1, not_finite[_i]}};
    for (size_t i = 0; i < 2; i++) {
        struct packet_writer writer;
        begin_from(&writer, 1, RECORD_ALIVE, 0);
        packet_add_flow(&writer, &orders[i]);
        gossip_receive(gossip, &probe_peer_address, writer.data, writer.size, 0);
    }
    ck_assert_uint_eq(gossip_status(gossip).counters.packets_malformed, 2);
    ck_assert_uint_eq(count_changes(gossip, 0), 0);
    gossip_destroy(gossip);
}
END_TEST

START_TEST(creation_and_seeds_report_a_lack_of_memory)
{
    struct error error;
    struct gossip_settings settings = probe_settings();
    allocation_fail_after(0);
    struct gossip *gossip = probe_create("probe", &settings, &error);
    ck_assert(allocation_restore() && !gossip);
    ck_assert_int_eq(error.code, ERROR_NO_MEMORY);

    gossip = create();
    const struct gossip_address other = {{192, 0, 2, 9}, .port = 1, .host_size = 4};
    ck_assert(gossip_set_seeds(gossip, &probe_peer_address, 1, &error));
    allocation_fail_after(0);
    bool replaced = gossip_set_seeds(gossip, &other, 1, &error);
    ck_assert(allocation_restore() && !replaced);
    struct gossip_update update;
    gossip_step(gossip, 0, &update);
    ck_assert_uint_eq(update.datagram_count, 1);
    ck_assert(gossip_address_equal(&update.datagrams[0].to, &probe_peer_address));
    gossip_destroy(gossip);
}
END_TEST

START_TEST(a_lack_of_memory_costs_no_more_than_a_lost_packet)
{
    enum {
        PEERS = 40, /* The table grows three times. */
    };
    bool failed = true;
    unsigned passing = 0;
    for (; failed; passing++) {
        struct gossip *gossip = create();
        size_t refusals = 0;
        allocation_fail_after(passing);
        for (int number = 0; number < PEERS; number++)
            refusals += !hear_from(gossip, number, RECORD_ALIVE, 0);
        failed = allocation_restore();
        ck_assert_uint_eq(refusals, failed);
        ck_assert_uint_eq(count_changes(gossip, 0), PEERS - refusals);

        for (int number = 0; number < PEERS; number++)
            ck_assert(hear_from(gossip, number, RECORD_ALIVE, 1));
        ck_assert_uint_eq(gossip_status(gossip).alive, PEERS + 1);
        gossip_destroy(gossip);
    }
    ck_assert_uint_gt(passing, PEERS);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = SUITE_OF("limits", holds_10000_vehicles_and_refuses_the_next,
                            forgets_the_dead_before_the_living_when_room_runs_out,
                            creation_and_seeds_report_a_lack_of_memory,
                            a_lack_of_memory_costs_no_more_than_a_lost_packet);
    SUITE_ADD_ROWS(suite, refuses_a_bad_id, bad_ids);
    SUITE_ADD_ROWS(suite, a_flow_that_is_not_finite_changes_nothing, not_finite);
    return suite;
}
