/*
 * Usage: radio [SEEDS [PART...]]
 *
 * Runs the cases of tests/sim/air_trial.h with so many seeds, and prints the worst of each figure
 * beside its target.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "proto/gossip/values/times.h"
#include "tests/sim/air_trial.h"
#include "tests/sim/mission.h"

enum {
    /* An hour of 64 vehicles takes as long as all the rest. */
    CROWD_HOURS = 2,
};

static int seeds = 5;
static bool all_met = true;

static void print_row(const char *what, double value, const char *unit, double target)
{
    bool met = value <= target;
    int decimals = unit[0] == 's' ? 1 : 0;
    printf("  %-44s %8.*f %-5s  target %5.*f %-5s  %s\n", what, decimals, value, unit, decimals,
           target, unit, met ? "met" : "MISSED");
    all_met &= met;
}

static void print_time(const char *what, int64_t time, int64_t target)
{
    print_row(what, time == INT64_MAX ? INFINITY : (double)time / 1000, "s", (double)target / 1000);
}

static void print_drops(uint64_t drops)
{
    print_row("live vehicles dropped", (double)drops, "", 0);
}

static void keep_worst(int64_t *worst, int64_t time)
{
    *worst = greatest(*worst, time);
}

static void count_size(void *counts, size_t from, const uint8_t *frame, size_t size)
{
    (void)from;
    (void)frame;
    ((size_t *)counts)[size]++;
}

static void run_size(void)
{
    size_t counts[RADIO_MAX_FRAME_SIZE + 1] = {0};
    struct sim *sim = air_trial_start(&air_cases[AIR_FEW], 1);
    for (size_t i = 0; i < sim->count; i++)
        gossip_set_condition(sim->vehicles[i].gossip, (struct gossip_condition){0, true, 5000}, 0);
    air_trial_agree(sim);
    sim->air.tap = count_size;
    sim->tap_context = counts;
    air_trial_cruise(sim, MINUTES(1));
    size_t usual = 0;
    for (size_t size = 0; size <= RADIO_MAX_FRAME_SIZE; size++)
        usual = counts[size] > counts[usual] ? size : usual;
    puts("A sealed frame with a position and a charge");
    print_row("the usual size", (double)usual, "bytes", 44);
    sim_destroy(sim);
}

static void run_reach(void)
{
    run_size();
    for (const struct air_case *trial = air_cases; trial <= &air_cases[AIR_CROWD]; trial++) {
        int64_t round = 0, agreed = 0, age = 0, crash = 0;
        uint64_t drops = 0;
        for (int seed = 1; seed <= seeds; seed++) {
            struct sim *sim = air_trial_start(trial, seed);
            round = sim_round(sim);
            keep_worst(&agreed, air_trial_agree(sim));
            keep_worst(&age, air_trial_cruise(sim, MINUTES(3)));
            keep_worst(&crash, air_trial_crash(sim, 0));
            drops += sim->tally.false_drops;
            sim_destroy(sim);
        }
        printf("%s, a round of %.2f s\n", trial->name, (double)round / 1000);
        print_time("all agree from a cold start", agreed, greatest(30 * round, SECONDS(20)));
        print_time("position age, 99th percentile", age, greatest(3 * round, SECONDS(2)));
        print_time("a crash is seen by all", crash, greatest(10 * round, SECONDS(10)));
        print_drops(drops);
    }
}

/* Returns the drops, and keeps the worst time to agree. With odd seeds the loss begins after it. */
static uint64_t sail_an_hour(const struct air_case *trial, double loss, int count, int64_t *agreed)
{
    uint64_t drops = 0;
    for (int seed = 1; seed <= count; seed++) {
        struct sim *sim = air_trial_start(trial, seed);
        sim->network.loss = seed % 2 == 0 ? loss : 0;
        keep_worst(agreed, air_trial_agree(sim));
        sim->network.loss = loss;
        sim_cruise(sim, 1);
        sim_run(sim, MINUTES(60));
        drops += sim->tally.false_drops;
        sim_destroy(sim);
    }
    return drops;
}

static void run_loss(void)
{
    for (const struct air_case *trial = air_cases; trial <= &air_cases[AIR_CROWD]; trial++) {
        int64_t agreed = 0;
        printf("%s, 30 %% loss, one hour\n", trial->name);
        print_drops(sail_an_hour(trial, 0.3, trial->count > 12 ? CROWD_HOURS : seeds, &agreed));
    }
}

static void run_hour(const struct air_case *trial, int64_t target)
{
    int64_t agreed = 0;
    printf("%s, with 64-byte frames, one hour\n", trial->name);
    print_drops(sail_an_hour(trial, 0, seeds, &agreed));
    print_time("all agree from a cold start", agreed, target);
}

/* The job is added at one end for the vehicle at the other, in both directions by turns. */
static void run_chain(void)
{
    run_hour(&air_cases[AIR_CHAIN], SECONDS(60));
    int64_t taken = 0;
    for (int seed = 1; seed <= 2 * seeds; seed++) {
        struct mission *mission = air_trial_start_mission(&air_cases[AIR_CHAIN], seed);
        struct sim *sim = mission->sim;
        size_t adder = seed % 2 == 0 ? 0 : sim->count - 1;
        size_t taker = sim->count - 1 - adder;
        air_trial_agree(sim);
        sim_cruise(sim, 0);
        const struct gossip_position *place = &sim->vehicles[taker].position;
        mission->vehicles[taker].is_working = true;
        mission_add(mission, adder, place->east / 1000.0, place->north / 1000.0, NAN);
        int64_t start = sim->now;
        while (mission->jobs.items[0].takes == 0 && sim->now - start < MINUTES(10))
            sim_run(sim, 50);
        keep_worst(&taken, sim->now - start);
        mission_destroy(mission);
    }
    print_time("a job crosses it and is taken", taken, SECONDS(45));
}

static void run_water(void)
{
    run_hour(&air_cases[AIR_UNDER_WATER], MINUTES(10));
}

static bool all_know_all(const struct mission *mission)
{
    for (size_t i = 0; i < mission->sim->count; i++) {
        for (size_t job = 0; job < mission->jobs.count; job++) {
            if (!mission_find(mission, i, (int)job))
                return false;
        }
    }
    return true;
}

/* With odd seeds one vehicle adds them all, and otherwise each adds some. */
static void run_jobs(void)
{
    int64_t known = 0;
    struct ages *ages = sim_need(calloc(1, sizeof *ages));
    for (int seed = 1; seed <= 2 * seeds; seed++) {
        struct mission *mission = air_trial_start_mission(&air_cases[AIR_FEW], seed);
        struct sim *sim = mission->sim;
        air_trial_agree(sim);
        air_trial_cruise(sim, 0);
        int64_t start = sim->now;
        for (size_t i = 0; i < 20; i++)
            mission_add(mission, seed % 2 == 1 ? 3 : i % sim->count,
                        random_between(&sim->random, -500, 500),
                        random_between(&sim->random, -500, 500), 3600);
        while (sim->now - start < MINUTES(1)) {
            sim_run(sim, 50);
            ages_sample(ages, sim, false);
            if (!all_know_all(mission))
                keep_worst(&known, sim->now - start + 50);
        }
        mission_destroy(mission);
    }
    printf("%s, 20 jobs\n", air_cases[AIR_FEW].name);
    print_time("known to all", known, SECONDS(30));
    print_time("the oldest position meanwhile", ages_percentile(ages, 100), SECONDS(4));
    free(ages);
}

/* The simulator aborts if a duty is exceeded. */
static void run_duty(void)
{
    for (size_t name = AIR_FEW; name <= AIR_PACKET; name++) {
        for (int duty = 1; duty <= 10; duty *= 10) {
            struct air_case trial = air_cases[name];
            int64_t agreed = 0;
            trial.radio.duty = duty;
            printf("%s, a duty of %d %%, one hour\n", trial.name, duty);
            print_drops(sail_an_hour(&trial, 0, seeds, &agreed));
        }
    }
}

/* The table in docs/radio.md. */
static void run_capacity(void)
{
    static const struct air_case channels[] = {
        {"57,600 baud", .radio = {46080, 0, 200, 100, true}},
        {"9,600 baud", .radio = {7680, 0, 200, 100, true}},
        {"1,760 bit/s", .radio = {1760, 0.05, 200, 100, true}},
        {"1,200 bit/s", .radio = {1200, 0.3, 200, 100, true}},
        {"200 bit/s", .radio = {200, 0, 64, 100, false}, .delay = 2000},
    };
    puts("Seconds between a vehicle's positions, for 2, 4, 8, 16, 32 and 64 vehicles");
    for (size_t i = 0; i < sizeof channels / sizeof *channels; i++) {
        struct air_case trial = channels[i];
        printf("  %-14s", trial.name);
        for (trial.count = 2; trial.count <= RADIO_MAX_VEHICLES; trial.count *= 2) {
            struct sim *sim = air_trial_start(&trial, 1);
            all_met &= sim_await(sim, sim_agrees, MINUTES(240)) != INT64_MAX;
            printf(" %7.1f", (double)sim_radio_status(sim, 0).beat / 1000);
            sim_destroy(sim);
        }
        puts("");
    }
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*run)(void);
    } parts[] = {{"reach", run_reach},      {"loss", run_loss}, {"chain", run_chain},
                 {"water", run_water},      {"jobs", run_jobs}, {"duty", run_duty},
                 {"capacity", run_capacity}};
    if (argc > 1)
        seeds = (int)strtol(argv[1], NULL, 10);
    setvbuf(stdout, NULL, _IOLBF, 0);
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++) {
        bool is_chosen = argc <= 2;
        for (int arg = 2; arg < argc; arg++)
            is_chosen |= strcmp(argv[arg], parts[i].name) == 0;
        if (is_chosen)
            parts[i].run();
    }
    return all_met ? EXIT_SUCCESS : EXIT_FAILURE;
}
