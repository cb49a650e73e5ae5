/* Faults that have been reported against other gossip software. */
#include <errno.h>
#include <string.h>

#include "tests/sim/recording.h"
#include "tests/sim/story.h"

#define YEAR MINUTES(365 * 24 * 60)

START_TEST(a_restart_outbids_the_former_self)
{
    struct sim *sim = settled_swarm((struct sim_options){.seed = _i, .count = 5});
    for (int life = 0; life < 8; life++) {
        size_t vehicle = (size_t)life % 2;
        if (life % 4 < 2)
            sim_kill(sim, vehicle);
        else
            sim_leave(sim, vehicle);
        sim_run(sim, life < 4 ? SECONDS(0.5) : SECONDS(20));
        sim_move(sim, vehicle, life, life);
        sim_start(sim, vehicle);
        assert_agreement_within(sim, SECONDS(3));
        sim_run(sim, SECONDS(3));
        ck_assert_str_eq(sim_warnings(sim, vehicle), "");
    }
    sim_destroy(sim);
}
END_TEST

START_TEST(a_restart_far_along_a_chain_is_believed_everywhere)
{
    struct sim *sim = sim_create((struct sim_options){.seed = _i, .count = 6});
    sim_arrange(sim, TOPOLOGY_CHAIN);
    start_and_settle(sim);
    for (size_t vehicle = 5; vehicle >= 3; vehicle--) {
        sim_move(sim, vehicle, 7, (double)vehicle);
        sim_start(sim, vehicle);
    }
    assert_agreement_within(sim, SECONDS(20));
    sim_destroy(sim);
}
END_TEST

static bool is_at(const struct sim *sim, size_t observer, size_t vehicle, size_t host)
{
    const struct gossip_peer *peer =
        gossip_peer(sim->vehicles[observer].gossip, sim->vehicles[vehicle].id);
    return peer && sim_host(&peer->address) == host;
}

START_TEST(a_vehicle_returns_on_another_address)
{
    struct sim *sim = settled_swarm((struct sim_options){.seed = _i, .count = 5, .ipv6 = _i % 2});
    sim->vehicles[3].host = 8;
    sim_start(sim, 3);
    sim_run(sim, SECONDS(3));
    ck_assert(sim_agrees(sim));
    for (size_t i = 0; i < sim->count; i++) {
        ck_assert_uint_eq(sim_status(sim, i).alive, 5);
        ck_assert(i == 3 || is_at(sim, i, 3, 8));
    }
    sim_destroy(sim);
}
END_TEST

START_TEST(a_running_vehicle_changes_its_address)
{
    struct sim *sim = settled_swarm((struct sim_options){.seed = _i, .count = _i % 2 ? 5 : 32});
    sim_cruise(sim, 1);
    sim_run(sim, SECONDS(10));
    sim->vehicles[3].host = sim->count;
    sim->tenants[sim->count] = 3;
    sim_run(sim, SECONDS(10));
    for (size_t i = 0; i < sim->count; i++)
        ck_assert(i == 3 || is_at(sim, i, 3, sim->count));
    ck_assert_uint_eq(sim_drops(sim), 0);
    sim_destroy(sim);
}
END_TEST

START_TEST(another_vehicle_takes_over_an_address)
{
    struct sim *sim = settled_swarm((struct sim_options){.seed = _i, .count = 5});
    sim_leave(sim, 4);
    sim_run(sim, SECONDS(10));
    sim_kill(sim, 3);
    sim->vehicles[4].host = 3;
    sim_start(sim, 4);
    assert_agreement_within(sim, SECONDS(8));
    sim_run(sim, MINUTES(1));
    ck_assert_uint_eq(sim_holders(sim, 3), 0);
    ck_assert(is_at(sim, 0, 4, 3));
    sim_destroy(sim);
}
END_TEST

START_TEST(the_dead_do_not_come_back_through_a_newcomer)
{
    struct sim *sim = sim_create((struct sim_options){.seed = _i, .count = 6});
    sim->vehicles[1].settings.timeout = SECONDS(15);
    sim->vehicles[2].settings.timeout = SECONDS(40);
    sim->vehicles[5].seeds[0] = 2;
    start_and_settle(sim);
    sim_leave(sim, 5);
    sim_kill(sim, 4);
    sim_run(sim, SECONDS(7 + 8 * (_i % 4)));
    sim_start(sim, 5);
    for (int second = 0; second < 120; second++) {
        sim_run(sim, SECONDS(1));
        ck_assert(!sim_belief(sim, 0, 4).present);
        ck_assert(!sim_belief(sim, 5, 4).present);
    }
    ck_assert(sim_agrees(sim));
    sim_destroy(sim);
}
END_TEST

START_TEST(an_old_record_of_the_dead_does_not_keep_the_timeout_long)
{
    struct sim *sim = sim_create((struct sim_options){.seed = _i, .count = 3});
    struct sim_vehicle *newcomer = &sim->vehicles[2];
    int64_t usual = newcomer->settings.timeout;
    sim->vehicles[0].settings.timeout = newcomer->settings.timeout = MINUTES(5);
    sim_start(sim, 0);
    sim_start(sim, 1);
    sim_run(sim, SECONDS(5));
    sim_kill(sim, 1);
    sim_run(sim, MINUTES(1));
    sim_start(sim, 2);
    sim_run(sim, SECONDS(5));
    ck_assert(sim_belief(sim, 2, 1).present);

    newcomer->settings.timeout = usual;
    sim_reconfigure(sim, 2);
    sim_run(sim, SECONDS(45));
    ck_assert(!sim_belief(sim, 2, 1).present);
    ck_assert(sim_belief(sim, 2, 0).present);
    sim_destroy(sim);
}
END_TEST

START_TEST(a_split_outlasts_every_timeout_and_the_seed)
{
    struct sim *sim = settled_swarm((struct sim_options){.seed = _i, .count = 6});
    sim_split(sim, 3);
    sim_kill(sim, 0);
    sim_run(sim, MINUTES(30));
    ck_assert_uint_eq(sim_status(sim, 1).alive, 2);
    ck_assert_uint_eq(sim_status(sim, 5).alive, 3);
    sim_repair(sim);
    assert_agreement_within(sim, SECONDS(5));
    sim_destroy(sim);
}
END_TEST

START_TEST(the_seed_is_down_at_boot)
{
    struct sim *sim = sim_create((struct sim_options){.seed = _i, .count = 6});
    for (size_t i = 1; i < sim->count; i++)
        sim_start(sim, i);
    sim_run(sim, MINUTES(10));
    assert_contains(sim_warnings(sim, 1), "alone, although peers is set");
    sim_start(sim, 0);
    assert_agreement_within(sim, SECONDS(5));
    ck_assert_str_eq(sim_warnings(sim, 1), "");
    sim_destroy(sim);
}
END_TEST

/* The state machine never sees a date, so all that can differ is where each clock begins. */
START_TEST(clocks_far_apart_have_no_effect)
{
    struct sim *sim = sim_create((struct sim_options){.seed = _i, .count = 4});
    sim->vehicles[0].clock = 0;
    sim->vehicles[1].clock = 57 * YEAR;
    sim->vehicles[2].clock = -YEAR;
    start_and_settle(sim);
    sim_kill(sim, 1);
    sim->vehicles[1].clock = -sim->now;
    sim_move(sim, 1, 5, 5);
    sim_start(sim, 1);
    assert_agreement_within(sim, SECONDS(3));
    ck_assert_int_ge(sim_belief(sim, 2, 1).position.time, sim->now - SECONDS(3));
    ck_assert_uint_eq(sim_drops(sim), 0);
    sim_destroy(sim);
}
END_TEST

/* As after a suspend. Past 49 days the stamp would also overflow. */
START_TEST(a_clock_that_leaps_ahead_drops_nobody)
{
    struct sim *sim = settled_swarm((struct sim_options){.seed = _i, .count = 4});
    sim->vehicles[2].clock += _i % 2 ? YEAR : MINUTES(60);
    sim_move(sim, 2, 5, 5);
    assert_agreement_within(sim, SECONDS(1));
    sim_run(sim, MINUTES(1));
    ck_assert_uint_eq(sim_drops(sim), 0);
    sim_kill(sim, 3);
    assert_agreement_within(sim, SECONDS(6.5));
    sim_destroy(sim);
}
END_TEST

/* The network itself refuses a datagram above packet_size. */
START_TEST(a_hundred_long_ids_converge_in_small_datagrams)
{
    struct sim *sim = sim_create((struct sim_options){
        .seed = _i, .count = 100, .id_length = 64, .ipv6 = true, .packet_size = 200});
    sim_start_all(sim, SECONDS(1));
    assert_agreement_within(sim, SECONDS(90));
    ck_assert_uint_eq(sim_drops(sim), 0);
    sim_destroy(sim);
}
END_TEST

static uint64_t count_changes(const struct sim *sim)
{
    uint64_t count = 0;
    for (size_t kind = 0; kind <= GOSSIP_LEFT; kind++)
        count += sim->tally.changes[kind];
    return count;
}

START_TEST(two_live_vehicles_share_an_id)
{
    struct sim *sim = sim_create((struct sim_options){.seed = _i, .count = 5});
    memcpy(sim->vehicles[4].id, sim->vehicles[3].id, sizeof sim->vehicles[4].id);
    sim_start_all(sim, SECONDS(20 * (_i % 2)));
    sim_run(sim, SECONDS(20));
    uint64_t changes = count_changes(sim);
    uint64_t sent = sim_status(sim, 0).counters.packets_sent;
    for (int check = 0; check < 10; check++) {
        sim_run(sim, SECONDS(10));
        for (size_t i = 0; i < sim->count; i++)
            assert_contains(sim_warnings(sim, i), "two live vehicles share the id 0003");
    }
    ck_assert_uint_eq(count_changes(sim), changes);
    ck_assert_uint_lt(sim_status(sim, 0).counters.packets_sent - sent, 1000);

    sim_kill(sim, 4);
    sim_run(sim, SECONDS(30));
    ck_assert(sim_agrees(sim));
    ck_assert_str_eq(sim_warnings(sim, 0), "");
    ck_assert_str_eq(sim_warnings(sim, 3), "");
    sim_destroy(sim);
}
END_TEST

START_TEST(one_vehicle_can_send_but_not_receive)
{
    struct sim *sim = settled_swarm((struct sim_options){.seed = _i, .count = 8});
    sim->vehicles[2].deaf = true;
    sim_run(sim, MINUTES(5));
    ck_assert_uint_eq(sim_status(sim, 2).alive, 1);
    for (size_t i = 0; i < sim->count; i++)
        ck_assert(i == 2 || sim_holders(sim, i) == 6);
    /* The only drops are the seven in its own view. */
    ck_assert_uint_eq(sim_drops(sim), 7);
    sim->vehicles[2].deaf = false;
    assert_agreement_within(sim, SECONDS(3));
    sim_destroy(sim);
}
END_TEST

START_TEST(a_vehicle_starts_before_its_network)
{
    struct sim *sim = sim_create((struct sim_options){.seed = _i, .count = 4});
    sim->vehicles[3].send_error = ENETUNREACH;
    sim_start_all(sim, SECONDS(1));
    sim_run(sim, MINUTES(1));
    assert_contains(sim_warnings(sim, 3), "cannot send to 10.0.0.0:7766: Network is unreachable");
    sim->vehicles[3].send_error = 0;
    assert_agreement_within(sim, SECONDS(3));
    sim_run(sim, SECONDS(15));
    ck_assert_str_eq(sim_warnings(sim, 3), "");
    sim_destroy(sim);
}
END_TEST

START_TEST(failed_sends_are_counted_and_not_made_up_for)
{
    struct sim *sim = settled_swarm((struct sim_options){.seed = _i, .count = 4});
    sim_cruise(sim, 1);
    sim->vehicles[3].send_error = ENOBUFS;
    sim_run(sim, SECONDS(30));
    ck_assert_uint_gt(sim_status(sim, 3).counters.send_failures, 30);
    ck_assert_uint_lt(sim_status(sim, 3).counters.send_failures, 600);

    sim_halt(sim);
    struct recording recording;
    recording_start(&recording, sim);
    sim->tally = (struct sim_tally){0};
    sim->vehicles[3].send_error = 0;
    sim_run(sim, SECONDS(3));
    ck_assert(sim_agrees(sim));
    ck_assert_uint_lt(recording_count(&recording, 3, 0), 12);
    ck_assert_uint_le(sim->tally.changes[GOSSIP_MOVED], 9);
    recording_free(&recording);
    sim_destroy(sim);
}
END_TEST

Suite *test_suite(void)
{
    return STORIES_OF("faults", 4, a_restart_outbids_the_former_self,
                      a_restart_far_along_a_chain_is_believed_everywhere,
                      a_vehicle_returns_on_another_address, a_running_vehicle_changes_its_address,
                      another_vehicle_takes_over_an_address,
                      the_dead_do_not_come_back_through_a_newcomer,
                      an_old_record_of_the_dead_does_not_keep_the_timeout_long,
                      a_split_outlasts_every_timeout_and_the_seed, the_seed_is_down_at_boot,
                      clocks_far_apart_have_no_effect, a_clock_that_leaps_ahead_drops_nobody,
                      a_hundred_long_ids_converge_in_small_datagrams, two_live_vehicles_share_an_id,
                      one_vehicle_can_send_but_not_receive, a_vehicle_starts_before_its_network,
                      failed_sends_are_counted_and_not_made_up_for);
}
