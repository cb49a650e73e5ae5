/* What crosses a radio besides positions, gateways to UDP, and recordings. */
#include <errno.h>

#include "tests/sim/sharing.h"
#include "tests/sim/story.h"

/* Returns when all have them. */
static int64_t write_entries(struct sim *sim, int count)
{
    for (int i = 0; i < count; i++)
        sim_write(sim, 0, 80);
    return sim_await(sim, sim_shares_all, MINUTES(10));
}

START_TEST(everything_crosses_a_chain_in_short_frames_with_the_longest_ids)
{
    struct sim *sim =
        sim_create_on_air((struct sim_options){_i, 3, .id_length = 64}, air_cases[AIR_CHAIN].radio);
    sim_cut(sim, 0, 2);
    sim->network.loss = 0.1;
    sim_start_all(sim, SECONDS(1));
    gossip_set_flow(sim->vehicles[0].gossip, 0.25, 45, sim_clock(sim, 0));
    sim_set_condition(sim, 0, (struct gossip_condition){GOSSIP_SERVICE_IN, true, 1234});
    sim_describe(sim, 2, 7, 100);
    sim_write(sim, 0, 300);
    sim_write(sim, 2, 1);
    assert_agreement_within(sim, MINUTES(5));
    ck_assert_int_le(sim_await(sim, sim_shares_all, MINUTES(5)), MINUTES(5));
    ck_assert(sim_entry(sim, 2, 0, 1) && gossip_flow(sim->vehicles[2].gossip)->is_set);
    ck_assert_int_le(llabs(sim_entry(sim, 2, 0, 1)->written_at - sim->vehicles[2].clock), 1100);
    end_without_drops(sim);
}

START_TEST(a_newcomer_gets_the_store_without_what_was_forgotten)
{
    struct sim *sim = settled_on_air(&air_cases[AIR_FEW], _i);
    sim_kill(sim, 7);
    ck_assert_int_le(write_entries(sim, 20), SECONDS(20));
    for (size_t i = 1; i < 7; i++)
        sim_write(sim, i, 40);
    sim_isolate(sim, 6);
    for (uint32_t entry = 2; entry <= 20; entry += 3)
        sim_forget(sim, 1, 0, entry);
    sim_run(sim, MINUTES(2));
    sim_repair(sim);
    sim_start(sim, 7);
    ck_assert_int_le(sim_await(sim, sim_shares_all, MINUTES(2)), MINUTES(2));
    ck_assert(sim_entry(sim, 7, 0, 19) && !sim_entry(sim, 7, 0, 20) && !sim_entry(sim, 6, 0, 2));
    sim_destroy(sim);
}

START_TEST(changes_that_nobody_heard_are_found_among_500_old_authors)
{
    struct sim *sim = settled_on_air(&air_cases[AIR_FEW], _i);
    sim_give_history(sim, 500);
    for (size_t i = 0; i < 3; i++)
        sim_change_history(sim, i, 2 * i, 2);
    ck_assert_int_le(sim_await(sim, sim_shares_all, MINUTES(1)), MINUTES(1));
    sim_destroy(sim);
}

START_TEST(an_age_that_was_guessed_after_a_reboot_is_put_right)
{
    struct sim *sim = settled_on_air(&air_cases[AIR_FEW], _i);
    int64_t written_at = sim_clock(sim, 1);
    write_entries(sim, 1);
    const struct store *store = gossip_store(sim->vehicles[1].gossip);
    store_find(store, sim_author(0))->entries.items[0].written_at -= MINUTES(5);
    gossip_doubt_age(sim->vehicles[1].gossip, sim_author(0));
    sim_run(sim, SECONDS(30));
    ck_assert_int_le(llabs(sim_entry(sim, 1, 0, 1)->written_at - written_at), 100);
    sim_destroy(sim);
}

/* The simulator aborts if a duty is exceeded. */
START_TEST(one_vehicle_may_have_a_lower_duty_than_the_rest)
{
    struct sim *sim =
        sim_create_on_air((struct sim_options){_i, .count = 4}, sim_serial_radio(9600));
    sim->vehicles[0].radio.duty = 1;
    sim_start_all(sim, SECONDS(1));
    assert_agreement_within(sim, MINUTES(3));
    ck_assert_int_le(write_entries(sim, 3), MINUTES(5));
    sim_run(sim, MINUTES(5));
    ck_assert_double_le(sim_radio_status(sim, 0).air_share, 0.01);
    ck_assert_double_ge(sim_radio_status(sim, 0).air_share, 0.005);
    end_without_drops(sim);
}

/* The first two have both. The next two have only UDP, and the rest only the radio. */
static struct sim *settled_gateways(int seed, struct radio_settings radio)
{
    struct sim *sim = sim_create_on_air((struct sim_options){seed, .count = 8}, radio);
    for (size_t i = 0; i < 4; i++)
        sim->vehicles[i].seed_count = 1;
    sim->vehicles[2].radio.rate = sim->vehicles[3].radio.rate = 0;
    sim_start_all(sim, SECONDS(1));
    assert_agreement_within(sim, MINUTES(10));
    return sim;
}

START_TEST(gateways_relay_everything_and_stand_in_for_each_other)
{
    struct sim *sim = settled_gateways(_i, air_cases[_i % 2 ? AIR_PACKET : AIR_FEW].radio);
    sim_describe(sim, 7, 1, 60);
    sim_write(sim, 2, 80);
    sim_write(sim, 7, 80);
    ck_assert_int_le(sim_await(sim, sim_shares_all, MINUTES(3)), MINUTES(3));
    ck_assert_int_le(air_trial_cruise(sim, MINUTES(3)), SECONDS(4) + 6 * sim_round(sim));
    ck_assert(gossip_peer(sim->vehicles[1].gossip, "0007")->is_by_radio);
    ck_assert(!gossip_peer(sim->vehicles[1].gossip, "0000")->is_by_radio);
    ck_assert_str_eq(sim_warnings(sim, 2), "");
    ck_assert_int_le(air_trial_crash(sim, 0), MINUTES(3));
    ck_assert_int_le(air_trial_crash(sim, 7), MINUTES(3));
    ck_assert_int_le(air_trial_crash(sim, 3), MINUTES(3));
    end_without_drops(sim);
}

START_TEST(a_slow_radio_stands_in_for_udp_at_once)
{
    struct sim *sim = sim_create((struct sim_options){_i, .count = 3});
    for (size_t i = 0; i < sim->count; i++)
        sim->vehicles[i].radio = air_cases[AIR_UNDER_WATER].radio;
    sim_start_all(sim, SECONDS(1));
    sim_run(sim, MINUTES(10));
    sim->vehicles[1].send_error = ENETUNREACH;
    sim_run(sim, MINUTES(5));
    end_without_drops(sim);
}

START_TEST(a_vehicle_that_loses_udp_goes_on_by_radio)
{
    struct sim *sim = settled_gateways(_i, sim_serial_radio(9600));
    sim_run(sim, SECONDS(20));
    sim->vehicles[1].send_error = ENETUNREACH;
    sim_run(sim, MINUTES(2));
    ck_assert(gossip_peer(sim->vehicles[0].gossip, "0001")->is_by_radio);
    sim->vehicles[1].send_error = 0;
    sim_run(sim, SECONDS(20));
    ck_assert(!gossip_peer(sim->vehicles[0].gossip, "0001")->is_by_radio);
    end_without_drops(sim);
}

struct taped_frame {
    size_t size;
    uint8_t bytes[200];
};

static ARRAY(struct taped_frame) tape;

static void tape_first_vehicle(void *context, size_t from, const uint8_t *frame, size_t size)
{
    (void)context;
    if (from != 0)
        return;
    ck_assert(ARRAY_PUSH(&tape, (struct taped_frame){.size = size}));
    memcpy(tape.items[tape.count - 1].bytes, frame, size);
}

static void play_tape(struct sim *sim, size_t to)
{
    struct sim_belief before = sim_belief(sim, to, 0);
    for (size_t i = 0; i < tape.count; i++) {
        radio_receive(sim->vehicles[to].bridge.radio, tape.items[i].bytes, tape.items[i].size,
                      sim_clock(sim, to));
        sim_step(sim, to);
        struct sim_belief belief = sim_belief(sim, to, 0);
        ck_assert(belief.present == before.present && belief.position.east == before.position.east);
        sim_run(sim, 500);
    }
}

START_TEST(no_nonce_repeats_and_a_recording_moves_or_revives_nobody)
{
    struct sim *sim =
        sim_create_on_air((struct sim_options){_i, .count = 3}, sim_serial_radio(9600));
    sim->air.tap = tape_first_vehicle;
    sim_start(sim, 1);
    sim_start(sim, 2);
    for (int run = 0; run < 3; run++) {
        sim_move(sim, 0, run, 0);
        sim_start(sim, 0);
        assert_agreement_within(sim, MINUTES(1));
        sim_run(sim, SECONDS(5));
    }
    sim->air.tap = NULL;
    for (size_t i = 0; i < tape.count; i++) {
        for (size_t j = 0; j < i; j++)
            ck_assert_mem_ne(tape.items[i].bytes, tape.items[j].bytes, 8);
    }
    sim_move(sim, 0, 9, 9);
    assert_agreement_within(sim, SECONDS(20));
    play_tape(sim, 1);
    sim_run(sim, SECONDS(30));
    sim_kill(sim, 0);
    for (int second = 0; second < 15; second++) {
        const struct taped_frame *last = &tape.items[tape.count - 1];
        radio_receive(sim->vehicles[1].bridge.radio, last->bytes, last->size, sim_clock(sim, 1));
        sim_run(sim, SECONDS(1));
    }
    ck_assert_uint_eq(sim_holders(sim, 0), 0);
    sim_run(sim, MINUTES(1));
    play_tape(sim, 1);
    tape.count = 0;
    sim_destroy(sim);
}

Suite *test_suite(void)
{
    return STORIES_OF(
        "air sharing", 2, everything_crosses_a_chain_in_short_frames_with_the_longest_ids,
        a_newcomer_gets_the_store_without_what_was_forgotten,
        changes_that_nobody_heard_are_found_among_500_old_authors,
        an_age_that_was_guessed_after_a_reboot_is_put_right,
        one_vehicle_may_have_a_lower_duty_than_the_rest,
        gateways_relay_everything_and_stand_in_for_each_other,
        a_slow_radio_stands_in_for_udp_at_once, a_vehicle_that_loses_udp_goes_on_by_radio,
        no_nonce_repeats_and_a_recording_moves_or_revives_nobody);
}
