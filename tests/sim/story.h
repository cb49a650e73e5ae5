/* Words for the tests that tell a story about a swarm. */
#ifndef EVORON_TESTS_SIM_STORY_H
#define EVORON_TESTS_SIM_STORY_H

#include "tests/sim/air_trial.h"
#include "tests/support/suite.h"

#define assert_agreement_within(sim, limit)                     \
    ck_assert_msg(sim_await(sim, sim_agrees, limit) <= (limit), \
                  "no agreement within " #limit ", with seed %d", (sim)->options.seed)

/* A swarm that has started through vehicle 0 and settled. */
struct sim *settled_swarm(struct sim_options options);

/* The same, for a swarm that has been created and then prepared. */
void start_and_settle(struct sim *sim);

/* The same on a radio. */
struct sim *settled_on_air(const struct air_case *trial, int seed);

/* Destroys it, and fails if a live vehicle was ever dropped. */
void end_without_drops(struct sim *sim);

/* Each vehicle loses its link to one other, drawn at random. */
void block_random_links(struct sim *sim);

/* Draws the network's loss, duplication, delay and jitter, each up to that of `worst`. */
void draw_weather(struct sim *sim, struct sim_network worst);

/* Ends every fault of the network, and of the vehicles' links to it. */
void clear_network(struct sim *sim);

/*
 * Runs each story with that many seeds, which it finds in `_i`. SIM_SEEDS=17 in the environment
 * replays one seed, and SIM_SEEDS=0-9999 tries a range.
 */
#define STORIES_OF(name, seeds, ...) \
    stories_of(name, seeds, (const TTest *const[]){__VA_ARGS__, NULL})
Suite *stories_of(const char *name, int seeds, const TTest *const *stories);

#endif
