/* What one vehicle believes, of packets that a test writes for it one by one. */

#include "proto/gossip/links/size_limit.h"
#include "proto/gossip/state.h"
#include "proto/gossip/warning.h"
#include "proto/gossip/wire/hash.h"
#include "tests/proto/gossip/peers.h"
#include "tests/support/suite.h"

START_TEST(a_copy_from_another_address_redirects_nothing)
{
    struct gossip *gossip = among(1, probe_settings());
    struct packet_writer writer = packet_from(1, 100);
    deliver(gossip, &writer, 1, 100);
    deliver(gossip, &writer, 666, 101);
    ck_assert_uint_eq(gossip_peer(gossip, "1")->address.port, 1);

    writer = packet_from(1, 200);
    deliver(gossip, &writer, 2, 200);
    ck_assert_uint_eq(gossip_peer(gossip, "1")->address.port, 2);
    gossip_destroy(gossip);
}
END_TEST

START_TEST(a_relayed_failed_record_does_not_apply_to_a_live_member)
{
    struct gossip *gossip = among(2, probe_settings());
    struct packet_record failed = record_of(2, 500);
    failed.status = RECORD_FAILED;
    struct packet_writer writer = packet_from(1, 600);
    packet_add_record(&writer, &failed);
    deliver(gossip, &writer, 1, 600);
    ck_assert_int_eq(gossip_peer(gossip, "2")->position.east, 0);

    /* Nor has it used up its stamp. */
    hear_from(gossip, 2, 400);
    ck_assert_int_eq(gossip_peer(gossip, "2")->position.east, 400);
    gossip_destroy(gossip);
}
END_TEST

START_TEST(a_reply_that_waits_keeps_what_it_was_to_ask)
{
    static struct replies replies;
    struct outgoing out = {probe_peer_address, .flags = PACKET_REPLY | PACKET_WANT_PROFILE};
    replies_add(&replies, &out);
    out.flags = PACKET_REPLY;
    replies_add(&replies, &out);
    ck_assert(replies_take(&replies, true, &out));
    ck_assert_uint_eq(out.flags, PACKET_REPLY | PACKET_WANT_PROFILE);
    ck_assert(!replies_take(&replies, true, &out));
}
END_TEST

START_TEST(a_flow_grows_older_in_a_queue)
{
    struct gossip *gossip = among(1, probe_settings());
    struct packet_writer writer = packet_from(1, 500);
    packet_add_flow(&writer, &(struct flow_order){.counter = 1, .setter = "1", .is_set = true});
    deliver(gossip, &writer, 1, 1900);
    ck_assert_int_le(gossip_flow(gossip)->time, 510);
    ck_assert_int_ge(gossip_flow(gossip)->time, 490);
    gossip_destroy(gossip);
}
END_TEST

START_TEST(a_size_limit_that_a_peer_told_of_is_kept_but_not_told_back)
{
    struct size_limit size = size_limit_none();
    struct echo echo = {.limit = 300};
    size_limit_note_echo(&size, &echo, 0, 0);
    ck_assert_uint_eq(size_limit_at(&size, 1), 300);
    size_limit_write_echo(&size, 1, &echo);
    ck_assert_uint_eq(echo.limit, 0);
}
END_TEST

/* Notes, by port, who was sent a packet of the vehicle's own. Returns how many wards it named. */
static size_t note_receivers(struct gossip *gossip, int64_t now, bool *is_told)
{
    static struct packet packet;
    size_t wards = 0;
    struct gossip_update update = {.deadline = now};
    while (update.deadline <= now) {
        gossip_step(gossip, now, &update);
        for (size_t i = 0; i < update.datagram_count; i++) {
            const struct gossip_datagram *sent = &update.datagrams[i];
            const char *field;
            packet_read(sent->data, sent->size, (uint32_t)hash_text("evoron"), &packet, &field);
            is_told[sent->to.port] |= !(packet.header.flags & PACKET_CARRIED);
            if (packet.item_count > 0 && packet.items[0].kind == ITEM_ERRAND)
                wards += packet.items[0].errand.count;
        }
    }
    return wards;
}

/* The dependant has just been told, so its next record waits while the lap goes by. */
START_TEST(errands_are_repaid_but_never_with_a_dependant)
{
    enum { PEERS = 5 };
    struct gossip_settings settings = probe_settings();
    settings.bandwidth = 40000;
    settings.may_burst = true;
    struct gossip *gossip = among(PEERS, settings);
    struct profile dependant = profile_of(_i + 1);
    gossip_set_dependants(gossip, &(const char *){dependant.id}, 1);
    run(gossip, 0, 0);
    struct errand errand = {.count = ERRAND_MAX_WARDS};
    for (int i = 0; i < ERRAND_MAX_WARDS; i++)
        errand.wards[i] = profile_of(i + 2).handle;
    struct packet_writer writer = packet_from(1, 1);
    packet_add_errand(&writer, &errand);
    deliver(gossip, &writer, 1, 1);
    run(gossip, 1, 1);

    bool is_told[PEERS + 1] = {false};
    gossip_set_position(gossip, &(struct gossip_position){1, 2, 2}, 2);
    size_t wards = note_receivers(gossip, 2, is_told);
    note_receivers(gossip, 100, is_told);
    ck_assert_uint_ge(wards, 1);
    ck_assert(is_told[_i + 1]);
    gossip_destroy(gossip);
}
END_TEST

static unsigned heavy_overhead(const struct gossip_address *peer)
{
    (void)peer;
    return 500;
}

START_TEST(the_transport_says_what_a_datagram_costs_and_how_long_it_may_be)
{
    struct gossip_settings settings = probe_settings();
    settings.framing = (struct gossip_framing){heavy_overhead, 500, GOSSIP_MIN_PACKET_SIZE};
    struct gossip *gossip = among(20, settings);
    uint64_t cost = 0;
    for (struct gossip_update update = {0}; update.deadline <= 4000;) {
        gossip_step(gossip, update.deadline, &update);
        for (size_t i = 0; i < update.datagram_count; i++) {
            ck_assert_uint_le(update.datagrams[i].size, GOSSIP_MIN_PACKET_SIZE);
            cost += update.datagrams[i].size + 500;
        }
    }
    ck_assert_uint_eq(gossip_status(gossip).counters.bytes_sent, cost);
    ck_assert_uint_le(cost, 4 * settings.bandwidth + GOSSIP_MIN_PACKET_SIZE + 500);
    ck_assert_uint_ge(cost, 3 * (size_t)settings.bandwidth);
    /* A lap takes nearly 3 s here, and half a second over UDP. */
    ck_assert_int_gt(gossip_status(gossip).timeout, 20000);
    ck_assert_uint_eq(gossip_link(gossip, gossip_peer(gossip, "1"), 4000).packet_size,
                      GOSSIP_MIN_PACKET_SIZE);
    gossip_destroy(gossip);
}
END_TEST

static const char *first_warning(const struct gossip *gossip)
{
    static char text[GOSSIP_WARNING_TEXT_SIZE];
    struct gossip_warning warning;
    return gossip_next_warning(gossip, 0, &(size_t){0}, &warning)
               ? gossip_warning_format(&warning, text)
               : "";
}

/* These peers send five hashes, as that release does. */
START_TEST(a_released_peer_is_blamed_for_routes_but_not_for_the_hold)
{
    struct gossip_settings settings = probe_settings();
    settings.hold = 60000;
    struct gossip *gossip = among(1, settings);
    ck_assert_str_eq(first_warning(gossip), "");
    settings.hashes[GOSSIP_SETTING_ROUTES] = 7;
    gossip_configure(gossip, &settings, 0);
    ck_assert_str_eq(first_warning(gossip),
                     "1 has a different routes setting, so its cell may not fit this one");
    gossip_destroy(gossip);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = SUITE_OF("hearsay", a_copy_from_another_address_redirects_nothing,
                            a_relayed_failed_record_does_not_apply_to_a_live_member,
                            a_reply_that_waits_keeps_what_it_was_to_ask,
                            the_transport_says_what_a_datagram_costs_and_how_long_it_may_be,
                            a_flow_grows_older_in_a_queue,
                            a_size_limit_that_a_peer_told_of_is_kept_but_not_told_back,
                            a_released_peer_is_blamed_for_routes_but_not_for_the_hold);
    suite_add_loop(suite, errands_are_repaid_but_never_with_a_dependant, 5);
    return suite;
}
