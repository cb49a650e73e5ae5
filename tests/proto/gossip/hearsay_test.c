/* What one vehicle believes, of packets that a test writes for it one by one. */
#include <stdio.h>

#include "proto/gossip/links/size_limit.h"
#include "proto/gossip/state.h"
#include "proto/gossip/warning.h"
#include "proto/gossip/wire/hash.h"
#include "tests/proto/gossip/probe.h"
#include "tests/support/suite.h"

enum { CROWD = 100 };

/* Peers are named by numbers, and each is at the port of its number. All clocks began at -1. */
static struct profile profile_of(int number)
{
    struct profile profile = {.interval = 10};
    snprintf(profile.id, sizeof profile.id, "%d", number);
    profile.handle = hash_text(profile.id);
    return profile;
}

static struct packet_record record_of(int number, int64_t time)
{
    return (struct packet_record){profile_of(number).handle, .stamp = (uint32_t)time + 1,
                                  .has_position = true, .east = (int32_t)time};
}

static struct packet_writer flagged_packet_from(int number, uint8_t flags, int64_t time)
{
    struct packet_writer writer;
    struct packet_header header = {PACKET_VERSION, (uint32_t)hash_text("evoron"), .flags = flags,
                                   .sender = record_of(number, time)};
    struct profile profile = profile_of(number);
    packet_begin(&writer, &header, sizeof writer.data);
    packet_add_profile(&writer, &profile);
    return writer;
}

static struct packet_writer packet_from(int number, int64_t time)
{
    return flagged_packet_from(number, 0, time);
}

static void deliver(struct gossip *gossip, const struct packet_writer *writer, int port,
                    int64_t now)
{
    struct gossip_address from = probe_peer_address;
    from.port = (uint16_t)port;
    ck_assert(gossip_receive(gossip, &from, writer->data, writer->size, now));
}

static void hear_from(struct gossip *gossip, int number, int64_t now)
{
    struct packet_writer writer = packet_from(number, now);
    deliver(gossip, &writer, number, now);
}

static struct gossip *among(int peers, struct gossip_settings settings)
{
    struct error error;
    struct gossip *gossip = probe_create("probe", &settings, &error);
    for (int number = 1; number <= peers; number++)
        hear_from(gossip, number, 0);
    return gossip;
}

static void run(struct gossip *gossip, int64_t from, int64_t until)
{
    struct gossip_update update = {.deadline = from};
    while (update.deadline <= until)
        gossip_step(gossip, update.deadline, &update);
}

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

static const struct {
    uint32_t generation;
    int64_t relayed_at; /* The time of a record that comes after the verdict, or 0. */
    bool answers, is_dropped;
} verdicts[] = {
    {.is_dropped = true},       {.answers = true},
    {.relayed_at = 6000},       {.relayed_at = 900, .is_dropped = true},
    {.generation = UINT32_MAX},
};

START_TEST(a_verdict_drops_only_a_member_that_stays_silent)
{
    struct gossip *gossip = among(CROWD, probe_settings());
    run(gossip, 0, 6000);
    struct packet_writer writer = packet_from(1, 6000);
    packet_add_verdict(&writer,
                       &(struct verdict){profile_of(2).handle, verdicts[_i].generation, 5500});
    struct packet_record relayed = record_of(2, verdicts[_i].relayed_at);
    relayed.age = (uint32_t)(6000 - verdicts[_i].relayed_at);
    packet_add_record(&writer, &relayed);
    deliver(gossip, &writer, 1, 6000);
    run(gossip, 6000, 6300);
    ck_assert_ptr_nonnull(gossip_peer(gossip, "2"));
    if (verdicts[_i].answers)
        hear_from(gossip, 2, 6300);
    run(gossip, 6300, 12000);
    ck_assert_int_eq(gossip_peer(gossip, "2") == NULL, verdicts[_i].is_dropped);
    ck_assert_uint_eq(gossip_status(gossip).alive, CROWD + 1 - verdicts[_i].is_dropped);
    gossip_destroy(gossip);
}
END_TEST

START_TEST(one_record_overrules_a_verdict_however_often_it_was_passed_on)
{
    enum { PROOF = 5500 };
    struct gossip *gossip = among(CROWD, probe_settings());
    run(gossip, 0, 6000);
    struct packet_writer writer = packet_from(1, 6000);
    packet_add_verdict(&writer, &(struct verdict){profile_of(2).handle, 0, PROOF});
    deliver(gossip, &writer, 1, 6000);
    run(gossip, 6000, 12000);
    ck_assert_ptr_null(gossip_peer(gossip, "2"));

    struct packet_record relayed = record_of(2, PROOF);
    relayed.age = 12000 - PROOF;
    writer = packet_from(1, 12000);
    packet_add_record(&writer, &relayed);
    deliver(gossip, &writer, 1, 12000);
    ck_assert_ptr_nonnull(gossip_peer(gossip, "2"));
    gossip_destroy(gossip);
}
END_TEST

enum { SUSPECT = 2, BEAT = 250 };

struct manner {
    uint8_t flags;
    bool echoes;
    bool half_are_mute;
};

static struct gossip *watching_the_suspect(void)
{
    struct gossip *gossip = among(CROWD, probe_settings());
    struct profile suspect = profile_of(SUSPECT);
    gossip_set_dependants(gossip, &(const char *){suspect.id}, 1);
    gossip->membership.pace.loss = (struct loss){.sent = 1};
    return gossip;
}

/* Everyone but `silent` keeps sending, so any helper seems to reply if the manner says so. */
static void chatter(struct gossip *gossip, int silent, struct manner manner, int64_t from,
                    int64_t until)
{
    for (int64_t now = from + BEAT; now <= until; now += BEAT) {
        run(gossip, now - BEAT, now);
        for (int number = 1; number <= CROWD; number++) {
            struct packet_writer writer = flagged_packet_from(number, manner.flags, now);
            /* An echo from the future leaves the measured loss alone. */
            if (manner.echoes)
                packet_add_echo(&writer, &(struct echo){.clock = UINT32_MAX});
            if (number != silent && !(manner.half_are_mute && number % 2 == 1))
                deliver(gossip, &writer, number, now);
        }
    }
}

static const struct {
    struct manner helpers;
    bool is_dropped;
} witnesses[] = {
    {.helpers = {PACKET_REPLY, .echoes = true}, .is_dropped = true},
    {.helpers = {PACKET_REPLY, .echoes = false}}, /* As release 1.0.0 replies. */
    {.helpers = {.echoes = true}},
};

START_TEST(a_silent_dependant_is_convicted_only_with_helpers)
{
    struct gossip *gossip = watching_the_suspect();
    chatter(gossip, 0, witnesses[_i].helpers, 0, 10000);
    int64_t timeout = gossip_status(gossip).timeout;
    chatter(gossip, SUSPECT, witnesses[_i].helpers, 10000, 10000 + timeout - 2000);
    ck_assert_int_eq(gossip_peer(gossip, "2") == NULL, witnesses[_i].is_dropped);
    gossip_destroy(gossip);
}
END_TEST

/* It would have had its asks in five seconds, but a busy vehicle answers those only five times. */
START_TEST(under_loss_a_dependant_may_be_silent_for_longer)
{
    const struct manner helpful = {PACKET_REPLY, .echoes = true};
    struct gossip *gossip = watching_the_suspect();
    chatter(gossip, 0, helpful, 0, 10000);
    gossip->membership.pace.loss = (struct loss){.sent = 10, .lost = 3};
    chatter(gossip, SUSPECT, helpful, 10000, 13000);
    ck_assert_uint_eq(gossip->inquiries.count, 0);
    chatter(gossip, SUSPECT, helpful, 13000, 23000);
    ck_assert_ptr_nonnull(gossip_peer(gossip, "2"));
    int64_t promised = gossip_status(gossip).neighbour_timeout;
    ck_assert_int_le(promised, 15000);
    chatter(gossip, SUSPECT, helpful, 23000, 10000 + promised + BEAT);
    ck_assert_ptr_null(gossip_peer(gossip, "2"));
    gossip_destroy(gossip);
}
END_TEST

START_TEST(helpers_that_fall_silent_too_buy_the_suspect_time)
{
    struct manner helpers = {PACKET_REPLY, .echoes = true};
    struct gossip *gossip = watching_the_suspect();
    chatter(gossip, 0, helpers, 0, 10000);
    helpers.half_are_mute = _i;
    chatter(gossip, SUSPECT, helpers, 10000, 16000);
    ck_assert_int_eq(gossip_peer(gossip, "2") != NULL, helpers.half_are_mute);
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

static const struct {
    double loss;
    bool is_heard_again, is_dropped;
} partings[] = {{.is_dropped = true}, {.is_heard_again = true}, {.loss = 0.1}};

START_TEST(a_former_dependant_is_watched_until_its_next_sign_of_life)
{
    const struct manner helpful = {PACKET_REPLY, .echoes = true};
    struct gossip *gossip = watching_the_suspect();
    chatter(gossip, 0, helpful, 0, 10000);
    gossip->membership.pace.loss = (struct loss){.sent = 1, .lost = partings[_i].loss};
    gossip_set_dependants(gossip, NULL, 0);
    chatter(gossip, partings[_i].is_heard_again ? 0 : SUSPECT, helpful, 10000, 10500);
    chatter(gossip, SUSPECT, helpful, 10500, 16500);
    ck_assert_int_eq(gossip_peer(gossip, "2") == NULL, partings[_i].is_dropped);
    gossip_destroy(gossip);
}
END_TEST

START_TEST(a_false_alarm_buys_patience_for_a_while)
{
    const struct manner plain = {0};
    struct gossip *gossip = watching_the_suspect();
    chatter(gossip, 0, plain, 0, 10000);
    int64_t usual = gossip_status(gossip).neighbour_timeout;
    chatter(gossip, SUSPECT, plain, 10000, 13000);
    chatter(gossip, 0, plain, 13000, 13500);
    ck_assert_int_gt(gossip_status(gossip).neighbour_timeout, usual);
    chatter(gossip, 0, plain, 13500, 18000);
    ck_assert_int_eq(gossip_status(gossip).neighbour_timeout, usual);
    gossip_destroy(gossip);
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
    ck_assert_uint_ge(cost, 3 * settings.bandwidth);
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
                            one_record_overrules_a_verdict_however_often_it_was_passed_on,
                            under_loss_a_dependant_may_be_silent_for_longer,
                            a_reply_that_waits_keeps_what_it_was_to_ask,
                            the_transport_says_what_a_datagram_costs_and_how_long_it_may_be,
                            a_false_alarm_buys_patience_for_a_while, a_flow_grows_older_in_a_queue,
                            a_size_limit_that_a_peer_told_of_is_kept_but_not_told_back,
                            a_released_peer_is_blamed_for_routes_but_not_for_the_hold);
    SUITE_ADD_ROWS(suite, a_verdict_drops_only_a_member_that_stays_silent, verdicts);
    SUITE_ADD_ROWS(suite, a_silent_dependant_is_convicted_only_with_helpers, witnesses);
    SUITE_ADD_ROWS(suite, a_former_dependant_is_watched_until_its_next_sign_of_life, partings);
    suite_add_loop(suite, helpers_that_fall_silent_too_buy_the_suspect_time, 2);
    suite_add_loop(suite, errands_are_repaid_but_never_with_a_dependant, 5);
    return suite;
}
