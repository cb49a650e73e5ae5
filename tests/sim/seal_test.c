/* Keys, and what can be done without one: sending nonsense, or what was recorded earlier. */
#include <string.h>

#include "tests/sim/recording.h"
#include "tests/sim/story.h"

static const struct gossip_key old_key = {{1}};
static const struct gossip_key new_key = {{2}};

static void give_keys(struct sim *sim, size_t vehicle, struct gossip_keyring keyring)
{
    sim->vehicles[vehicle].settings.keyring = keyring;
    sim_reconfigure(sim, vehicle);
}

START_TEST(a_staged_key_change_loses_nobody)
{
    struct sim *sim = settled_swarm((struct sim_options){.seed = _i, .count = 6});
    const struct gossip_keyring stages[] = {
        {{old_key, new_key}, 2}, {{new_key, old_key}, 2}, {{new_key}, 1}};
    for (size_t stage = 0; stage < 3; stage++) {
        for (size_t i = 0; i < sim->count; i++) {
            give_keys(sim, i, stages[stage]);
            sim_run(sim, SECONDS(7));
        }
    }
    ck_assert_uint_eq(sim_drops(sim), 0);
    for (size_t i = 0; i < sim->count; i++)
        ck_assert_uint_eq(sim_status(sim, i).counters.packets_rejected, 0);
    sim_destroy(sim);
}
END_TEST

START_TEST(a_vehicle_that_missed_the_key_change_says_so)
{
    struct sim *sim = settled_swarm((struct sim_options){.seed = _i, .count = 4});
    for (size_t i = 0; i < 3; i++)
        give_keys(sim, i, (struct gossip_keyring){{new_key}, 1});
    sim_run(sim, MINUTES(5));
    ck_assert_uint_eq(sim_holders(sim, 3), 0);
    assert_contains(sim_warnings(sim, 3), "fail to open: check that key_file is the same there");
    assert_contains(sim_warnings(sim, 0), "packets from 10.0.0.3:7766 fail to open");

    give_keys(sim, 3, (struct gossip_keyring){{new_key}, 1});
    assert_agreement_within(sim, SECONDS(3));
    sim_run(sim, SECONDS(15));
    ck_assert_str_eq(sim_warnings(sim, 3), "");
    sim_destroy(sim);
}
END_TEST

START_TEST(strangers_get_no_answer_and_change_nothing)
{
    struct sim *sim = sim_create((struct sim_options){.seed = _i, .count = 5});
    sim->vehicles[2].settings.keyring.keys[0] = new_key;
    sim->vehicles[3].settings.keyring.count = 0;
    sim->vehicles[4].swarm = "another";
    struct recording recording;
    recording_start(&recording, sim);
    sim_start_all(sim, SECONDS(1));
    sim_run(sim, SECONDS(30));
    for (size_t stranger = 2; stranger < sim->count; stranger++) {
        ck_assert_uint_gt(recording_count(&recording, stranger, 0), 10);
        ck_assert_uint_eq(sim_status(sim, stranger).counters.packets_received, 0);
    }
    struct gossip_status seed = sim_status(sim, 0);
    ck_assert_uint_eq(seed.alive, 2);
    ck_assert_uint_gt(seed.counters.packets_unopened, 20);
    ck_assert_uint_gt(seed.counters.packets_foreign, 10);
    recording_free(&recording);
    sim_destroy(sim);
}
END_TEST

START_TEST(sealed_datagrams_hide_ids_and_never_share_a_nonce)
{
    struct sim *sim = sim_create((struct sim_options){.seed = _i, .count = 3, .id_length = 12});
    struct recording recording;
    recording_start(&recording, sim);
    start_and_settle(sim);
    start_and_settle(sim);
    for (size_t i = 0; i < recording.count; i++) {
        const struct flight *flight = recording.items[i];
        ck_assert_ptr_null(memmem(flight->data, flight->size, "xxxxxxxx", 8));
        for (size_t j = 0; j < i; j++)
            ck_assert(memcmp(flight->data + 1, recording.items[j]->data + 1, 16) != 0);
    }
    recording_free(&recording);
    sim_destroy(sim);
}
END_TEST

START_TEST(a_damaged_packet_is_counted_and_changes_nothing)
{
    struct sim *sim = sim_create((struct sim_options){.seed = _i, .count = 8, .unsealed = _i % 2});
    struct recording recording;
    recording_start(&recording, sim);
    for (size_t i = 1; i < 8; i++) {
        sim->vehicles[i].seeds[0] = 1;
        sim_start(sim, i);
        sim_run(sim, SECONDS(1));
    }
    recording_stop(sim);
    const struct flight *longest = recording.items[0];
    for (size_t i = 0; i < recording.count; i++)
        longest = recording.items[i]->size > longest->size ? recording.items[i] : longest;
    sim_start(sim, 0);

    /* It names a whole swarm that vehicle 0 has never met, and goes wrong only at its very end. */
    uint8_t data[GOSSIP_MAX_PACKET_SIZE + 1] = {0};
    memcpy(data, longest->data, longest->size);
    uint64_t sent = sim_status(sim, 0).counters.packets_sent;
    const size_t sizes[] = {0, longest->size - 1, longest->size + 1, sizeof data};
    for (size_t i = 0; i < 4; i++)
        sim_inject(sim, 1, 0, data, sizes[i]);
    struct gossip_status status = sim_status(sim, 0);
    ck_assert_uint_eq(status.counters.packets_rejected, 4);
    ck_assert_uint_eq(status.counters.packets_sent, sent);
    ck_assert_uint_eq(status.alive, 1);

    sim_inject(sim, 1, 0, data, longest->size);
    ck_assert_uint_gt(sim_status(sim, 0).alive, 2);
    recording_free(&recording);
    sim_destroy(sim);
}
END_TEST

/* Five vehicles meet, cruise and set a flow. Host 9 is left for whoever plays it all back. */
static struct sim *recorded_swarm(int seed, struct recording *recording)
{
    struct sim *sim = sim_create((struct sim_options){.seed = seed, .count = 5});
    recording_start(recording, sim);
    start_and_settle(sim);
    sim_cruise(sim, 1);
    gossip_set_flow(sim->vehicles[1].gossip, 1, 90, sim_clock(sim, 1));
    sim_run(sim, SECONDS(10));
    return sim;
}

static void assert_recording_changes_nothing(struct sim *sim, struct recording *recording)
{
    recording_stop(sim);
    sim_halt(sim);
    assert_agreement_within(sim, SECONDS(10));
    sim_run(sim, SECONDS(2));
    struct sim_tally before = sim->tally;
    for (size_t i = 0; i < sim->count; i++) {
        if (sim->vehicles[i].gossip)
            recording_play(recording, sim, 9, i);
    }
    ck_assert_mem_eq(&sim->tally, &before, sizeof before);
    ck_assert(sim_agrees(sim));
    recording_free(recording);
    sim_destroy(sim);
}

START_TEST(a_recording_moves_nobody_back)
{
    struct recording recording;
    struct sim *sim = recorded_swarm(_i, &recording);
    gossip_reset_flow(sim->vehicles[2].gossip, sim_clock(sim, 2));
    assert_recording_changes_nothing(sim, &recording);
}
END_TEST

START_TEST(a_recording_revives_nobody)
{
    struct recording recording;
    struct sim *sim = recorded_swarm(_i, &recording);
    /* All that 3 says until it is first dropped is recorded, but never arrives. */
    sim_isolate(sim, 3);
    while (sim_drops(sim) == 0)
        sim_run(sim, 1);
    sim_kill(sim, 3);
    sim_leave(sim, 4);
    assert_recording_changes_nothing(sim, &recording);
}
END_TEST

START_TEST(a_recording_of_a_former_life_does_not_end_this_one)
{
    struct recording recording;
    struct sim *sim = recorded_swarm(_i, &recording);
    sim_leave(sim, 4);
    sim_run(sim, SECONDS(2));
    sim_kill(sim, 3);
    recording_stop(sim);
    for (size_t i = 3; i <= 4; i++) {
        sim_move(sim, i, (double)i, 0);
        sim_start(sim, i);
    }
    assert_recording_changes_nothing(sim, &recording);
}
END_TEST

START_TEST(a_newcomer_believes_a_recording_for_one_timeout)
{
    struct recording recording;
    struct sim *sim = recorded_swarm(_i, &recording);
    recording_stop(sim);
    for (size_t i = 0; i < sim->count; i++)
        sim_kill(sim, i);
    sim_start(sim, 0);
    recording_play(&recording, sim, 9, 0);
    ck_assert_uint_eq(sim_status(sim, 0).alive, 5);
    assert_agreement_within(sim, SECONDS(15));
    recording_play(&recording, sim, 9, 0);
    ck_assert_uint_eq(sim_status(sim, 0).alive, 1);
    recording_free(&recording);
    sim_destroy(sim);
}
END_TEST

START_TEST(a_swarm_that_restarted_whole_recovers_from_a_recording)
{
    struct recording recording;
    struct sim *sim = recorded_swarm(_i, &recording);
    recording_stop(sim);
    sim_halt(sim);
    for (size_t i = 0; i < sim->count; i++)
        sim_kill(sim, i);
    start_and_settle(sim);
    for (size_t i = 0; i < sim->count; i++)
        recording_play(&recording, sim, 9, i);
    assert_agreement_within(sim, SECONDS(30));
    assert_recording_changes_nothing(sim, &recording);
}
END_TEST

Suite *test_suite(void)
{
    return STORIES_OF(
        "seal", 4, a_staged_key_change_loses_nobody, a_vehicle_that_missed_the_key_change_says_so,
        strangers_get_no_answer_and_change_nothing,
        sealed_datagrams_hide_ids_and_never_share_a_nonce,
        a_damaged_packet_is_counted_and_changes_nothing, a_recording_moves_nobody_back,
        a_recording_revives_nobody, a_recording_of_a_former_life_does_not_end_this_one,
        a_newcomer_believes_a_recording_for_one_timeout,
        a_swarm_that_restarted_whole_recovers_from_a_recording);
}
