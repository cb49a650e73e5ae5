#include "tests/sim/trial.h"

#include <math.h>
#include <stdlib.h>

enum {
    /* No multiple of the round, so that samples fall at every phase of it. */
    SAMPLE_PERIOD = 730,
    PATIENCE = 300000,
};

/* Every link takes 10 to 50 ms. */
static struct sim *create(struct sim_plan plan, double loss)
{
    struct sim *sim = sim_create(plan);
    sim->network = (struct sim_network){.loss = loss, .delay = 10, .jitter = 40};
    return sim;
}

static int64_t measure_age(struct sim *sim, int64_t duration, bool neighbours_only)
{
    struct ages *ages = sim_need(calloc(1, sizeof *ages));
    for (int64_t end = sim->now + duration; sim->now < end;) {
        sim_run(sim, SAMPLE_PERIOD);
        ages_sample(ages, sim, neighbours_only);
    }
    int64_t age = ages_percentile(ages, 99);
    free(ages);
    return age;
}

static struct trial finish(struct sim *sim, struct trial trial)
{
    trial.drops = sim_drops(sim);
    for (size_t i = 0; i < sim->count; i++) {
        struct gossip_status status = sim_status(sim, i);
        double rate = (double)status.counters.bytes_sent * 1000 / (double)sim->now;
        trial.bytes = fmax(trial.bytes, rate);
        trial.timeout = status.timeout > trial.timeout ? status.timeout : trial.timeout;
    }
    sim_destroy(sim);
    return trial;
}

static struct trial agree_and_cruise(struct sim *sim, int64_t duration)
{
    sim_start_all(sim, 0);
    struct trial trial = {.agreed_after = sim_await(sim, sim_agrees, PATIENCE)};
    sim_cruise(sim, 1);
    trial.age = measure_age(sim, duration, false);
    return finish(sim, trial);
}

struct trial trial_clear(int seed, int64_t duration)
{
    struct sim *sim = sim_create((struct sim_plan){.seed = seed, .count = 32});
    sim_start_all(sim, 0);
    struct trial trial = {.agreed_after = sim_await(sim, sim_agrees, PATIENCE)};
    sim_cruise(sim, 1);
    sim_run(sim, SECONDS(10));
    trial.age = measure_age(sim, duration, false);
    return finish(sim, trial);
}

struct trial trial_lossy(int seed, int64_t duration)
{
    return agree_and_cruise(create((struct sim_plan){.seed = seed, .count = 32}, 0.3), duration);
}

struct trial trial_chain(int seed, int64_t duration)
{
    struct sim *sim = create((struct sim_plan){.seed = seed, .count = 10}, 0);
    sim_chain(sim);
    return agree_and_cruise(sim, duration);
}

struct trial trial_narrow(int seed, int64_t duration)
{
    struct sim_plan plan = {.seed = seed, .count = 12, .bandwidth = 200, .packet_size = 200};
    return agree_and_cruise(create(plan, 0), duration);
}

struct trial trial_split(int seed, int64_t duration)
{
    struct sim *sim = create((struct sim_plan){.seed = seed, .count = 32}, 0);
    sim_start_all(sim, 0);
    sim_await(sim, sim_agrees, PATIENCE);
    sim_split(sim, 16);
    sim_cruise(sim, 1);
    sim_run(sim, duration / 2);
    gossip_set_flow(sim->vehicles[20].gossip, 0.8, 200, sim_clock(sim, 20));
    sim_run(sim, duration / 2);
    sim_halt(sim);
    sim_repair(sim);
    sim->tally = (struct sim_tally){0};
    return finish(sim, (struct trial){.agreed_after = sim_await(sim, sim_agrees, PATIENCE)});
}

struct trial trial_crowd(int seed, size_t count, int64_t duration)
{
    struct sim_plan plan = {.seed = seed, .count = count, .side = sqrt(2.5e6 * (double)count)};
    struct sim *sim = create(plan, 0.1);
    sim_start_all(sim, 0);
    struct trial trial = {.agreed_after = sim_await(sim, sim_cells_are_right, PATIENCE)};
    sim_cruise(sim, 1);
    trial.age = measure_age(sim, duration, true);
    return finish(sim, trial);
}
