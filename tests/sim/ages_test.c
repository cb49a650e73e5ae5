/* Old data must never look fresh, whatever held it up. */
#include <stdlib.h>

#include "tests/sim/story.h"

enum { SLOW_RADIO = 600 }; /* 4,800 bits a second. */

/* Vehicle 0 sails east at 1 m/s, so that its position tells when it was taken. */
static void stream_positions(struct sim *sim, int64_t period)
{
    sim_move(sim, 0, 0, 0);
    sim->vehicles[0].east_speed = 1;
    sim_publish_every(sim, 0, period, sim->now + period);
    sim_run(sim, SECONDS(3));
}

static int64_t true_age(const struct sim *sim, size_t observer)
{
    const struct gossip_position *fact = &sim->vehicles[0].position;
    return sim->now - fact->time + fact->east - sim_belief(sim, observer, 0).position.east;
}

static int64_t shown_age(const struct sim *sim, size_t observer)
{
    return sim->now - sim_belief(sim, observer, 0).position.time;
}

static void assert_true_ages(struct sim *sim, int64_t duration, int64_t tolerance)
{
    for (int64_t end = sim->now + duration; sim->now < end; sim_run(sim, SECONDS(0.37))) {
        for (size_t i = 1; i < sim->count; i++) {
            ck_assert(sim_belief(sim, i, 0).has_position);
            ck_assert_int_le(llabs(shown_age(sim, i) - true_age(sim, i)), tolerance);
        }
    }
}

static struct gossip_link link_between(const struct sim *sim, size_t from, size_t to)
{
    const struct gossip *gossip = sim->vehicles[from].gossip;
    return gossip_link(gossip, gossip_peer(gossip, sim->vehicles[to].id), sim_clock(sim, from));
}

static const struct sim_options radio_fleets[] = {
    {.count = 2}, {.count = 4}, {.count = 12}, {.count = 4, .multicast = true}};

START_TEST(a_sender_slows_to_what_its_radio_carries)
{
    struct sim_options options = radio_fleets[_i % 4];
    options.seed = _i;
    struct sim *sim = settled_swarm(options);
    stream_positions(sim, 50);
    for (size_t i = 0; i < sim->count; i++)
        sim->vehicles[i].radio_rate = i == 0 || _i >= 4 ? SLOW_RADIO : 0;
    assert_true_ages(sim, SECONDS(10), SECONDS(1));
    assert_contains(sim_warnings(sim, 0), "is slow and datagrams queue on it");
    ck_assert_uint_gt(link_between(sim, 0, 1).rate, 0);
    assert_true_ages(sim, SECONDS(110), SECONDS(1));
    ck_assert_int_le(true_age(sim, 1), SECONDS(sim->count > 4 ? 15 : 5));
    ck_assert_uint_eq(sim_drops(sim), 0);

    for (size_t i = 0; i < sim->count; i++)
        sim->vehicles[i].radio_rate = 0;
    sim_run(sim, MINUTES(2));
    ck_assert_str_eq(sim_warnings(sim, 0), "");
    ck_assert_int_le(true_age(sim, 1), SECONDS(0.5));
    sim_destroy(sim);
}
END_TEST

/* The queue is never seen empty, so only an echo can show it. */
START_TEST(a_delay_that_was_there_from_the_start_is_counted)
{
    struct sim *sim = sim_create((struct sim_options){.seed = _i, .count = 2});
    sim->vehicles[0].latency = SECONDS(12);
    stream_positions(sim, SECONDS(1));
    sim_start_all(sim, 0);
    sim_run(sim, SECONDS(30));
    assert_true_ages(sim, MINUTES(1), SECONDS(1.1));
    ck_assert_uint_eq(sim_drops(sim), 0);
    sim_destroy(sim);
}
END_TEST

START_TEST(a_relay_passes_on_the_time_that_a_record_waited)
{
    struct sim *sim = sim_create((struct sim_options){.seed = _i, .count = 4});
    sim_arrange(sim, TOPOLOGY_CHAIN);
    start_and_settle(sim);
    stream_positions(sim, SECONDS(1));
    /* The higher the delay rises, the more often the far end takes it for a failure. */
    for (int step = 1; step <= 12; step++) {
        sim->vehicles[0].latency = sim->vehicles[1].latency = SECONDS(0.2) * step;
        assert_true_ages(sim, SECONDS(2), SECONDS(0.5));
    }
    sim_destroy(sim);
}
END_TEST

START_TEST(datagrams_that_waited_for_a_stopped_daemon_are_old)
{
    struct sim *sim = settled_swarm((struct sim_options){.seed = _i, .count = 2});
    stream_positions(sim, SECONDS(1));
    sim_freeze(sim, 1, SECONDS(4));
    sim_run(sim, SECONDS(1.5));
    sim_kill(sim, 0);
    sim_run(sim, SECONDS(2.6));
    ck_assert_int_le(llabs(shown_age(sim, 1) - true_age(sim, 1)), 50);
    ck_assert_int_ge(shown_age(sim, 1), SECONDS(3));
    sim_destroy(sim);
}
END_TEST

START_TEST(after_a_suspend_ages_include_the_sleep_and_it_is_soon_back)
{
    struct sim *sim = settled_swarm((struct sim_options){.seed = _i, .count = 2 + (size_t)_i % 5});
    int64_t fixed_at = sim->vehicles[0].position.time;
    int64_t sleep = SECONDS(8) << _i % 8;
    sim_isolate(sim, 0);
    sim_freeze(sim, 0, sleep);
    sim_run(sim, sleep - 1);
    ck_assert_uint_eq(sim_holders(sim, 0), 0);
    sim_repair(sim);
    assert_agreement_within(sim, SECONDS(3));
    ck_assert_int_le(llabs(sim_belief(sim, 1, 0).position.time - fixed_at), 50);
    sim_run(sim, SECONDS(10));
    ck_assert_uint_eq(sim_drops(sim), sim->count - 1);
    sim_destroy(sim);
}
END_TEST

/* A paused virtual machine loses time, and a poor crystal does so all day. */
START_TEST(a_clock_that_falls_behind_is_not_taken_for_a_queue)
{
    struct sim *sim =
        settled_swarm((struct sim_options){.seed = _i, .count = 2, .multicast = _i % 2});
    stream_positions(sim, SECONDS(1));
    sim_freeze(sim, 0, SECONDS(3));
    sim->vehicles[0].clock -= SECONDS(3);
    sim_run(sim, SECONDS(8));
    assert_true_ages(sim, SECONDS(5), SECONDS(0.5));
    for (int minute = 0; minute < 60; minute++) {
        sim_freeze(sim, 0, 12);
        sim->vehicles[0].clock -= 12;
        sim_run(sim, MINUTES(1));
    }
    assert_true_ages(sim, SECONDS(5), SECONDS(0.1));
    ck_assert_str_eq(sim_warnings(sim, 1), "");
    sim_destroy(sim);
}
END_TEST

START_TEST(an_answer_long_after_the_stamp_says_how_long)
{
    struct sim *sim = sim_create((struct sim_options){.seed = _i, .count = 2});
    sim->vehicles[0].settings.interval = MINUTES(10);
    sim_start(sim, 0);
    sim_run(sim, MINUTES(5));
    sim_start(sim, 1);
    sim_run(sim, SECONDS(1));
    ck_assert_int_le(llabs(shown_age(sim, 1) - sim->now), 50);
    sim_destroy(sim);
}
END_TEST

Suite *test_suite(void)
{
    return STORIES_OF("ages", 8, a_sender_slows_to_what_its_radio_carries,
                      a_delay_that_was_there_from_the_start_is_counted,
                      a_relay_passes_on_the_time_that_a_record_waited,
                      datagrams_that_waited_for_a_stopped_daemon_are_old,
                      after_a_suspend_ages_include_the_sleep_and_it_is_soon_back,
                      a_clock_that_falls_behind_is_not_taken_for_a_queue,
                      an_answer_long_after_the_stamp_says_how_long);
}
