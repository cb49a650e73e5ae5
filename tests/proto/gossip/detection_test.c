/* When one vehicle gives a peer up, with each thing that must hold it back tried alone. */
#include "proto/gossip/state.h"
#include "proto/gossip/wire/hash.h"
#include "tests/proto/gossip/peers.h"
#include "tests/support/suite.h"

enum { CROWD = 100 };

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
            if (number != silent)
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

static void hear_verdict(struct gossip *gossip, int64_t now)
{
    struct packet_writer writer = packet_from(1, now);
    packet_add_verdict(&writer, &(struct verdict){profile_of(SUSPECT).handle, 0, (uint32_t)now});
    deliver(gossip, &writer, 1, now);
}

/* Runs on without the suspect, and returns when it was dropped. */
static int64_t dropped_at(struct gossip *gossip, struct manner manner, int64_t now)
{
    for (; gossip_peer(gossip, "2"); now += BEAT)
        chatter(gossip, SUSPECT, manner, now, now + BEAT);
    return now;
}

START_TEST(a_verdict_waits_for_the_configured_timeout)
{
    struct gossip *gossip = among(CROWD, probe_settings());
    gossip->membership.pace.loss = (struct loss){.sent = 1};
    run(gossip, 0, 500);
    hear_verdict(gossip, 500);
    int64_t time = dropped_at(gossip, (struct manner){0}, 500);
    ck_assert_int_ge(time, 5000);
    ck_assert_int_le(time, 5500);
    gossip_destroy(gossip);
}
END_TEST

static const struct {
    uint32_t round_trip;
    double loss;
    int64_t soonest, latest;
} confirmations[] = {
    {0, 0, 600, 1000},
    {2000, 0, 6000, 6500}, /* Three round trips. */
    {0, 0.3, 1800, 2500},  /* Eleven asks, since 0.51 to that power is under a thousandth. */
};

START_TEST(a_verdict_is_checked_for_as_long_as_the_link_calls_for)
{
    struct gossip *gossip = among(CROWD, probe_settings());
    chatter(gossip, 0, (struct manner){0}, 0, 3000);
    struct packet_writer writer = packet_from(SUSPECT, 3001);
    packet_add_echo(&writer, &(struct echo){.clock = 3002 - confirmations[_i].round_trip});
    deliver(gossip, &writer, SUSPECT, 3001);
    gossip->membership.pace.loss = (struct loss){.sent = 1, .lost = confirmations[_i].loss};
    chatter(gossip, SUSPECT, (struct manner){0}, 3001, 9001);
    hear_verdict(gossip, 9001);
    int64_t taken = dropped_at(gossip, (struct manner){0}, 9001) - 9001;
    ck_assert_int_ge(taken, confirmations[_i].soonest);
    ck_assert_int_le(taken, confirmations[_i].latest);
    gossip_destroy(gossip);
}
END_TEST

START_TEST(an_inquiry_that_opens_late_is_not_cut_short)
{
    const struct manner helpful = {PACKET_REPLY, .echoes = true};
    struct gossip *gossip = watching_the_suspect();
    gossip_set_dependants(gossip, NULL, 0);
    chatter(gossip, 0, helpful, 0, 10000);
    chatter(gossip, SUSPECT, helpful, 10000, 16000);
    gossip_set_dependants(gossip, (const char *[]){"2", "3", "4", "5", "6", "7"}, 6);
    int64_t taken = dropped_at(gossip, helpful, 16000) - 16000;
    ck_assert_int_ge(taken, 2750);
    ck_assert_int_le(taken, 3500);
    gossip_destroy(gossip);
}
END_TEST

START_TEST(a_false_alarm_buys_patience_until_beats_come_on_time)
{
    struct gossip *gossip = watching_the_suspect();
    chatter(gossip, 0, (struct manner){0}, 0, 10000);
    int64_t usual = gossip_status(gossip).neighbour_timeout;
    run(gossip, 10000, 13000);
    hear_from(gossip, SUSPECT, 13000);
    run(gossip, 13000, 13500);
    ck_assert_int_eq(gossip_status(gossip).neighbour_timeout, usual + 1000);
    chatter(gossip, 0, (struct manner){0}, 13500, 15000);
    ck_assert_int_eq(gossip_status(gossip).neighbour_timeout, usual);
    gossip_destroy(gossip);
}
END_TEST

START_TEST(nobody_is_dropped_unasked_after_a_stall)
{
    struct gossip_settings settings = probe_settings();
    settings.timeout = 20000;
    struct gossip *gossip = among(1, settings);
    run(gossip, 0, 0);
    run(gossip, 100000, 104900);
    ck_assert_ptr_nonnull(gossip_peer(gossip, "1"));
    run(gossip, 104900, 106000);
    ck_assert_ptr_null(gossip_peer(gossip, "1"));
    gossip_destroy(gossip);
}
END_TEST

static const struct {
    uint8_t flags;
    int64_t delay;
    bool is_dropped;
} last_words[] = {{.is_dropped = true}, {.flags = PACKET_LONELY}, {.delay = 900}};

START_TEST(a_dependant_that_could_not_answer_in_time_is_left_to_the_timeout)
{
    const struct manner helpful = {PACKET_REPLY, .echoes = true};
    struct gossip *gossip = watching_the_suspect();
    chatter(gossip, 0, helpful, 0, 10000);
    chatter(gossip, SUSPECT, helpful, 10000, 11000);
    struct packet_writer writer =
        flagged_packet_from(SUSPECT, last_words[_i].flags, 11000 - last_words[_i].delay);
    deliver(gossip, &writer, SUSPECT, 11000);
    chatter(gossip, SUSPECT, helpful, 11000, 19000);
    ck_assert_int_eq(gossip_peer(gossip, "2") == NULL, last_words[_i].is_dropped);
    gossip_destroy(gossip);
}
END_TEST

static bool asks_for_help(const struct gossip_datagram *sent)
{
    static struct packet packet;
    const char *field;
    packet_read(sent->data, sent->size, (uint32_t)hash_text("evoron"), &packet, &field);
    for (size_t i = 0; i < packet.item_count; i++) {
        const struct item *item = &packet.items[i];
        if (item->kind == ITEM_PULL && item->pull.first == item->pull.last)
            return true;
    }
    return false;
}

START_TEST(one_suspect_is_not_asked_about_another)
{
    struct gossip *gossip = watching_the_suspect();
    gossip_set_dependants(gossip, (const char *[]){"2", "3"}, 2);
    size_t requests = 0;
    for (struct gossip_update update = {0}; update.deadline <= 8000;) {
        gossip_step(gossip, update.deadline, &update);
        for (size_t i = 0; i < update.datagram_count; i++) {
            uint16_t port = update.datagrams[i].to.port;
            bool is_request = asks_for_help(&update.datagrams[i]);
            ck_assert(!is_request || (port != 2 && port != 3));
            requests += is_request;
        }
    }
    ck_assert_uint_ge(requests, 10);
    gossip_destroy(gossip);
}
END_TEST

START_TEST(a_link_too_slow_for_asks_does_not_keep_the_dead)
{
    struct gossip *gossip = among(1, probe_settings());
    struct swarm_member *member = member_table_at(&gossip->membership.table, 0);
    member->link.throttle.rate = 7;
    run(gossip, 0, 6000);
    ck_assert_ptr_null(gossip_peer(gossip, "1"));
    gossip_destroy(gossip);
}
END_TEST

static int64_t timeout_after_a_gap_of_all(int peers, int64_t gap)
{
    struct gossip *gossip = among(peers, probe_settings());
    run(gossip, 0, gap);
    for (int number = 1; number <= peers; number++)
        hear_from(gossip, number, gap);
    run(gossip, gap, gap);
    int64_t timeout = gossip_status(gossip).timeout;
    gossip_destroy(gossip);
    return timeout;
}

START_TEST(missed_beats_raise_the_timeout_but_an_outage_does_not)
{
    ck_assert_int_eq(timeout_after_a_gap_of_all(20, 1000), 5000);
    ck_assert_int_eq(timeout_after_a_gap_of_all(20, 2000), 5000 + 12 * 1000);
    ck_assert_int_eq(timeout_after_a_gap_of_all(20, 60000), 5000);
    /* Late by 1,000 ms at most, of which 667 count twice, after three intervals. */
    ck_assert_int_eq(timeout_after_a_gap_of_all(1, 4000), 3 * 1000 + 9 * (1000 + 667));
}
END_TEST

START_TEST(a_first_meeting_that_comes_late_tells_of_a_bad_link)
{
    struct gossip *gossip = among(0, probe_settings());
    int64_t met_at = _i ? 3000 : 1000;
    run(gossip, 0, met_at);
    hear_from(gossip, 1, met_at);
    run(gossip, met_at, met_at + 1000);
    ck_assert_int_eq(gossip_status(gossip).timeout > 5000, _i);
    gossip_destroy(gossip);
}
END_TEST

/* Peer 1 brings the news of peer 2 each second. Returns the timeout at the end. */
static int64_t relay(struct gossip *gossip, int64_t from, int64_t until)
{
    for (int64_t now = from + 1000; now <= until; now += 1000) {
        struct packet_writer writer = packet_from(1, now);
        struct packet_record relayed = record_of(2, now);
        packet_add_record(&writer, &relayed);
        run(gossip, now - 1000, now);
        deliver(gossip, &writer, 1, now);
    }
    return gossip_status(gossip).timeout;
}

START_TEST(a_link_that_broke_doubles_the_timeout_for_ten_minutes)
{
    struct gossip *gossip = among(2, probe_settings());
    int64_t soon_after = relay(gossip, 0, 590000);
    ck_assert_int_eq(soon_after, 2 * relay(gossip, 590000, 610000));
    gossip_destroy(gossip);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = SUITE_OF(
        "detection", one_record_overrules_a_verdict_however_often_it_was_passed_on,
        under_loss_a_dependant_may_be_silent_for_longer, a_verdict_waits_for_the_configured_timeout,
        an_inquiry_that_opens_late_is_not_cut_short,
        a_false_alarm_buys_patience_until_beats_come_on_time,
        missed_beats_raise_the_timeout_but_an_outage_does_not,
        one_suspect_is_not_asked_about_another,
        a_link_that_broke_doubles_the_timeout_for_ten_minutes,
        a_link_too_slow_for_asks_does_not_keep_the_dead, nobody_is_dropped_unasked_after_a_stall);
    SUITE_ADD_ROWS(suite, a_verdict_drops_only_a_member_that_stays_silent, verdicts);
    SUITE_ADD_ROWS(suite, a_verdict_is_checked_for_as_long_as_the_link_calls_for, confirmations);
    SUITE_ADD_ROWS(suite, a_silent_dependant_is_convicted_only_with_helpers, witnesses);
    SUITE_ADD_ROWS(suite, a_former_dependant_is_watched_until_its_next_sign_of_life, partings);
    SUITE_ADD_ROWS(suite, a_dependant_that_could_not_answer_in_time_is_left_to_the_timeout,
                   last_words);
    suite_add_loop(suite, a_first_meeting_that_comes_late_tells_of_a_bad_link, 2);
    return suite;
}
