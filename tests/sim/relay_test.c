/* Networks in which most vehicles are out of each other's reach: the quick part of the sweep. */
#include "tests/sim/story.h"
#include "tests/sim/trial.h"

static const struct {
    struct trial_options options;
    int64_t agreement;
} thin_radios[] = {
    {{.count = 6, .topology = TOPOLOGY_CHAIN, .bandwidth = 500}, 20000},
    {{.count = 6, .topology = TOPOLOGY_STAR, .bandwidth = 500}, 30000},
    {{.count = 8, .topology = TOPOLOGY_RING, .bandwidth = 500}, 30000},
    {{.count = 10, .topology = TOPOLOGY_CHAIN, .bandwidth = 200}, 150000},
};

START_TEST(thin_radios_agree_and_waste_little)
{
    for (size_t i = 0; i < sizeof thin_radios / sizeof thin_radios[0]; i++) {
        struct trial_options options = thin_radios[i].options;
        options.seed = _i;
        options.duration = MINUTES(3);
        struct trial trial = trial_cruise(options);
        ck_assert_int_le(trial.agreed_after, thin_radios[i].agreement);
        ck_assert_uint_eq(trial.drops, 0);
        ck_assert(options.bandwidth < 500 || trial.waste <= 0.15);
    }
}
END_TEST

START_TEST(no_topology_drops_a_live_vehicle_under_loss)
{
    const uint32_t budgets[] = {200, 500, 0};
    for (enum topology topology = 0; topology < TOPOLOGY_COUNT; topology++) {
        for (size_t i = 0; i < sizeof budgets / sizeof budgets[0]; i++) {
            struct trial trial = trial_cruise((struct trial_options){
                _i, 8, topology, budgets[i], .loss = 0.3, .duration = MINUTES(1)});
            ck_assert_int_le(trial.agreed_after, MINUTES(10));
            ck_assert_msg(trial.drops == 0, "a drop in the %s at %u", topology_name(topology),
                          budgets[i]);
        }
    }
}
END_TEST

START_TEST(vehicles_that_roam_in_and_out_of_range_are_kept)
{
    ck_assert_uint_eq(trial_roaming(_i, MINUTES(3)).drops, 0);
}
END_TEST

START_TEST(a_link_that_opens_later_is_found)
{
    struct sim *sim = sim_create((struct sim_options){.seed = _i, .count = 6});
    sim_arrange(sim, TOPOLOGY_CHAIN);
    start_and_settle(sim);
    sim_run(sim, MINUTES(2));
    ck_assert_uint_eq(sim_status(sim, 0).links, 1);
    ck_assert_uint_eq(sim_status(sim, 2).links, 2);
    sim_repair(sim);
    sim_run(sim, SECONDS(20));
    for (size_t i = 0; i < sim->count; i++)
        ck_assert_uint_eq(sim_status(sim, i).links, 5);
    sim_destroy(sim);
}
END_TEST

START_TEST(a_ring_that_breaks_relays_the_other_way_round)
{
    struct sim *sim = sim_create((struct sim_options){.seed = _i, .count = 8});
    sim_arrange(sim, TOPOLOGY_RING);
    start_and_settle(sim);
    sim_run(sim, SECONDS(30));
    sim_cut(sim, 3, 4);
    sim_run(sim, MINUTES(1));
    ck_assert_uint_eq(sim_drops(sim), 0);
    sim_destroy(sim);
}
END_TEST

/* The newcomer reaches only the seed, through the tunnel. */
START_TEST(a_tunnel_that_drops_long_datagrams_gets_short_ones)
{
    struct sim *sim = sim_create((struct sim_options){.seed = _i, .count = 25, .id_length = 60});
    sim->vehicles[24].longest_datagram = _i % 2 ? 400 : 1000;
    for (size_t i = 0; i < 24; i++)
        sim_start(sim, i);
    for (size_t i = 1; i < 24; i++)
        sim_cut(sim, i, 24);
    assert_agreement_within(sim, SECONDS(30));
    sim_start(sim, 24);
    assert_agreement_within(sim, SECONDS(50));
    assert_contains(sim_warnings(sim, 0), "drops long datagrams");
    assert_contains(sim_warnings(sim, 24), "drops long datagrams");
    ck_assert_str_eq(sim_warnings(sim, 1), "");
    ck_assert_uint_eq(sim_drops(sim), 0);
    sim_destroy(sim);
}
END_TEST

/* One start in a hundred stalls for half a minute, with only some of the chain known. */
START_TEST(a_thin_chain_drops_nobody_while_it_forms)
{
    for (int seed = 50 * _i; seed < 50 * (_i + 1); seed++) {
        struct trial_options options = {seed, 8, TOPOLOGY_CHAIN, 500, .duration = SECONDS(20)};
        ck_assert_uint_eq(trial_cruise(options).drops, 0);
    }
}
END_TEST

Suite *test_suite(void)
{
    return STORIES_OF("relays", 2, thin_radios_agree_and_waste_little,
                      no_topology_drops_a_live_vehicle_under_loss,
                      vehicles_that_roam_in_and_out_of_range_are_kept,
                      a_thin_chain_drops_nobody_while_it_forms, a_link_that_opens_later_is_found,
                      a_ring_that_breaks_relays_the_other_way_round,
                      a_tunnel_that_drops_long_datagrams_gets_short_ones);
}
