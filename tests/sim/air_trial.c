#include "tests/sim/air_trial.h"

#include "tests/sim/mission.h"

const struct air_case air_cases[AIR_CASE_COUNT] = {
    [AIR_FEW] = {"8 vehicles at 9,600 baud", 8, .radio = {7680, 0, 200, 100, true}},
    [AIR_LORA] = {"5 vehicles at 1,760 bit/s", 5, .radio = {1760, 0.05, 200, 100, true}},
    [AIR_PACKET] = {"12 vehicles at 1,200 bit/s", 12, .radio = {1200, 0.05, 200, 100, true}},
    [AIR_CROWD] = {"64 vehicles at 9,600 baud", 64, .radio = {7680, 0, 200, 100, true}},
    [AIR_CHAIN] = {"A chain of 5 at 9,600 baud",
                   5,
                   {7680, 0, 64, 100, true},
                   .topology = TOPOLOGY_CHAIN},
    [AIR_UNDER_WATER] = {"4 vehicles under water", 4, {200, 0, 64, 100, true}, .delay = 2000},
};

static struct sim *create(const struct air_case *trial, int seed)
{
    struct sim *sim =
        sim_create_on_air((struct sim_options){.seed = seed, trial->count}, trial->radio);
    sim_arrange(sim, trial->topology);
    for (size_t i = 0; i < sim->count; i++)
        sim->vehicles[i].seed_count = 0;
    sim->air = (struct sim_air){trial->delay, trial->spread, .jitter = 5};
    return sim;
}

struct sim *air_trial_start(const struct air_case *trial, int seed)
{
    struct sim *sim = create(trial, seed);
    sim_start_all(sim, SECONDS(1));
    return sim;
}

struct mission *air_trial_start_mission(const struct air_case *trial, int seed)
{
    struct mission *mission = mission_create(create(trial, seed));
    sim_start_all(mission->sim, SECONDS(1));
    return mission;
}

int64_t air_trial_agree(struct sim *sim)
{
    return sim_await(sim, sim_agrees, MINUTES(60));
}

int64_t air_trial_cruise(struct sim *sim, int64_t duration)
{
    struct ages *ages = sim_need(calloc(1, sizeof *ages));
    sim_cruise(sim, 1);
    /* Until then some hold a fix from before the cruise. */
    sim_run(sim, SECONDS(2) + 5 * sim_round(sim));
    for (int64_t until = sim->now + duration; sim->now < until;) {
        sim_run(sim, 1 + random_below(&sim->random, 200));
        ages_sample(ages, sim, false);
    }
    int64_t age = ages_percentile(ages, 99);
    free(ages);
    return age;
}

int64_t air_trial_crash(struct sim *sim, size_t number)
{
    int64_t start = sim->now;
    sim_kill(sim, number);
    while (sim_holders(sim, number) > 0) {
        if (sim->now - start > MINUTES(60))
            return INT64_MAX;
        sim_run(sim, 50);
    }
    return sim->now - start;
}
