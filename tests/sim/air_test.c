/* Who is heard on a half-duplex radio, and when. tests/bench/radio.c has the targets in full. */
#include "proto/gossip/state.h"
#include "proto/radio/state.h"
#include "tests/sim/story.h"

START_TEST(a_fleet_in_reach_has_no_collisions_and_fresh_positions)
{
    struct sim *sim = settled_on_air(&air_cases[AIR_FEW], _i);
    sim->air.collisions = 0;
    ck_assert_int_le(air_trial_cruise(sim, SECONDS(30)), SECONDS(2));
    ck_assert_uint_eq(sim->air.collisions, 0);
    ck_assert_int_le(air_trial_crash(sim, 0), SECONDS(6));
    sim_run(sim, SECONDS(30));
    end_without_drops(sim);
}

START_TEST(a_sudden_loss_drops_nobody)
{
    struct sim *sim = settled_on_air(&air_cases[AIR_LORA], _i);
    sim->network.loss = 0.3;
    sim_run(sim, MINUTES(10));
    end_without_drops(sim);
}

START_TEST(hidden_stations_come_to_take_turns)
{
    for (enum topology topology = TOPOLOGY_CHAIN; topology < TOPOLOGY_COUNT; topology++) {
        struct air_case trial = {"", 6, sim_serial_radio(9600), .topology = topology};
        struct sim *sim = settled_on_air(&trial, _i);
        sim_run(sim, SECONDS(60));
        sim->air.collisions = sim->tally.false_drops = 0;
        sim_run(sim, SECONDS(30));
        ck_assert_msg(sim->air.collisions == 0, "%s", topology_name(topology));
        ck_assert_int_le(air_trial_crash(sim, 5), SECONDS(60));
        end_without_drops(sim);
    }
}

/* Only some starts leave two stations in one slot, or two groups out of step. */
START_TEST(a_chain_gets_in_step_from_any_start)
{
    for (int seed = 30 + 15 * _i; seed < 45 + 15 * _i; seed++) {
        struct sim *sim = settled_on_air(&air_cases[AIR_CHAIN], seed);
        sim_run(sim, SECONDS(40));
        sim->air.collisions = 0;
        sim_run(sim, SECONDS(5));
        ck_assert_uint_eq(sim->air.collisions, 0);
        end_without_drops(sim);
    }
}

/* It can learn of that slot only from the others, and takes its owner for hidden. */
START_TEST(a_newcomer_finds_its_turn_while_a_crashed_vehicle_still_has_a_slot)
{
    for (int seed = 12 * _i; seed < 12 + 12 * _i; seed++) {
        struct sim *sim = air_trial_start(&air_cases[AIR_LORA], seed);
        sim_run(sim, SECONDS(1) + 1);
        sim_kill(sim, 0);
        assert_agreement_within(sim, MINUTES(5));
        sim_run(sim, 60 * sim_round(sim));
        sim_kill(sim, 1);
        sim_start(sim, 0);
        sim_run(sim, 60 * sim_round(sim));
        end_without_drops(sim);
    }
}

static int64_t time_to_turn(const struct sim *sim, size_t number)
{
    int64_t now = sim_clock(sim, number);
    return turns_next(&sim->vehicles[number].bridge.radio->turns, now) - now;
}

/* A late frame, or a slot that one has freed before the other, can do that. They part by chance. */
START_TEST(a_lone_pair_that_comes_to_share_a_slot_soon_parts)
{
    int failures = 0;
    for (int seed = 20 * _i; seed < 20 + 20 * _i; seed++) {
        struct sim *sim =
            settled_on_air(&(struct air_case){"", 2, .radio = air_cases[AIR_LORA].radio}, seed);
        sim_run(sim, SECONDS(60));
        while (time_to_turn(sim, 1) > time_to_turn(sim, 0) || time_to_turn(sim, 1) > 5)
            sim_run(sim, 1);
        sim->vehicles[1].bridge.radio->turns.anchor.ended_at +=
            time_to_turn(sim, 0) - time_to_turn(sim, 1);
        sim->air.collisions = 0;
        sim_run(sim, SECONDS(15));
        ck_assert_uint_gt(sim->air.collisions, 0);
        failures += !sim_agrees(sim);
        sim_destroy(sim);
    }
    ck_assert_int_le(failures, 5);
}

/* Their knocks are empty, and the simulator aborts at a frame that is too short for a modem. */
START_TEST(a_swarm_forms_without_a_key_although_no_profile_fits_a_frame)
{
    struct sim *sim =
        sim_create_on_air((struct sim_options){_i, 3, .id_length = 64}, sim_serial_radio(9600));
    for (size_t i = 0; i < sim->count; i++)
        sim->vehicles[i].settings.keyring.count = 0;
    sim_start_all(sim, SECONDS(1));
    assert_agreement_within(sim, SECONDS(60));
    end_without_drops(sim);
}

START_TEST(one_that_was_forgotten_while_it_could_not_send_knocks_again)
{
    struct sim *sim = settled_on_air(&air_cases[AIR_FEW], _i);
    for (size_t mute = 0; mute < 4; mute++) {
        for (size_t other = 0; other < sim->count; other++)
            sim_block(sim, mute, other);
        sim_run(sim, SECONDS(20));
        sim_repair(sim);
        assert_agreement_within(sim, SECONDS(60));
        sim_run(sim, SECONDS(20));
    }
    sim_destroy(sim);
}

START_TEST(two_with_one_tag_part)
{
    struct sim *sim =
        sim_create_on_air((struct sim_options){_i, .count = 3}, sim_serial_radio(9600));
    sim_start_all(sim, 0);
    const struct profile *first = &sim->vehicles[0].gossip->membership.self.profile;
    struct profile *second = &sim->vehicles[1].gossip->membership.self.profile;
    while (frame_tag(second->handle, second->generation) !=
           frame_tag(first->handle, first->generation))
        second->generation++;
    assert_agreement_within(sim, SECONDS(60));
    sim_destroy(sim);
}

START_TEST(two_halves_that_meet_become_one)
{
    struct sim *sim = settled_on_air(&air_cases[AIR_FEW], _i);
    sim_split(sim, 4);
    sim_run(sim, SECONDS(60));
    ck_assert_uint_eq(sim_holders(sim, 0), 3);
    sim_repair(sim);
    assert_agreement_within(sim, SECONDS(30));
    sim_destroy(sim);
}

START_TEST(a_computer_that_slept_drops_nobody_and_then_sees_a_crash)
{
    struct sim *sim = settled_on_air(&air_cases[AIR_FEW], _i);
    sim->vehicles[0].deaf = true;
    sim_freeze(sim, 0, MINUTES(20));
    sim_run(sim, MINUTES(20) - 1);
    sim->vehicles[0].deaf = false;
    sim->tally.false_drops = 0;
    assert_agreement_within(sim, SECONDS(30));
    sim_run(sim, SECONDS(10));
    ck_assert_int_le(air_trial_crash(sim, 1), SECONDS(15));
    end_without_drops(sim);
}

static int64_t error_of_age(struct sim *sim, size_t observer)
{
    sim_move(sim, 0, (double)sim->now / 1000, 0);
    assert_agreement_within(sim, MINUTES(10));
    struct sim_belief belief = sim_belief(sim, observer, 0);
    return llabs(belief.position.time - sim->vehicles[0].position.time);
}

START_TEST(ages_count_the_delay_and_every_hop)
{
    struct air_case trial = air_cases[AIR_UNDER_WATER];
    trial.topology = TOPOLOGY_CHAIN;
    struct sim *sim = air_trial_start(&trial, _i);
    assert_agreement_within(sim, MINUTES(60));
    sim_run(sim, MINUTES(20));
    ck_assert_int_le(error_of_age(sim, 3), 700);
    sim_destroy(sim);
}

START_TEST(a_modem_that_holds_frames_back_makes_no_position_look_new)
{
    struct sim *sim =
        settled_on_air(&(struct air_case){"", 2, .radio = sim_serial_radio(9600)}, _i);
    sim->air.delay = 1500;
    sim_run(sim, 100);
    ck_assert_int_le(error_of_age(sim, 1), 100);
    sim_destroy(sim);
}

START_TEST(a_farewell_a_restart_and_a_reload_are_no_failures)
{
    struct sim *sim = settled_on_air(&air_cases[AIR_FEW], _i);
    sim_leave(sim, 0);
    sim_run(sim, SECONDS(2));
    ck_assert_uint_eq(sim->tally.changes[GOSSIP_LEFT], 7);
    for (size_t i = 1; i < sim->count; i++) {
        sim->vehicles[i].settings.hashes[GOSSIP_SETTING_METRIC]++;
        sim_reconfigure(sim, i);
    }
    sim_run(sim, SECONDS(20));
    ck_assert_uint_eq(sim_drops(sim), 0);
    /* The second comes back below the generation that is remembered. */
    for (size_t i = 0; i < 2; i++) {
        sim_kill(sim, i);
        sim_move(sim, i, 1, (double)i);
        sim_start(sim, i);
        assert_agreement_within(sim, SECONDS(40));
    }
    sim_destroy(sim);
}

START_TEST(a_restart_outbids_a_former_self_of_which_only_the_profile_came)
{
    struct sim *sim = settled_on_air(&air_cases[AIR_FEW], _i);
    sim->vehicles[0].settings.hashes[GOSSIP_SETTING_METRIC]++;
    sim_reconfigure(sim, 0);
    const struct swarm_member *member = (const void *)gossip_peer(sim->vehicles[1].gossip, "0000");
    while (member->stamp != 0)
        sim_run(sim, 1);
    sim_kill(sim, 0);
    sim_move(sim, 0, 1, 1);
    sim_start(sim, 0);
    assert_agreement_within(sim, SECONDS(40));
    sim_destroy(sim);
}

START_TEST(a_vehicle_with_another_key_or_no_receiver_learns_of_it)
{
    struct sim *sim =
        sim_create_on_air((struct sim_options){_i, .count = 4}, sim_serial_radio(9600));
    sim->vehicles[0].settings.keyring.keys[0].bytes[0]++;
    sim->vehicles[1].deaf = true;
    sim_start_all(sim, SECONDS(1));
    sim_run(sim, MINUTES(5));
    ck_assert(sim_radio_status(sim, 0).is_rejecting && sim_radio_status(sim, 0).is_unheard);
    ck_assert(!sim_radio_status(sim, 1).is_rejecting && sim_radio_status(sim, 1).is_unheard);
    ck_assert(!sim_radio_status(sim, 2).is_unheard);
    ck_assert_uint_eq(sim_holders(sim, 0), 0);
    ck_assert_uint_eq(sim_holders(sim, 1), 2);
    sim_destroy(sim);
}

START_TEST(a_twin_gives_way_and_warns)
{
    struct sim *sim =
        sim_create_on_air((struct sim_options){_i, .count = 3}, sim_serial_radio(9600));
    memcpy(sim->vehicles[2].id, sim->vehicles[1].id, sizeof sim->vehicles[2].id);
    sim_start_all(sim, SECONDS(1));
    sim_run(sim, MINUTES(2));
    bool first_warns = suite_text_contains(sim_warnings(sim, 1), "share the id");
    ck_assert(first_warns || suite_text_contains(sim_warnings(sim, 2), "share the id"));
    sim_destroy(sim);
}

START_TEST(the_65th_vehicle_only_listens)
{
    struct sim *sim =
        sim_create_on_air((struct sim_options){_i, .count = 65}, sim_serial_radio(9600));
    for (size_t i = 0; i < 64; i++)
        sim_start(sim, i);
    assert_agreement_within(sim, MINUTES(3));
    sim_start(sim, 64);
    sim_run(sim, SECONDS(30));
    ck_assert(sim_radio_status(sim, 64).is_shut_out && !sim_radio_status(sim, 0).is_shut_out);
    ck_assert_uint_eq(sim_holders(sim, 64), 0);
    end_without_drops(sim);
}

Suite *test_suite(void)
{
    return STORIES_OF("air", 2, a_fleet_in_reach_has_no_collisions_and_fresh_positions,
                      a_sudden_loss_drops_nobody, hidden_stations_come_to_take_turns,
                      a_chain_gets_in_step_from_any_start,
                      a_newcomer_finds_its_turn_while_a_crashed_vehicle_still_has_a_slot,
                      a_lone_pair_that_comes_to_share_a_slot_soon_parts,
                      a_swarm_forms_without_a_key_although_no_profile_fits_a_frame,
                      one_that_was_forgotten_while_it_could_not_send_knocks_again,
                      two_with_one_tag_part, two_halves_that_meet_become_one,
                      a_computer_that_slept_drops_nobody_and_then_sees_a_crash,
                      ages_count_the_delay_and_every_hop,
                      a_modem_that_holds_frames_back_makes_no_position_look_new,
                      a_farewell_a_restart_and_a_reload_are_no_failures,
                      a_restart_outbids_a_former_self_of_which_only_the_profile_came,
                      a_vehicle_with_another_key_or_no_receiver_learns_of_it,
                      a_twin_gives_way_and_warns, the_65th_vehicle_only_listens);
}
