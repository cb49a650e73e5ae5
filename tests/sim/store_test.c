/* Descriptions, conditions and lasting entries, from one vehicle to all. */
#include "proto/gossip/state.h"
#include "tests/sim/sharing.h"
#include "tests/sim/story.h"
#include "tests/sim/trial.h"

#define assert_shared_within(sim, limit)                            \
    ck_assert_msg(sim_await(sim, sim_shares_all, limit) <= (limit), \
                  "not shared within " #limit ", with seed %d", (sim)->options.seed)

enum { ZONE_SIZE = 256 * 16 + 100 };

static struct sim *chain_of(int seed, size_t count)
{
    struct sim *sim =
        sim_create((struct sim_options){.seed = seed, .count = count, .packet_size = 200});
    sim_arrange(sim, TOPOLOGY_CHAIN);
    start_and_settle(sim);
    return sim;
}

static const struct gossip_peer *peer_of(const struct sim *sim, size_t observer, size_t other)
{
    return gossip_peer(sim->vehicles[observer].gossip, sim->vehicles[other].id);
}

static uint32_t generation_of(const struct sim *sim, size_t number)
{
    return sim->vehicles[number].gossip->membership.self.profile.generation;
}

START_TEST(a_description_crosses_a_chain_and_is_replaced_without_a_lapse)
{
    struct sim *sim = chain_of(_i, 5);
    const struct gossip *last = sim->vehicles[4].gossip;
    sim_describe(sim, 0, 1, 300);
    ck_assert(!gossip_is_described(last));
    assert_shared_within(sim, SECONDS(15));
    ck_assert(gossip_is_described(last));

    uint32_t generation = generation_of(sim, 0);
    sim_describe(sim, 0, 2, 250);
    sim_describe(sim, 0, 3, 200);
    for (int64_t until = sim->now + SECONDS(10); sim->now < until; sim_run(sim, 1))
        ck_assert_ptr_nonnull(gossip_description(last, peer_of(sim, 4, 0)));
    ck_assert(sim_shares_all(sim));
    ck_assert_uint_eq(generation_of(sim, 0), generation);
    sim_destroy(sim);
}
END_TEST

START_TEST(restarts_leave_nothing_behind)
{
    struct sim *sim = settled_swarm((struct sim_options){.seed = _i, .count = 3});
    const struct store *store = gossip_store(sim->vehicles[0].gossip);
    for (uint64_t life = 0; life < 30; life++) {
        sim_start(sim, 2);
        sim_describe(sim, 2, life, life % 3 == 2 ? 0 : 100);
        assert_shared_within(sim, SECONDS(5));
        ck_assert_uint_le(store->authors.count, 1);
        sim_run(sim, SECONDS(3));
    }
    ck_assert_uint_eq(store->bytes, 0);
    sim_describe(sim, 2, 0, 100);
    assert_shared_within(sim, SECONDS(1));
    sim_kill(sim, 2);
    assert_agreement_within(sim, SECONDS(10));
    ck_assert_uint_eq(store->bytes, 0);
    sim_destroy(sim);
}
END_TEST

/* A pull of this size lists a tenth of them, so it must begin at the right one. */
START_TEST(one_change_among_many_authors_is_found_at_once)
{
    struct sim *sim = chain_of(_i, 2);
    for (uint64_t i = 0; i < 50; i++)
        gossip_put_entry(sim->vehicles[0].gossip, sim_author(i + 2), 1, "x", 1, 0);
    assert_shared_within(sim, SECONDS(20));
    for (int round = 0; round < 5; round++) {
        sim_run(sim, SECONDS(10));
        sim_write(sim, 0, 20);
        sim_step(sim, 0);
        assert_shared_within(sim, SECONDS(0.1));
    }
    sim_destroy(sim);
}
END_TEST

static int64_t time_to_share_among_old_authors(int seed, unsigned packet_size)
{
    struct sim *sim =
        settled_swarm((struct sim_options){.seed = seed, .count = 8, .packet_size = packet_size});
    sim->network.loss = 0.1;
    sim_give_history(sim, 500);
    for (size_t i = 0; i < 3; i++)
        sim_change_history(sim, i, 2 * i, 2);
    int64_t time = sim_await(sim, sim_shares_all, MINUTES(10));
    sim_destroy(sim);
    return time;
}

START_TEST(several_changes_among_500_old_authors_spread_in_seconds)
{
    ck_assert_int_le(time_to_share_among_old_authors(_i, 1200), SECONDS(15));
    ck_assert_int_le(time_to_share_among_old_authors(_i, 200), SECONDS(40));
}
END_TEST

START_TEST(a_newcomer_gets_the_entries_of_500_old_authors)
{
    struct sim *sim = settled_swarm((struct sim_options){.seed = _i, .count = 3});
    sim_give_history(sim, 500);
    sim_start(sim, 2);
    assert_shared_within(sim, SECONDS(20));
    sim_destroy(sim);
}
END_TEST

/* It takes 60 s if the ranges that an answer had no room for must be found again. */
START_TEST(a_search_goes_on_where_an_answer_was_cut_short)
{
    static const uint8_t bytes[300];
    struct sim *sim = chain_of(_i, 2);
    sim_give_history(sim, 500);
    for (size_t i = 0; i < 100; i++)
        gossip_put_entry(sim->vehicles[0].gossip, sim_author(2 + i), 2, bytes, sizeof bytes, 0);
    assert_shared_within(sim, SECONDS(52));
    sim_destroy(sim);
}
END_TEST

START_TEST(an_age_that_was_guessed_is_put_right_among_500_old_authors)
{
    struct sim *sim = chain_of(_i, 2);
    sim_give_history(sim, 500);
    const struct store_entry *entry = sim_entry(sim, 1, 100, 1);
    int64_t written_at = entry->written_at;
    store_find(gossip_store(sim->vehicles[1].gossip), sim_author(100))->entries.items->written_at =
        0;
    gossip_doubt_age(sim->vehicles[1].gossip, sim_author(100));
    sim_run(sim, MINUTES(1));
    ck_assert_int_le(llabs(entry->written_at - written_at), 100);
    sim_destroy(sim);
}
END_TEST

START_TEST(a_zone_crosses_a_lossy_chain_and_outlives_its_author_at_its_true_age)
{
    struct sim *sim = chain_of(_i, 4);
    sim->network.loss = 0.1;
    int64_t written_at = sim->now;
    uint32_t zone = sim_write(sim, 0, ZONE_SIZE);
    assert_shared_within(sim, SECONDS(90));
    sim_kill(sim, 0);
    sim_run(sim, SECONDS(30));
    sim_start(sim, 3);
    assert_shared_within(sim, SECONDS(40));
    const struct store_entry *entry = sim_entry(sim, 3, 0, zone);
    ck_assert_uint_eq(entry->size, ZONE_SIZE);
    ck_assert_int_le(llabs(entry->written_at - sim->vehicles[3].clock - written_at), 10);
    sim_destroy(sim);
}
END_TEST

START_TEST(what_was_forgotten_in_its_absence_does_not_come_back_with_a_vehicle)
{
    struct sim *sim = chain_of(_i, 3);
    for (int i = 0; i < 100; i++)
        sim_write(sim, 0, 10);
    assert_shared_within(sim, SECONDS(20));
    sim_isolate(sim, 2);
    sim_kill(sim, 0);
    for (uint32_t entry = 2; entry <= 100; entry += 2)
        sim_forget(sim, 1, 0, entry);
    sim_run(sim, MINUTES(1));
    sim_repair(sim);
    assert_shared_within(sim, SECONDS(60));
    for (uint32_t entry = 1; entry <= 100; entry++)
        ck_assert((sim_entry(sim, 2, 0, entry) != NULL) == (entry % 2 == 1));
    ck_assert_uint_eq(store_find(gossip_store(sim->vehicles[2].gossip), sim_author(0))->known, 100);
    sim_destroy(sim);
}
END_TEST

START_TEST(a_long_transfer_leaves_positions_fresh)
{
    struct trial trial = trial_backlog(_i, 8, 500);
    ck_assert_int_le(trial.agreed_after, SECONDS(120));
    ck_assert_int_le(trial.age, SECONDS(1.2));
    ck_assert_uint_eq(trial.drops, 0);
}
END_TEST

START_TEST(descriptions_at_rest_cost_next_to_nothing)
{
    ck_assert_double_le(trial_cost_of_describing(_i, 8, SECONDS(30), SECONDS(30)), 0.05);
}
END_TEST

START_TEST(a_condition_crosses_a_chain_within_its_generation)
{
    struct sim *sim = chain_of(_i, 4);
    uint32_t generation = generation_of(sim, 0);
    for (enum gossip_service service = GOSSIP_SERVICE_COUNT; service-- > 0;) {
        sim_set_condition(sim, 0, (struct gossip_condition){service, true, 9999});
        sim_move(sim, 0, service, 7);
        assert_shared_within(sim, SECONDS(6));
        if (service != GOSSIP_SERVICE_OBSERVER)
            assert_agreement_within(sim, SECONDS(6));
    }
    ck_assert_uint_eq(generation_of(sim, 0), generation);
    sim_set_condition(sim, 0, (struct gossip_condition){GOSSIP_SERVICE_LOW, true, 0});
    sim_run(sim, 10);
    ck_assert_int_eq(peer_of(sim, 1, 0)->condition.service, GOSSIP_SERVICE_LOW);
    sim_destroy(sim);
}
END_TEST

START_TEST(cruise_speed_is_not_compared_in_a_described_swarm)
{
    struct sim *sim = settled_swarm((struct sim_options){.seed = _i, .count = 3});
    sim->vehicles[1].settings.hashes[GOSSIP_SETTING_CRUISE_SPEED] = 1;
    sim_reconfigure(sim, 1);
    sim_describe(sim, 2, 0, 60);
    assert_shared_within(sim, SECONDS(2));
    for (size_t i = 0; i < sim->count; i++)
        ck_assert_str_eq(sim_warnings(sim, i), "");
    sim_describe(sim, 2, 0, SIM_LEAST_WHOLE - 1);
    assert_shared_within(sim, SECONDS(2));
    ck_assert(!gossip_is_described(sim->vehicles[0].gossip));
    assert_contains(sim_warnings(sim, 2), "0001 has a different cruise_speed, so");
    assert_contains(sim_warnings(sim, 0), "0001 has a different cruise_speed, so");
    sim_set_condition(sim, 1, (struct gossip_condition){.service = GOSSIP_SERVICE_OBSERVER});
    assert_shared_within(sim, SECONDS(2));
    for (size_t i = 0; i < sim->count; i++)
        ck_assert_str_eq(sim_warnings(sim, i), "");
    sim_destroy(sim);
}
END_TEST

START_TEST(another_clearance_or_goal_is_named_across_relays)
{
    struct sim *sim = chain_of(_i, 3);
    sim->vehicles[2].settings.hashes[GOSSIP_SETTING_CLEARANCE] = 5;
    sim->vehicles[2].settings.hashes[GOSSIP_SETTING_JOBS_GOAL] = 6;
    sim_reconfigure(sim, 2);
    sim_run(sim, SECONDS(5));
    assert_contains(sim_warnings(sim, 0), "0002 has a different clearance and jobs.goal, so");
    assert_contains(sim_warnings(sim, 2), "0000 has a different clearance and jobs.goal, so");
    sim_destroy(sim);
}
END_TEST

Suite *test_suite(void)
{
    return STORIES_OF("store", 3, a_description_crosses_a_chain_and_is_replaced_without_a_lapse,
                      restarts_leave_nothing_behind, one_change_among_many_authors_is_found_at_once,
                      several_changes_among_500_old_authors_spread_in_seconds,
                      a_newcomer_gets_the_entries_of_500_old_authors,
                      a_search_goes_on_where_an_answer_was_cut_short,
                      an_age_that_was_guessed_is_put_right_among_500_old_authors,
                      a_zone_crosses_a_lossy_chain_and_outlives_its_author_at_its_true_age,
                      what_was_forgotten_in_its_absence_does_not_come_back_with_a_vehicle,
                      a_long_transfer_leaves_positions_fresh,
                      descriptions_at_rest_cost_next_to_nothing,
                      a_condition_crosses_a_chain_within_its_generation,
                      cruise_speed_is_not_compared_in_a_described_swarm,
                      another_clearance_or_goal_is_named_across_relays);
}
