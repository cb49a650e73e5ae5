/* Vehicles come, move and go, on a good network. */
#include <stdlib.h>

#include "tests/sim/story.h"

START_TEST(eight_agree_through_one_seed)
{
    struct sim *sim = sim_create((struct sim_options){.seed = _i, .count = 8});
    sim_start_all(sim, SECONDS(1));
    assert_agreement_within(sim, SECONDS(2));
    ck_assert(sim_cells_are_right(sim));
    sim_run(sim, MINUTES(1));
    for (size_t i = 0; i < sim->count; i++) {
        ck_assert_uint_eq(sim_status(sim, i).alive, 8);
        ck_assert_int_eq(sim_status(sim, i).timeout, SECONDS(5));
        ck_assert_uint_eq(sim_status(sim, i).counters.packets_rejected, 0);
        ck_assert_str_eq(sim_warnings(sim, i), "");
    }
    ck_assert_uint_eq(sim->tally.changes[GOSSIP_JOINED], 56);
    ck_assert_uint_eq(sim->tally.changes[GOSSIP_MOVED], 0);
    sim_destroy(sim);
}
END_TEST

START_TEST(fifty_five_agree_within_seconds)
{
    struct sim *sim = sim_create((struct sim_options){.seed = _i, .count = 55});
    sim_start_all(sim, 0);
    assert_agreement_within(sim, SECONDS(10));
    ck_assert(sim_cells_are_right(sim));
    sim_run(sim, SECONDS(20));
    ck_assert_uint_eq(sim_drops(sim), 0);
    sim_destroy(sim);
}
END_TEST

START_TEST(a_move_does_not_wait_for_a_round)
{
    struct sim *sim = settled_swarm((struct sim_options){.seed = _i, .count = 8});
    sim_move(sim, 3, 10, 20);
    assert_agreement_within(sim, SECONDS(0.2));
    sim_destroy(sim);
}
END_TEST

START_TEST(a_burst_of_positions_leaves_no_trace)
{
    struct sim *sim = settled_swarm((struct sim_options){.seed = _i, .count = 3});
    for (int step = 0; step < 30000; step++) {
        struct gossip_position position = {.east = step, .time = sim_clock(sim, 1)};
        gossip_set_position(sim->vehicles[1].gossip, &position, position.time);
    }
    sim_move(sim, 1, 10, 20);
    int64_t moved_at = sim_clock(sim, 0);
    assert_agreement_within(sim, SECONDS(1));
    const struct gossip_peer *peer = gossip_peer(sim->vehicles[0].gossip, sim->vehicles[1].id);
    ck_assert_int_le(llabs(peer->position.time - moved_at), 5);

    sim_isolate(sim, 1);
    sim_run(sim, SECONDS(8));
    sim_repair(sim);
    assert_agreement_within(sim, SECONDS(3));
    sim_destroy(sim);
}
END_TEST

START_TEST(a_vehicle_without_a_position_stays_a_member)
{
    struct sim *sim = settled_swarm((struct sim_options){.seed = _i, .count = 4});
    sim_clear_position(sim, 2);
    assert_agreement_within(sim, SECONDS(0.2));
    sim_run(sim, SECONDS(20));
    ck_assert_uint_eq(sim_holders(sim, 2), 3);
    ck_assert(sim_cells_are_right(sim));
    sim_destroy(sim);
}
END_TEST

START_TEST(a_departure_is_seen_at_once)
{
    struct sim *sim = settled_swarm((struct sim_options){.seed = _i, .count = 8});
    sim_leave(sim, 0);
    sim_run(sim, SECONDS(0.3));
    ck_assert_ptr_null(sim->vehicles[0].gossip);
    ck_assert(sim_agrees(sim));
    ck_assert_uint_eq(sim->tally.changes[GOSSIP_LEFT], 7);
    sim_destroy(sim);
}
END_TEST

START_TEST(a_move_does_not_hold_up_the_farewell)
{
    struct sim *sim = settled_swarm((struct sim_options){.seed = _i, .count = 32});
    sim_run(sim, SECONDS(10));
    sim_leave(sim, 3);
    for (int step = 0; step < 100; step++) {
        if (sim->vehicles[3].gossip)
            sim_move(sim, 3, step, 0);
        sim_run(sim, 10);
    }
    ck_assert_ptr_null(sim->vehicles[3].gossip);
    ck_assert_uint_eq(sim->tally.changes[GOSSIP_LEFT], 31);
    sim_destroy(sim);
}
END_TEST

START_TEST(one_who_missed_the_farewell_hears_of_it)
{
    struct sim *sim = settled_swarm((struct sim_options){.seed = _i, .count = 8});
    sim_block(sim, 3, 5);
    sim_leave(sim, 3);
    sim_run(sim, SECONDS(2));
    ck_assert_uint_eq(sim->tally.changes[GOSSIP_LEFT], 7);
    sim_destroy(sim);
}
END_TEST

START_TEST(a_crash_of_the_seed_is_seen_after_the_timeout)
{
    struct sim *sim = settled_swarm((struct sim_options){.seed = _i, .count = _i % 2 ? 8 : 32});
    sim_run(sim, random_below(&sim->random, 1000));
    sim_kill(sim, 0);
    sim_run(sim, SECONDS(3.5));
    ck_assert_uint_eq(sim_drops(sim), 0);
    assert_agreement_within(sim, SECONDS(2.75));
    sim_run(sim, SECONDS(20));
    ck_assert_uint_eq(sim_drops(sim), sim->count - 1);
    ck_assert(sim_cells_are_right(sim));
    sim_destroy(sim);
}
END_TEST

START_TEST(a_vehicle_heard_only_through_others_is_alive)
{
    struct sim *sim = sim_create((struct sim_options){.seed = _i, .count = 10});
    sim_arrange(sim, TOPOLOGY_CHAIN);
    sim_start_all(sim, SECONDS(1));
    assert_agreement_within(sim, SECONDS(30));
    sim_cruise(sim, 1);
    sim_run(sim, MINUTES(2));
    sim_halt(sim);
    assert_agreement_within(sim, SECONDS(15));
    ck_assert_uint_eq(sim_drops(sim), 0);

    sim_kill(sim, 9);
    assert_agreement_within(sim, SECONDS(30));
    sim_destroy(sim);
}
END_TEST

START_TEST(a_relayed_position_keeps_its_age)
{
    struct sim *sim = sim_create((struct sim_options){.seed = _i, .count = 4});
    sim_arrange(sim, TOPOLOGY_CHAIN);
    sim_start(sim, 0);
    sim_run(sim, MINUTES(10));
    for (size_t i = 1; i < 4; i++)
        sim_start(sim, i);
    assert_agreement_within(sim, SECONDS(10));
    /* All that goes uncounted is a millisecond in flight at each hop. */
    ck_assert_int_le(llabs(sim_belief(sim, 3, 0).position.time), 5);
    sim_destroy(sim);
}
END_TEST

START_TEST(a_diver_keeps_its_water_for_the_hold)
{
    struct sim *sim =
        settled_swarm((struct sim_options){.seed = _i, .count = 5, .hold = MINUTES(2)});
    sim_isolate(sim, 4);
    sim_run(sim, SECONDS(90));
    ck_assert_uint_eq(sim_holders(sim, 4), 4);
    ck_assert_uint_eq(sim_status(sim, 0).alive, 4);
    ck_assert_uint_eq(sim_status(sim, 0).held, 1);
    ck_assert(sim_belief(sim, 0, 4).has_position);

    sim_move(sim, 4, 300, 300);
    sim_repair(sim);
    assert_agreement_within(sim, SECONDS(3));
    ck_assert_uint_eq(sim->tally.changes[GOSSIP_FAILED], 0);

    sim_kill(sim, 4);
    sim_run(sim, MINUTES(2));
    ck_assert_uint_eq(sim_holders(sim, 4), 4);
    assert_agreement_within(sim, SECONDS(12));
    sim_destroy(sim);
}
END_TEST

START_TEST(a_newcomer_learns_who_is_held_and_until_when)
{
    struct sim *sim = sim_create((struct sim_options){.seed = _i, .count = 5, .hold = MINUTES(2)});
    start_and_settle(sim);
    sim_kill(sim, 3);
    sim_kill(sim, 4);
    sim_run(sim, MINUTES(1));
    sim_start(sim, 3);
    sim_run(sim, SECONDS(5));
    ck_assert(sim_belief(sim, 3, 4).held);
    assert_agreement_within(sim, SECONDS(62));
    sim_destroy(sim);
}
END_TEST

START_TEST(a_departure_is_not_held)
{
    struct sim *sim =
        settled_swarm((struct sim_options){.seed = _i, .count = 5, .hold = MINUTES(2)});
    sim_leave(sim, 2);
    sim_run(sim, SECONDS(0.3));
    ck_assert_uint_eq(sim_holders(sim, 2), 0);
    sim_destroy(sim);
}
END_TEST

START_TEST(a_vehicle_that_was_stopped_drops_nobody)
{
    struct sim *sim = settled_swarm((struct sim_options){.seed = _i, .count = 6});
    sim_isolate(sim, 2);
    sim_freeze(sim, 2, SECONDS(30));
    sim_run(sim, SECONDS(29.99));
    sim_repair(sim);
    sim_run(sim, SECONDS(10));
    ck_assert(sim_agrees(sim));
    ck_assert_uint_eq(sim_drops(sim), 5);
    sim_destroy(sim);
}
END_TEST

START_TEST(a_peer_with_a_long_interval_is_given_its_time)
{
    struct sim *sim = sim_create((struct sim_options){.seed = _i, .count = 4});
    sim->vehicles[3].settings.interval = SECONDS(30);
    start_and_settle(sim);
    sim_run(sim, MINUTES(5));
    ck_assert_uint_eq(sim_drops(sim), 0);
    /* Three beats a second, and no pulls for news that does not exist. */
    ck_assert_uint_lt(sim_status(sim, 0).counters.packets_sent, 1100);
    sim_destroy(sim);
}
END_TEST

START_TEST(multicast_needs_no_seed_and_one_datagram_a_round)
{
    struct sim *sim = sim_create(
        (struct sim_options){.seed = _i, .count = 32, .multicast = true, .ipv6 = _i % 2});
    for (size_t i = 0; i < sim->count; i++)
        sim->vehicles[i].seed_count = 0;
    sim_start_all(sim, SECONDS(1));
    assert_agreement_within(sim, SECONDS(3));
    sim_cruise(sim, 1);
    sim_run(sim, SECONDS(10));
    uint64_t before = sim_status(sim, 7).counters.packets_sent;
    sim_run(sim, SECONDS(20));
    ck_assert_uint_eq(sim_status(sim, 7).counters.packets_sent - before, 20);
    sim_move(sim, 7, 1, 2);
    sim_halt(sim);
    assert_agreement_within(sim, SECONDS(0.1));
    sim_destroy(sim);
}
END_TEST

START_TEST(a_vehicle_outside_the_group_is_told_directly)
{
    struct sim *sim = sim_create((struct sim_options){.seed = _i, .count = 6, .multicast = true});
    sim->vehicles[5].settings.group = (struct gossip_address){0};
    start_and_settle(sim);
    sim_move(sim, 2, 10, 20);
    sim_move(sim, 5, 30, 40);
    assert_agreement_within(sim, SECONDS(0.2));
    sim_destroy(sim);
}
END_TEST

START_TEST(a_run_that_draws_the_generation_of_one_that_left_still_joins)
{
    struct sim *sim = sim_create((struct sim_options){.seed = _i, .count = 3});
    sim_start(sim, 0);
    sim_start(sim, 1);
    for (int run = 0; run < 2; run++) {
        sim->random = (struct random){(uint64_t)_i};
        sim_start(sim, 2);
        assert_agreement_within(sim, SECONDS(20));
        sim_run(sim, SECONDS(5));
        sim_leave(sim, 2);
        sim_run(sim, SECONDS(3));
    }
    sim_destroy(sim);
}
END_TEST

Suite *test_suite(void)
{
    return STORIES_OF(
        "membership", 4, a_run_that_draws_the_generation_of_one_that_left_still_joins,
        eight_agree_through_one_seed, fifty_five_agree_within_seconds,
        a_move_does_not_wait_for_a_round, a_burst_of_positions_leaves_no_trace,
        a_move_does_not_hold_up_the_farewell, a_vehicle_without_a_position_stays_a_member,
        a_departure_is_seen_at_once, one_who_missed_the_farewell_hears_of_it,
        a_crash_of_the_seed_is_seen_after_the_timeout, a_vehicle_heard_only_through_others_is_alive,
        a_relayed_position_keeps_its_age, a_diver_keeps_its_water_for_the_hold,
        a_newcomer_learns_who_is_held_and_until_when, a_departure_is_not_held,
        a_vehicle_that_was_stopped_drops_nobody, a_peer_with_a_long_interval_is_given_its_time,
        multicast_needs_no_seed_and_one_datagram_a_round,
        a_vehicle_outside_the_group_is_told_directly);
}
