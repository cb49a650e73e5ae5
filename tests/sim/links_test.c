/* Poor links and tight budgets. The network itself checks both caps at every datagram. */
#include <stdlib.h>

#include "tests/sim/story.h"
#include "tests/sim/trial.h"

START_TEST(heavy_loss_drops_nobody)
{
    ck_assert_uint_eq(
        trial_cruise((struct trial_options){_i, 32, .loss = 0.3, .duration = SECONDS(10)}).drops,
        0);
}
END_TEST

START_TEST(loss_that_sets_in_suddenly_drops_nobody)
{
    enum { ONSETS = 4 };
    ck_assert_uint_eq(trial_onsets(_i * ONSETS, ONSETS, 0.8), 0);
    ck_assert_uint_eq(trial_onsets(_i, 1, 0.3), 0);
}
END_TEST

START_TEST(a_split_heals_within_seconds)
{
    ck_assert_int_le(trial_split(_i, SECONDS(30)).agreed_after, SECONDS(10));
}
END_TEST

START_TEST(a_narrow_radio_stretches_the_timeout)
{
    struct trial trial =
        trial_cruise((struct trial_options){_i, 12, .bandwidth = 200, .duration = MINUTES(20)});
    ck_assert_int_le(trial.agreed_after, SECONDS(120));
    ck_assert_uint_eq(trial.drops, 0);
    ck_assert_int_gt(trial.timeout, trial.age);
}
END_TEST

START_TEST(a_crowd_knows_its_neighbours_best)
{
    struct trial trial =
        trial_crowd((struct trial_options){_i, 120, .loss = 0.1, .duration = SECONDS(10)}, NULL);
    ck_assert_int_le(trial.agreed_after, SECONDS(30));
    ck_assert_int_le(trial.age, SECONDS(3));
    ck_assert_uint_eq(trial.drops, 0);
}
END_TEST

START_TEST(a_position_does_not_wait_for_the_budget)
{
    ck_assert_int_le(trial_clear(_i, SECONDS(15)).age, SECONDS(1.1));
}
END_TEST

START_TEST(a_crash_among_moving_vehicles_drops_nobody_else)
{
    struct sim *sim = settled_swarm((struct sim_options){.seed = _i, .count = 32});
    sim_cruise(sim, 1);
    sim_run(sim, SECONDS(10));
    sim_kill(sim, 9);
    sim_run(sim, SECONDS(6.25));
    ck_assert_uint_eq(sim_holders(sim, 9), 0);
    sim_run(sim, SECONDS(10));
    ck_assert_uint_eq(sim_drops(sim), 31);
    sim_destroy(sim);
}
END_TEST

START_TEST(a_tight_budget_goes_first_to_the_neighbours)
{
    struct sim *sim =
        settled_swarm((struct sim_options){.seed = _i, .count = 30, .bandwidth = 1000});
    struct ages *neighbours = sim_need(calloc(1, sizeof *neighbours));
    struct ages *everyone = sim_need(calloc(1, sizeof *everyone));
    sim_cruise(sim, 0.2);
    sim_run(sim, SECONDS(20));
    for (int i = 0; i < 30; i++) {
        sim_run(sim, SECONDS(0.73));
        ages_sample(neighbours, sim, true);
        ages_sample(everyone, sim, false);
    }
    ck_assert_int_le(ages_percentile(neighbours, 90), SECONDS(2));
    ck_assert_int_ge(ages_percentile(everyone, 90), SECONDS(4));
    free(neighbours);
    free(everyone);
    sim_destroy(sim);
}
END_TEST

START_TEST(a_fast_source_of_positions_starves_nothing)
{
    struct sim *sim = settled_swarm((struct sim_options){.seed = _i, .count = 12});
    sim_cruise(sim, 1);
    for (size_t i = 0; i < sim->count; i++)
        sim_publish_every(sim, i, 20, sim->now);
    sim_run(sim, SECONDS(10));
    sim_start(sim, 5);
    sim_run(sim, SECONDS(10));
    ck_assert_uint_eq(sim_status(sim, 5).alive, 12);
    ck_assert_uint_eq(sim_drops(sim), 0);
    sim_halt(sim);
    assert_agreement_within(sim, SECONDS(1));
    sim_destroy(sim);
}
END_TEST

START_TEST(new_caps_apply_at_once)
{
    struct sim *sim = settled_swarm((struct sim_options){.seed = _i, .count = 12});
    sim_cruise(sim, 1);
    for (size_t i = 0; i < sim->count; i++) {
        sim->vehicles[i].settings.bandwidth = sim->vehicles[i].settings.packet_size = 200;
        sim_reconfigure(sim, i);
    }
    sim_run(sim, MINUTES(5));
    ck_assert_uint_eq(sim_drops(sim), 0);
    sim_destroy(sim);
}
END_TEST

START_TEST(a_grid_with_short_radios_relays_over_many_hops)
{
    struct sim *sim = sim_create((struct sim_options){.seed = _i, .count = 25, .multicast = true});
    sim->network = (struct sim_network){.loss = 0.1, .delay = 20, .jitter = 50, .range = 120};
    for (int i = 0; i < 25; i++) {
        div_t place = div(i, 5);
        sim_move(sim, (size_t)i, 100 * place.quot, 100 * place.rem);
    }
    sim_start_all(sim, SECONDS(1));
    assert_agreement_within(sim, SECONDS(30));
    sim_run(sim, MINUTES(1));
    ck_assert(sim_cells_are_right(sim));
    ck_assert_uint_eq(sim_drops(sim), 0);
    sim_destroy(sim);
}
END_TEST

START_TEST(a_one_way_link_is_bridged_by_the_others)
{
    struct sim *sim = settled_swarm((struct sim_options){.seed = _i, .count = 4});
    sim_block(sim, 1, 2);
    sim_run(sim, MINUTES(2));
    sim_move(sim, 1, 10, 20);
    assert_agreement_within(sim, SECONDS(3));
    ck_assert_uint_eq(sim_drops(sim), 0);
    sim_destroy(sim);
}
END_TEST

Suite *test_suite(void)
{
    return STORIES_OF("links", 2, heavy_loss_drops_nobody, loss_that_sets_in_suddenly_drops_nobody,
                      a_split_heals_within_seconds, a_narrow_radio_stretches_the_timeout,
                      a_crowd_knows_its_neighbours_best, a_position_does_not_wait_for_the_budget,
                      a_crash_among_moving_vehicles_drops_nobody_else,
                      a_tight_budget_goes_first_to_the_neighbours,
                      a_fast_source_of_positions_starves_nothing, new_caps_apply_at_once,
                      a_grid_with_short_radios_relays_over_many_hops,
                      a_one_way_link_is_bridged_by_the_others);
}
