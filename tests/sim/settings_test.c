/* What a swarm should have in common: the flow, the settings and the packet version. */
#include <stdlib.h>

#include "tests/sim/recording.h"
#include "tests/sim/story.h"

static void set_flow(struct sim *sim, size_t vehicle, double speed, double toward)
{
    gossip_set_flow(sim->vehicles[vehicle].gossip, speed, toward, sim_clock(sim, vehicle));
    sim_step(sim, vehicle);
}

static const struct gossip_flow *flow_of(const struct sim *sim, size_t vehicle)
{
    return gossip_flow(sim->vehicles[vehicle].gossip);
}

START_TEST(a_set_flow_spreads_until_it_is_reset)
{
    struct sim *sim = settled_swarm((struct sim_options){.seed = _i, .count = 8});
    set_flow(sim, 3, 0.8, -160);
    assert_agreement_within(sim, SECONDS(0.2));
    ck_assert(flow_of(sim, 7)->is_set);
    ck_assert_double_eq(flow_of(sim, 7)->toward, 200);
    ck_assert_str_eq(flow_of(sim, 7)->set_by, "0003");
    ck_assert_uint_eq(sim->tally.flows, 8);

    gossip_reset_flow(sim->vehicles[1].gossip, sim_clock(sim, 1));
    sim_step(sim, 1);
    assert_agreement_within(sim, SECONDS(0.2));
    ck_assert(!flow_of(sim, 3)->is_set);
    sim_destroy(sim);
}
END_TEST

START_TEST(the_flow_outlives_its_setter_and_reaches_the_end_of_a_chain)
{
    struct sim *sim = sim_create((struct sim_options){.seed = _i, .count = 6});
    sim_arrange(sim, TOPOLOGY_CHAIN);
    start_and_settle(sim);
    int64_t set_at = sim->now;
    set_flow(sim, 0, 0.8, 200);
    assert_agreement_within(sim, SECONDS(5));
    sim_kill(sim, 0);
    sim_run(sim, MINUTES(1));
    sim_start(sim, 5);
    assert_agreement_within(sim, SECONDS(10));
    ck_assert_double_eq(flow_of(sim, 5)->speed, 0.8);
    ck_assert_int_le(flow_of(sim, 5)->time - sim->vehicles[5].clock, set_at + 10);
    sim_destroy(sim);
}
END_TEST

START_TEST(across_a_split_the_newer_set_wins)
{
    struct sim *sim = settled_swarm((struct sim_options){.seed = _i, .count = 4});
    for (int sets = 1; sets <= 2; sets++) {
        sim_split(sim, 2);
        for (int i = 0; i < sets; i++)
            set_flow(sim, 0, 1, 10);
        sim_run(sim, SECONDS(20));
        set_flow(sim, 3, 2, 20);
        sim_run(sim, SECONDS(20));
        sim_repair(sim);
        assert_agreement_within(sim, SECONDS(5));
        ck_assert_str_eq(flow_of(sim, 1)->set_by, "0003");
    }
    sim_destroy(sim);
}
END_TEST

START_TEST(a_flow_set_before_joining_reaches_the_swarm)
{
    struct sim *sim = settled_swarm((struct sim_options){.seed = _i, .count = 4});
    sim_isolate(sim, 3);
    sim_start(sim, 3);
    set_flow(sim, 3, 2, 20);
    sim_run(sim, SECONDS(20));
    sim_repair(sim);
    assert_agreement_within(sim, SECONDS(5));
    ck_assert_str_eq(flow_of(sim, 1)->set_by, "0003");
    sim_destroy(sim);
}
END_TEST

START_TEST(a_set_just_after_a_restart_beats_the_older_one)
{
    struct sim *sim = settled_swarm((struct sim_options){.seed = _i, .count = 4});
    for (int i = 0; i < 3; i++)
        set_flow(sim, (size_t)_i % 4, 1, 10);
    sim_run(sim, SECONDS(2));
    sim_start(sim, 1);
    set_flow(sim, 1, 2, 20);
    int64_t set_at = sim_clock(sim, 3);
    sim_run(sim, SECONDS(2));
    ck_assert(sim_agrees(sim));
    ck_assert_double_eq(flow_of(sim, 3)->speed, 2);
    ck_assert_int_le(llabs(flow_of(sim, 3)->time - set_at), 5);
    ck_assert_str_eq(sim_warnings(sim, 1), "");
    sim_destroy(sim);
}
END_TEST

START_TEST(of_two_sets_at_one_moment_the_loser_warns)
{
    struct sim *sim = settled_swarm((struct sim_options){.seed = _i, .count = 3});
    set_flow(sim, 2, 1, 10);
    set_flow(sim, 1, 2, 20);
    assert_agreement_within(sim, SECONDS(1));
    assert_contains(sim_warnings(sim, 1), "the flow that was set here lost to one that 0002 set");
    ck_assert_str_eq(sim_warnings(sim, 2), "");

    /* This one is made knowing the other, however soon. */
    set_flow(sim, 1, 2, 20);
    assert_agreement_within(sim, SECONDS(1));
    ck_assert_str_eq(sim_warnings(sim, 1), "");
    ck_assert_str_eq(sim_warnings(sim, 2), "");
    sim_destroy(sim);
}
END_TEST

START_TEST(slack_water_has_no_direction)
{
    struct sim *sim = settled_swarm((struct sim_options){.seed = _i, .count = 2});
    set_flow(sim, 0, 0, 90);
    assert_agreement_within(sim, SECONDS(1));
    ck_assert(flow_of(sim, 1)->is_set);
    ck_assert_double_eq(flow_of(sim, 1)->toward, 0);
    sim_destroy(sim);
}
END_TEST

START_TEST(another_hold_or_march_is_named_across_relays)
{
    struct sim *sim = sim_create((struct sim_options){.seed = _i, .count = 3, .hold = SECONDS(20)});
    sim_arrange(sim, TOPOLOGY_CHAIN);
    start_and_settle(sim);
    ck_assert_str_eq(sim_warnings(sim, 0), "");
    sim->vehicles[2].settings.hold = 0;
    sim_reconfigure(sim, 2);
    sim_run(sim, SECONDS(3));
    assert_contains(sim_warnings(sim, 0), "0002 has a different gossip.hold, so");
    assert_contains(sim_warnings(sim, 2), "0000 has a different gossip.hold, so");

    sim->vehicles[2].settings.hold = SECONDS(20);
    sim->vehicles[2].settings.hashes[GOSSIP_SETTING_CURRENTS] = 5;
    sim->vehicles[2].settings.hashes[GOSSIP_SETTING_RESOLUTION] = 6;
    sim_reconfigure(sim, 2);
    sim_run(sim, SECONDS(3));
    assert_contains(sim_warnings(sim, 0),
                    "0002 has a different currents setting and resolution, so");
    sim_destroy(sim);
}
END_TEST

START_TEST(a_peer_with_other_settings_is_named)
{
    struct sim *sim = settled_swarm((struct sim_options){.seed = _i, .count = 3});
    uint32_t *hashes = sim->vehicles[2].settings.hashes;
    hashes[GOSSIP_SETTING_FLOW] = hashes[GOSSIP_SETTING_METRIC] = 1;
    hashes[GOSSIP_SETTING_CRUISE_SPEED] = hashes[GOSSIP_SETTING_AREA] = 1;
    sim_reconfigure(sim, 2);
    sim_run(sim, SECONDS(1));
    ck_assert_str_eq(sim_warnings(sim, 0), "0002 has a different flow, metric, cruise_speed and "
                                           "area, so its cell may not fit this one\n");
    assert_contains(sim_warnings(sim, 2), "0001 has a different");
    ck_assert(sim_agrees(sim));

    /* A set flow overrides every file, so theirs no longer matter. */
    hashes[GOSSIP_SETTING_METRIC] = hashes[GOSSIP_SETTING_CRUISE_SPEED] = 0;
    hashes[GOSSIP_SETTING_AREA] = 0;
    sim_reconfigure(sim, 2);
    set_flow(sim, 1, 1, 0);
    sim_run(sim, SECONDS(1));
    ck_assert_str_eq(sim_warnings(sim, 0), "");
    ck_assert_uint_eq(sim_drops(sim), 0);
    sim_destroy(sim);
}
END_TEST

START_TEST(a_position_from_another_origin_is_not_used)
{
    struct sim *sim = settled_swarm((struct sim_options){.seed = _i, .count = 3});
    sim->vehicles[2].settings.hashes[GOSSIP_SETTING_ORIGIN] = 1;
    sim_reconfigure(sim, 2);
    sim_run(sim, SECONDS(1));
    ck_assert_str_eq(sim_warnings(sim, 0),
                     "0002 has a different origin, so its position is not used\n");
    ck_assert_uint_eq(sim_holders(sim, 2), 2);
    ck_assert(!sim_belief(sim, 0, 2).has_position);
    ck_assert(!sim_belief(sim, 2, 0).has_position);

    sim->vehicles[2].settings.hashes[GOSSIP_SETTING_ORIGIN] = 0;
    sim_reconfigure(sim, 2);
    assert_agreement_within(sim, SECONDS(1));
    sim_destroy(sim);
}
END_TEST

START_TEST(a_vehicle_that_is_its_own_only_seed_is_not_warned)
{
    struct sim *sim = settled_swarm((struct sim_options){.seed = _i, .count = 1});
    ck_assert_str_eq(sim_warnings(sim, 0), "");
    ck_assert_uint_eq(sim_status(sim, 0).counters.packets_received, 0);
    sim_destroy(sim);
}
END_TEST

START_TEST(a_newer_packet_version_draws_a_warning)
{
    struct sim *sim = sim_create((struct sim_options){.seed = _i, .count = 2, .unsealed = true});
    struct recording recording;
    recording_start(&recording, sim);
    sim_start(sim, 1);
    recording_stop(sim);
    sim_kill(sim, 1);
    sim_start(sim, 0);
    recording.items[0]->data[1] = 2;
    recording_play(&recording, sim, 1, 0);
    ck_assert_str_eq(sim_warnings(sim, 0),
                     "10.0.0.1:7766 sends packets of the newer version 2: upgrade this vehicle\n");
    ck_assert_uint_eq(sim_status(sim, 0).counters.packets_newer, 1);
    ck_assert_uint_eq(sim_status(sim, 0).alive, 1);
    recording_free(&recording);
    sim_destroy(sim);
}
END_TEST

Suite *test_suite(void)
{
    return STORIES_OF(
        "settings", 4, a_set_flow_spreads_until_it_is_reset,
        the_flow_outlives_its_setter_and_reaches_the_end_of_a_chain,
        across_a_split_the_newer_set_wins, a_flow_set_before_joining_reaches_the_swarm,
        a_set_just_after_a_restart_beats_the_older_one, of_two_sets_at_one_moment_the_loser_warns,
        slack_water_has_no_direction, another_hold_or_march_is_named_across_relays,
        a_peer_with_other_settings_is_named, a_position_from_another_origin_is_not_used,
        a_vehicle_that_is_its_own_only_seed_is_not_warned, a_newer_packet_version_draws_a_warning);
}
