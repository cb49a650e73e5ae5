/* Crashes and false alarms, in a swarm too large for everyone to hear from everyone each round. */
#include <math.h>
#include <stdlib.h>

#include "tests/sim/recording.h"
#include "tests/sim/story.h"
#include "tests/sim/trial.h"

enum {
    CROWD = 56,
    VICTIM = 7,
};

/* Half the default budget makes the swarm as slow as one of twice the size, for half the work. */
static struct sim *crowd(int seed, int64_t hold)
{
    struct sim *sim = sim_create(
        (struct sim_options){.seed = seed, .count = CROWD, .hold = hold, .bandwidth = 2600});
    sim->network = (struct sim_network){.delay = 10, .jitter = 40};
    start_and_settle(sim);
    return sim;
}

START_TEST(a_crash_is_seen_in_seconds)
{
    struct sim *sim = crowd(_i, 0);
    ck_assert_int_eq(sim_status(sim, 0).neighbour_timeout, SECONDS(5));
    ck_assert_int_gt(sim_status(sim, 0).timeout, SECONDS(15));
    struct crash_trial trial = trial_crash(sim, VICTIM);
    ck_assert_int_ge(trial.seen_by_neighbours, SECONDS(3.5));
    ck_assert_int_le(trial.seen_by_neighbours, SECONDS(6.5));
    ck_assert_int_le(trial.seen_by_all, SECONDS(10));

    sim_clear_position(sim, VICTIM + 1);
    sim_run(sim, SECONDS(5));
    ck_assert_int_le(trial_crash(sim, VICTIM + 1).seen_by_all, SECONDS(12));
    bridge_set_condition(&sim->vehicles[VICTIM + 2].bridge, SERVICE_OUT, NAN,
                         sim_clock(sim, VICTIM + 2));
    sim_run(sim, SECONDS(10));
    ck_assert_int_le(trial_crash(sim, VICTIM + 2).seen_by_all, SECONDS(12));

    ck_assert_int_le(trial_decimation(sim), SECONDS(15));
    ck_assert_uint_eq(sim->tally.false_drops, 0);
    sim_destroy(sim);
}
END_TEST

START_TEST(a_convicted_diver_is_held_and_comes_back_everywhere)
{
    struct sim *sim = crowd(_i, MINUTES(1));
    sim_isolate(sim, VICTIM);
    sim_run(sim, SECONDS(11));
    ck_assert_uint_eq(sim->tally.changes[GOSSIP_HELD], CROWD - 1);
    ck_assert_uint_eq(sim_holders(sim, VICTIM), CROWD - 1);
    sim_repair(sim);
    assert_agreement_within(sim, SECONDS(3));
    ck_assert_uint_eq(sim_drops(sim), CROWD - 1);
    sim_destroy(sim);
}
END_TEST

START_TEST(a_recorded_verdict_drops_nobody)
{
    struct sim *sim = crowd(_i, 0);
    sim_isolate(sim, VICTIM);
    sim_run(sim, SECONDS(6));
    struct recording recording;
    recording_start(&recording, sim);
    sim_run(sim, SECONDS(1));
    recording_stop(sim);
    ck_assert_uint_gt(sim_drops(sim), 0);
    sim_repair(sim);
    assert_agreement_within(sim, SECONDS(5));
    sim_run(sim, SECONDS(2));
    uint64_t drops = sim_drops(sim);
    for (size_t i = 0; i < recording.count; i++)
        sim_inject(sim, CROWD, i % CROWD, recording.items[i]->data, recording.items[i]->size);
    sim_run(sim, SECONDS(8));
    ck_assert_uint_eq(sim_drops(sim), drops);
    recording_free(&recording);
    sim_destroy(sim);
}
END_TEST

START_TEST(one_that_all_its_neighbours_have_lost_is_found_through_others)
{
    struct sim *sim = crowd(_i, 0);
    struct truth_neighbours *truth = truth_neighbours(sim);
    for (size_t i = 0; i < truth[VICTIM].count; i++)
        sim_cut(sim, VICTIM, truth[VICTIM].numbers[i]);
    sim_run(sim, SECONDS(20));
    ck_assert_uint_eq(sim_drops(sim), 0);
    free(truth);
    sim_destroy(sim);
}
END_TEST

START_TEST(a_deaf_or_stalling_vehicle_gets_nobody_dropped)
{
    struct sim *sim = crowd(_i, 0);
    sim->vehicles[VICTIM].deaf = true;
    for (int stall = 0; stall < 4; stall++) {
        sim_freeze(sim, VICTIM + 1, SECONDS(3));
        sim_run(sim, SECONDS(3.5));
    }
    ck_assert_uint_eq(sim_drops(sim), 0);
    /* In the end the deaf one gives up on all, and they still keep it. */
    while (sim_status(sim, VICTIM).alive > 1)
        sim_run(sim, SECONDS(1));
    sim_run(sim, SECONDS(12));
    ck_assert_uint_eq(sim_drops(sim), CROWD - 1);
    sim_destroy(sim);
}
END_TEST

/* The few can vouch for each other, so they convict their neighbours among the many. */
START_TEST(the_verdicts_of_a_few_who_were_cut_off_are_not_believed)
{
    enum { FEW = 20 };
    struct sim *sim = crowd(_i, 0);
    sim_split(sim, FEW);
    sim_run(sim, SECONDS(12));
    sim_repair(sim);
    for (int look = 0; look < 80; look++) {
        sim_run(sim, SECONDS(0.1));
        for (size_t observer = FEW; observer < CROWD; observer++) {
            for (size_t other = FEW; other < CROWD; other++)
                ck_assert(other == observer || sim_belief(sim, observer, other).present);
        }
    }
    assert_agreement_within(sim, SECONDS(10));
    sim_destroy(sim);
}
END_TEST

START_TEST(a_sudden_storm_convicts_nobody)
{
    struct sim *sim = crowd(_i, 0);
    sim->network.loss = 0.6;
    sim_run(sim, SECONDS(30));
    ck_assert_uint_eq(sim_drops(sim), 0);
    sim_destroy(sim);
}
END_TEST

Suite *test_suite(void)
{
    return STORIES_OF(
        "verdicts", 1, a_crash_is_seen_in_seconds,
        a_convicted_diver_is_held_and_comes_back_everywhere, a_recorded_verdict_drops_nobody,
        one_that_all_its_neighbours_have_lost_is_found_through_others,
        a_deaf_or_stalling_vehicle_gets_nobody_dropped,
        the_verdicts_of_a_few_who_were_cut_off_are_not_believed, a_sudden_storm_convicts_nobody);
}
