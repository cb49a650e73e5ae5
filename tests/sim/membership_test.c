/* Vehicles come, move and go, on a good network. */
#include <stdlib.h>
#include <string.h>

#include "tests/sim/story.h"

START_TEST(eight_agree_through_one_seed)
{
    struct sim *sim = sim_create((struct sim_plan){.seed = _i, .count = 8});
    sim_start_all(sim, SECONDS(1));
    assert_agreement_within(sim, SECONDS(2));
    ck_assert(sim_cells_are_right(sim));
    sim_run(sim, MINUTES(1));
    for (size_t i = 0; i < sim->count; i++) {
        ck_assert_uint_eq(sim_status(sim, i).alive, 8);
        ck_assert_int_eq(sim_status(sim, i).timeout, SECONDS(5));
        ck_assert_uint_eq(sim_status(sim, i).digest, sim_status(sim, 0).digest);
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
    struct sim *sim = sim_create((struct sim_plan){.seed = _i, .count = 55});
    sim_start_all(sim, 0);
    assert_agreement_within(sim, SECONDS(8));
    ck_assert(sim_cells_are_right(sim));
    sim_run(sim, SECONDS(20));
    ck_assert_uint_eq(sim_drops(sim), 0);
    sim_destroy(sim);
}
END_TEST

START_TEST(a_move_does_not_wait_for_a_round)
{
    struct sim *sim = settled_swarm((struct sim_plan){.seed = _i, .count = 8});
    sim_move(sim, 3, 10, 20);
    assert_agreement_within(sim, SECONDS(0.2));
    sim_destroy(sim);
}
END_TEST

START_TEST(a_vehicle_without_a_position_stays_a_member)
{
    struct sim *sim = settled_swarm((struct sim_plan){.seed = _i, .count = 4});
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
    struct sim *sim = settled_swarm((struct sim_plan){.seed = _i, .count = 8});
    sim_leave(sim, 0);
    sim_run(sim, SECONDS(0.3));
    ck_assert_ptr_null(sim->vehicles[0].gossip);
    ck_assert(sim_agrees(sim));
    ck_assert_uint_eq(sim->tally.changes[GOSSIP_LEFT], 7);
    sim_destroy(sim);
}
END_TEST

START_TEST(one_who_missed_the_farewell_hears_of_it)
{
    struct sim *sim = settled_swarm((struct sim_plan){.seed = _i, .count = 8});
    sim_block(sim, 3, 5);
    sim_leave(sim, 3);
    sim_run(sim, SECONDS(2));
    ck_assert_uint_eq(sim->tally.changes[GOSSIP_LEFT], 7);
    sim_destroy(sim);
}
END_TEST

START_TEST(a_crash_of_the_seed_is_seen_after_the_timeout)
{
    struct sim *sim = settled_swarm((struct sim_plan){.seed = _i, .count = _i % 2 ? 8 : 32});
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
    struct sim *sim = sim_create((struct sim_plan){.seed = _i, .count = 10});
    sim_chain(sim);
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
    struct sim *sim = sim_create((struct sim_plan){.seed = _i, .count = 4});
    sim_chain(sim);
    sim_start(sim, 0);
    sim_run(sim, MINUTES(10));
    for (size_t i = 1; i < 4; i++)
        sim_start(sim, i);
    assert_agreement_within(sim, SECONDS(10));
    /* All that goes uncounted is a millisecond in flight at each hop. */
    ck_assert_int_le(llabs(sim->vehicles[3].mirror.peers[0].position.time), 5);
    sim_destroy(sim);
}
END_TEST

START_TEST(a_restart_outbids_the_former_self)
{
    struct sim *sim = settled_swarm((struct sim_plan){.seed = _i, .count = 5});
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

static void keep_longest(void *context, size_t from, const struct gossip_datagram *datagram)
{
    struct flight *longest = context;
    if (from == 1 && datagram->size > longest->size) {
        longest->size = datagram->size;
        memcpy(longest->data, datagram->data, datagram->size);
    }
}

START_TEST(a_malformed_packet_is_counted_and_changes_nothing)
{
    struct sim *sim = sim_create((struct sim_plan){.seed = _i, .count = 8, .unsealed = true});
    struct flight *longest = sim_need(calloc(1, sizeof *longest + GOSSIP_MAX_PACKET_SIZE));
    sim->tap = keep_longest;
    sim->tap_context = longest;
    for (size_t i = 1; i < 8; i++) {
        sim->vehicles[i].seeds[0] = 1;
        sim_start(sim, i);
        sim_run(sim, SECONDS(1));
    }
    sim_start(sim, 0);

    /* It names a whole swarm that vehicle 0 has never met, and goes wrong only at its very end. */
    uint64_t sent = sim_status(sim, 0).counters.packets_sent;
    sim_inject(sim, 1, 0, longest->data, longest->size - 1);
    longest->data[longest->size] = 0x90;
    sim_inject(sim, 1, 0, longest->data, longest->size + 1);
    sim_inject(sim, 1, 0, "", 0);
    struct gossip_status status = sim_status(sim, 0);
    ck_assert_uint_eq(status.counters.packets_rejected, 3);
    ck_assert_uint_eq(status.counters.packets_malformed, 3);
    ck_assert_uint_eq(status.counters.packets_sent, sent);
    ck_assert_uint_eq(status.alive, 1);
    ck_assert_str_eq(sim_warnings(sim, 0), "");

    sim_inject(sim, 1, 0, longest->data, longest->size);
    ck_assert_uint_gt(sim_status(sim, 0).alive, 2);
    free(longest);
    sim_destroy(sim);
}
END_TEST

Suite *test_suite(void)
{
    return STORIES_OF(
        "membership", 4, eight_agree_through_one_seed, fifty_five_agree_within_seconds,
        a_move_does_not_wait_for_a_round, a_vehicle_without_a_position_stays_a_member,
        a_departure_is_seen_at_once, one_who_missed_the_farewell_hears_of_it,
        a_crash_of_the_seed_is_seen_after_the_timeout, a_vehicle_heard_only_through_others_is_alive,
        a_relayed_position_keeps_its_age, a_restart_outbids_the_former_self,
        a_malformed_packet_is_counted_and_changes_nothing);
}
