#include "tests/sim/trial.h"

#include <math.h>
#include <stdlib.h>

#include "tests/sim/sharing.h"

enum {
    /* No multiple of the round, so that samples fall at every phase of it. */
    SAMPLE_PERIOD = 730,
    /* Ages are sampled for so long at most, since that costs more than the gossip itself. */
    SAMPLING = 120000,
    PATIENCE = 1800000,
    WASTE_FROM = 20000,
    WASTE_UNTIL = 60000,
    STRAGGLER_RATIO = 50,
    LOOK_PERIOD = 50,
    USUAL_ENTRY_SIZE = 100,
};

static struct sim *create(struct trial_options options, double side)
{
    struct sim *sim = sim_create((struct sim_options){
        .seed = options.seed,
        .count = options.count,
        .side = side,
        .bandwidth = options.bandwidth,
        .packet_size = options.bandwidth != 0 && options.bandwidth < 1000 ? 200 : 0,
    });
    sim->network = (struct sim_network){
        .loss = options.is_loss_sudden ? 0 : options.loss, .delay = 10, .jitter = 40};
    sim_arrange(sim, options.topology);
    return sim;
}

static int64_t measure_age(struct sim *sim, int64_t duration, bool neighbours_only)
{
    struct ages *ages = sim_need(calloc(1, sizeof *ages));
    int64_t start = sim->now;
    while (sim->now - start < duration && sim->now - start < SAMPLING) {
        sim_run(sim, SAMPLE_PERIOD);
        ages_sample(ages, sim, neighbours_only);
    }
    if (sim->now - start < duration)
        sim_run(sim, start + duration - sim->now);
    int64_t age = ages_percentile(ages, 99);
    free(ages);
    return age;
}

static struct trial sum_up(const struct sim *sim, struct trial trial)
{
    trial.drops = sim->tally.false_drops;
    for (size_t i = 0; i < sim->count; i++) {
        struct gossip_status status = sim_status(sim, i);
        double rate = (double)status.counters.bytes_sent * 1000 / (double)sim->now;
        trial.bytes = fmax(trial.bytes, rate);
        trial.timeout = status.timeout > trial.timeout ? status.timeout : trial.timeout;
    }
    return trial;
}

static struct trial finish(struct sim *sim, struct trial trial)
{
    trial = sum_up(sim, trial);
    sim_destroy(sim);
    return trial;
}

/* The first minute, and on until all agree. */
static struct trial open_up(struct sim *sim)
{
    struct trial trial = {.agreed_after = INT64_MAX};
    sim_start_all(sim, 0);
    while (sim->now < (trial.agreed_after == INT64_MAX ? PATIENCE : WASTE_UNTIL)) {
        sim_run(sim, LOOK_PERIOD);
        if (trial.agreed_after == INT64_MAX && sim_agrees(sim))
            trial.agreed_after = sim->now;
        if (sim->now == WASTE_FROM)
            sim->bytes = sim->bytes_out_of_reach = 0;
        if (sim->now == WASTE_UNTIL)
            trial.waste = (double)sim->bytes_out_of_reach / (double)sim->bytes;
    }
    return trial;
}

static void set_off(struct sim *sim, const struct trial_options *options)
{
    sim_cruise(sim, 1);
    if (options->is_loss_sudden)
        sim_run(sim, SECONDS(10));
    sim->network.loss = options->loss;
}

struct trial trial_cruise(struct trial_options options)
{
    struct sim *sim = create(options, 0);
    struct trial trial = open_up(sim);
    set_off(sim, &options);
    trial.age = measure_age(sim, options.duration, false);
    return finish(sim, trial);
}

uint64_t trial_onsets(int first_seed, int seeds, double loss)
{
    uint64_t drops = 0;
    for (int seed = first_seed; seed < first_seed + seeds; seed++) {
        struct trial_options options = {seed, 32, .loss = loss, .is_loss_sudden = true};
        struct sim *sim = create(options, 0);
        sim_start_all(sim, 0);
        /* Until the links have been measured, a vehicle allows for loss anyway. */
        sim_run(sim, SECONDS(20));
        set_off(sim, &options);
        sim_run(sim, SECONDS(20));
        drops += finish(sim, (struct trial){0}).drops;
    }
    return drops;
}

struct trial trial_clear(int seed, int64_t duration)
{
    struct sim *sim = sim_create((struct sim_options){.seed = seed, .count = 32});
    sim_start_all(sim, 0);
    struct trial trial = {.agreed_after = sim_await(sim, sim_agrees, PATIENCE)};
    sim_cruise(sim, 1);
    sim_run(sim, SECONDS(10));
    trial.age = measure_age(sim, duration, false);
    return finish(sim, trial);
}

struct trial trial_split(int seed, int64_t duration)
{
    struct sim *sim = create((struct trial_options){seed, .count = 32}, 0);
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

/* They set out from one place, as from a ship, so that the first links to go are a surprise. */
struct trial trial_roaming(int seed, int64_t duration)
{
    struct sim *sim = create((struct trial_options){seed, .count = 30}, 0);
    sim->network.range = 300;
    for (size_t i = 0; i < sim->count; i++) {
        const struct gossip_position *position = &sim->vehicles[i].position;
        sim_move(sim, i, position->east / 5000.0, position->north / 5000.0);
    }
    sim_start_all(sim, 0);
    struct trial trial = {.agreed_after = sim_await(sim, sim_agrees, PATIENCE)};
    sim_roam(sim, 3, duration);
    return finish(sim, trial);
}

void trial_await_acquaintance(struct sim *sim)
{
    int64_t limit = sim->now + PATIENCE;
    for (size_t i = 0; i < sim->count; i++) {
        while (sim_status(sim, i).alive < sim->count - sim->count / STRAGGLER_RATIO &&
               sim->now < limit)
            sim_run(sim, SECONDS(1));
    }
    sim_run(sim, SECONDS(5));
}

struct trial trial_crowd(struct trial_options options, struct sim **sim)
{
    struct sim *crowd = create(options, sqrt(2.5e6 * (double)options.count));
    sim_start_all(crowd, 0);
    struct trial trial = {.agreed_after = sim_await(crowd, sim_cells_are_right, PATIENCE)};
    if (options.is_loss_sudden)
        trial_await_acquaintance(crowd);
    set_off(crowd, &options);
    trial.age = measure_age(crowd, options.duration, true);
    if (!sim)
        return finish(crowd, trial);
    *sim = crowd;
    return sum_up(crowd, trial);
}

static bool is_held_by_any(const struct sim *sim, size_t victim,
                           const struct truth_neighbours *neighbours)
{
    for (size_t i = 0; i < neighbours->count; i++) {
        if (sim_belief(sim, neighbours->numbers[i], victim).present)
            return true;
    }
    return false;
}

struct crash_trial trial_crash(struct sim *sim, size_t victim)
{
    struct truth_neighbours *truth = truth_neighbours(sim);
    struct crash_trial trial;
    int64_t start = sim->now;
    sim_kill(sim, victim);
    while (is_held_by_any(sim, victim, &truth[victim]) && sim->now - start < PATIENCE)
        sim_run(sim, LOOK_PERIOD);
    trial.seen_by_neighbours = sim->now - start;
    while (sim_holders(sim, victim) > 0 && sim->now - start < PATIENCE)
        sim_run(sim, LOOK_PERIOD);
    trial.seen_by_all = sim->now - start;
    free(truth);
    return trial;
}

int64_t trial_decimation(struct sim *sim)
{
    sim_halt(sim);
    sim_await(sim, sim_cells_are_right, PATIENCE);
    for (size_t i = 0; i < sim->count; i += 10)
        sim_kill(sim, i);
    return sim_await(sim, sim_cells_are_right, PATIENCE);
}

/* From 60 to 300 bytes. */
static void describe_all(struct sim *sim)
{
    for (size_t i = 0; i < sim->count; i++)
        sim->vehicles[i].description_size = 60 + 240 * i / (sim->count - 1);
}

/* A released daemon's header lacks the one byte of a plain condition. */
static double bytes_so_far(const struct sim *sim, bool as_released)
{
    uint64_t bytes = sim->bytes;
    for (size_t i = 0; as_released && i < sim->count; i++)
        bytes -= sim_status(sim, i).counters.packets_sent;
    return (double)bytes;
}

static double bytes_of_cruise(struct trial_options options, int64_t from, bool is_described)
{
    struct sim *sim = create(options, 0);
    if (is_described)
        describe_all(sim);
    sim_start_all(sim, 0);
    sim_cruise(sim, 1);
    double before = 0;
    for (uint16_t charge = GOSSIP_FULL_CHARGE; sim->now < from + options.duration; charge--) {
        if (sim->now == from)
            before = bytes_so_far(sim, !is_described);
        for (size_t i = 0; is_described && i < sim->count; i++)
            sim_set_condition(sim, i, (struct gossip_condition){GOSSIP_SERVICE_IN, true, charge});
        sim_run(sim, SECONDS(1));
    }
    double bytes = bytes_so_far(sim, !is_described) - before;
    sim_destroy(sim);
    return bytes;
}

double trial_cost_of_describing(int seed, size_t count, int64_t from, int64_t duration)
{
    struct trial_options options = {seed, count, .duration = duration};
    return bytes_of_cruise(options, from, true) / bytes_of_cruise(options, from, false) - 1;
}

struct trial trial_descriptions(struct trial_options options)
{
    struct sim *sim = create(options, 0);
    describe_all(sim);
    sim_start_all(sim, 0);
    return finish(sim, (struct trial){.agreed_after = sim_await(sim, sim_shares_all, PATIENCE)});
}

struct trial trial_backlog(int seed, size_t count, int entries)
{
    struct sim *sim = create((struct trial_options){seed, .count = count}, 0);
    sim_start_all(sim, 0);
    sim_cruise(sim, 1);
    sim_run(sim, SECONDS(20));
    for (int i = 0; i < entries; i++)
        sim_write(sim, 0, USUAL_ENTRY_SIZE);
    struct ages *ages = sim_need(calloc(1, sizeof *ages));
    int64_t start = sim->now;
    while (!sim_shares_all(sim) && sim->now - start < PATIENCE) {
        sim_run(sim, SAMPLE_PERIOD);
        ages_sample(ages, sim, false);
    }
    struct trial trial = {sim_shares_all(sim) ? sim->now - start : INT64_MAX,
                          .age = ages_percentile(ages, 99)};
    free(ages);
    return finish(sim, trial);
}
