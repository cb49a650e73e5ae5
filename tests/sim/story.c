#include "tests/sim/story.h"

#include <stdlib.h>

enum {
    /* Only there to end a hang. */
    TIMEOUT_SECONDS = 300,
};

void start_and_settle(struct sim *sim)
{
    sim_start_all(sim, SECONDS(1));
    assert_agreement_within(sim, MINUTES(10));
    sim_run(sim, SECONDS(5));
}

struct sim *settled_swarm(struct sim_options options)
{
    struct sim *sim = sim_create(options);
    start_and_settle(sim);
    return sim;
}

struct sim *settled_on_air(const struct air_case *trial, int seed)
{
    struct sim *sim = air_trial_start(trial, seed);
    assert_agreement_within(sim, MINUTES(10));
    sim_run(sim, SECONDS(10) + 20 * sim_round(sim));
    return sim;
}

void end_without_drops(struct sim *sim)
{
    ck_assert_uint_eq(sim->tally.false_drops, 0);
    sim_destroy(sim);
}

void block_random_links(struct sim *sim)
{
    for (size_t i = 0; i < sim->count; i++)
        sim_block(sim, i, random_below(&sim->random, (uint32_t)sim->count));
}

void draw_weather(struct sim *sim, struct sim_network worst)
{
    sim->network.loss = random_between(&sim->random, 0, worst.loss);
    sim->network.duplication = random_between(&sim->random, 0, worst.duplication);
    sim->network.delay = 1 + random_below(&sim->random, (uint32_t)worst.delay);
    sim->network.jitter = random_below(&sim->random, (uint32_t)worst.jitter);
}

void clear_network(struct sim *sim)
{
    sim_repair(sim);
    sim->network = (struct sim_network){.delay = 5};
    for (size_t i = 0; i < sim->count; i++) {
        sim->vehicles[i].deaf = false;
        sim->vehicles[i].send_error = 0;
    }
}

Suite *stories_of(const char *name, int seeds, const TTest *const *stories)
{
    int first = 0;
    int last = seeds - 1;
    char *chosen = getenv("SIM_SEEDS");
    if (chosen) {
        first = (int)strtol(chosen, &chosen, 10);
        last = *chosen == '-' ? (int)strtol(chosen + 1, NULL, 10) : first;
    }
    Suite *suite = suite_create(name);
    for (; *stories; stories++) {
        TCase *story = tcase_create((*stories)->name);
        tcase_set_timeout(story, TIMEOUT_SECONDS);
        tcase_add_loop_test(story, *stories, first, last + 1);
        suite_add_tcase(suite, story);
    }
    return suite;
}
