/* Words for the tests that tell a story about a swarm. */
#ifndef EVORON_TESTS_SIM_STORY_H
#define EVORON_TESTS_SIM_STORY_H

#include "tests/sim/truth.h"
#include "tests/support/suite.h"

#define assert_agreement_within(sim, limit)                     \
    ck_assert_msg(sim_await(sim, sim_agrees, limit) <= (limit), \
                  "no agreement within " #limit ", with seed %d", (sim)->plan.seed)

/* A swarm that has started through vehicle 0 and settled. */
static inline struct sim *settled_swarm(struct sim_plan plan)
{
    struct sim *sim = sim_create(plan);
    sim_start_all(sim, SECONDS(1));
    assert_agreement_within(sim, MINUTES(10));
    sim_run(sim, SECONDS(5));
    return sim;
}

/* Runs each story with that many seeds, which it finds in `_i`. */
static inline Suite *stories_of(const char *name, int seeds, const TTest *const *stories)
{
    Suite *suite = suite_create(name);
    for (; *stories; stories++)
        suite_add_loop(suite, *stories, seeds);
    return suite;
}

#define STORIES_OF(name, seeds, ...) \
    stories_of(name, seeds, (const TTest *const[]){__VA_ARGS__, NULL})

#endif
