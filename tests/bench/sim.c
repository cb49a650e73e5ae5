/*
 * Usage: sim [SEED [PART...]]
 *
 * Runs the hard cases of tests/sim/trial.h in full, and prints each figure beside its target.
 * Without a part, it runs all but those that take many minutes.
 */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/sim/trial.h"

enum {
    SWEEP_SEEDS = 3,
    SWEEP_VEHICLES = 8,
    CRASHES = 3,
    ONSETS = 300,
};

static bool all_met = true;

static void print_row(const char *what, double value, const char *unit, double target)
{
    bool met = value <= target;
    int decimals = unit[0] == '\0' ? 0 : 2;
    printf("  %-44s %8.*f %-3s  target %4g %-3s  %s\n", what, decimals, value, unit, target, unit,
           met ? "met" : "MISSED");
    all_met &= met;
}

static double seconds(int64_t time)
{
    return time == INT64_MAX ? INFINITY : (double)time / 1000;
}

static void print_time(const char *what, int64_t time, double target)
{
    print_row(what, seconds(time), "s", target);
}

static void print_drops(uint64_t drops)
{
    print_row("live vehicles dropped", (double)drops, "", 0);
}

static void print_outcome(const struct trial *trial)
{
    print_drops(trial->drops);
    printf("  (position age %.1f s at the 99th percentile, timeout %.1f s, %.0f bytes a second)\n",
           seconds(trial->age), seconds(trial->timeout), trial->bytes);
}

static void run_loss(int seed)
{
    puts("32 vehicles, perfect links, one minute");
    print_time("position age, 99th percentile", trial_clear(seed, MINUTES(1)).age, 1.1);
    const struct trial_options runs[] = {
        {seed, 32, .loss = 0.3, .duration = MINUTES(60)},
        {seed, 32, .loss = 0.8, .duration = MINUTES(60)},
        {seed, 32, .loss = 0.8, .is_loss_sudden = true, .duration = MINUTES(60)},
    };
    for (size_t i = 0; i < sizeof runs / sizeof runs[0]; i++) {
        printf("32 vehicles, %g %% loss%s, one hour\n", 100 * runs[i].loss,
               runs[i].is_loss_sudden ? " that begins all at once" : "");
        struct trial trial = trial_cruise(runs[i]);
        print_outcome(&trial);
    }
    printf("32 vehicles, %d times the start of a sudden 80 %% loss\n", ONSETS);
    print_drops(trial_onsets(seed, ONSETS, 0.8));
    puts("32 vehicles, split for ten minutes");
    print_time("all agree after the repair", trial_split(seed, MINUTES(10)).agreed_after, 10);
}

static void run_relays(int seed)
{
    const struct {
        struct trial_options options;
        double agreement;
    } cases[] = {
        {{seed, 10, TOPOLOGY_CHAIN, .duration = MINUTES(60)}, 30},
        {{seed, 12, TOPOLOGY_FULL, 200, .duration = MINUTES(60)}, 120},
        {{seed, 6, TOPOLOGY_CHAIN, 500, .duration = MINUTES(60)}, 20},
        {{seed, 6, TOPOLOGY_STAR, 500, .duration = MINUTES(60)}, 30},
        {{seed, 8, TOPOLOGY_RING, 500, .duration = MINUTES(60)}, 30},
        {{seed, 10, TOPOLOGY_CHAIN, 200, .duration = MINUTES(60)}, 150},
    };
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        const struct trial_options *options = &cases[i].options;
        printf("%zu vehicles, %s, bandwidth %" PRIu32 ", one hour\n", options->count,
               topology_name(options->topology),
               options->bandwidth ? options->bandwidth : sim_default_settings().bandwidth);
        struct trial trial = trial_cruise(*options);
        print_time("all agree", trial.agreed_after, cases[i].agreement);
        if (options->bandwidth == 500)
            print_row("bytes to peers out of reach, 20 s to 60 s", 100 * trial.waste, "%", 15);
        print_outcome(&trial);
    }
    puts("30 vehicles that roam in and out of radio range, one hour");
    print_drops(trial_roaming(seed, MINUTES(60)).drops);
}

static void run_store(int seed)
{
    puts("32 described vehicles whose charge falls, beside a released swarm");
    print_row("more bytes, in ten minutes from the start",
              100 * trial_cost_of_describing(seed, 32, 0, MINUTES(10)), "%", 5);
    print_row("more bytes, in the second minute",
              100 * trial_cost_of_describing(seed, 32, MINUTES(1), MINUTES(1)), "%", 5);
    const struct trial_options swarms[] = {
        {seed, .count = 32}, {seed, 256, .loss = 0.1}, {seed, 6, TOPOLOGY_CHAIN, .bandwidth = 500}};
    for (size_t i = 0; i < sizeof swarms / sizeof swarms[0]; i++) {
        const struct trial_options *options = &swarms[i];
        printf("%zu described vehicles, %s, bandwidth %" PRIu32 ", %g %% loss\n", options->count,
               topology_name(options->topology),
               options->bandwidth ? options->bandwidth : sim_default_settings().bandwidth,
               100 * options->loss);
        struct trial trial = trial_descriptions(*options);
        print_drops(trial.drops);
        printf("  (all have every description after %.1f s)\n", seconds(trial.agreed_after));
    }
    for (size_t count = 8; count <= 32; count *= 4) {
        printf("%zu vehicles, one of which writes 2,000 entries of 100 bytes\n", count);
        struct trial trial = trial_backlog(seed, count, 2000);
        print_outcome(&trial);
        printf("  (all have them after %.1f s)\n", seconds(trial.agreed_after));
    }
}

static uint64_t print_worst(struct trial_options options)
{
    struct trial worst = {0};
    for (int i = 0; i < SWEEP_SEEDS; i++, options.seed++) {
        struct trial trial = trial_cruise(options);
        worst.agreed_after =
            trial.agreed_after > worst.agreed_after ? trial.agreed_after : worst.agreed_after;
        worst.timeout = trial.timeout > worst.timeout ? trial.timeout : worst.timeout;
        worst.drops = trial.drops > worst.drops ? trial.drops : worst.drops;
    }
    printf("  %6.1f %5.0f %2" PRIu64, seconds(worst.agreed_after), seconds(worst.timeout),
           worst.drops);
    return worst.drops;
}

static void run_sweep(int seed)
{
    const uint32_t budgets[] = {200, 500, 4000};
    const double losses[] = {0, 0.1, 0.3, 0.5};
    printf("%d vehicles for ten minutes, the worst of %d seeds: seconds to agree, timeout, drops\n",
           SWEEP_VEHICLES, SWEEP_SEEDS);
    printf("  %-12s%17s%17s%17s%17s\n", "loss", "0 %", "10 %", "30 %", "50 %");
    uint64_t drops = 0;
    for (enum topology topology = 0; topology < TOPOLOGY_COUNT; topology++) {
        for (size_t i = 0; i < sizeof budgets / sizeof budgets[0]; i++) {
            printf("  %-7s%5" PRIu32, topology_name(topology), budgets[i]);
            for (size_t j = 0; j < sizeof losses / sizeof losses[0]; j++)
                drops +=
                    print_worst((struct trial_options){seed, SWEEP_VEHICLES, topology, budgets[i],
                                                       losses[j], .duration = MINUTES(10)});
            putchar('\n');
        }
    }
    print_drops(drops);
}

static struct crash_trial worst_crash(struct sim *sim)
{
    struct crash_trial worst = {0};
    trial_await_acquaintance(sim);
    for (size_t i = 1; i <= CRASHES; i++) {
        struct crash_trial trial = trial_crash(sim, i);
        if (trial.seen_by_neighbours > worst.seen_by_neighbours)
            worst.seen_by_neighbours = trial.seen_by_neighbours;
        if (trial.seen_by_all > worst.seen_by_all)
            worst.seen_by_all = trial.seen_by_all;
    }
    return worst;
}

static void run_crowd(int seed)
{
    puts("1,000 vehicles in a 50 km square, one seed, 10 % loss, then two minutes at 1 m/s");
    struct sim *sim;
    struct trial trial =
        trial_crowd((struct trial_options){seed, 1000, .loss = 0.1, .duration = MINUTES(2)}, &sim);
    print_time("every cell right", trial.agreed_after, 120);
    print_time("a true neighbour's age, 99th percentile", trial.age, 3);
    struct crash_trial worst = worst_crash(sim);
    printf("  (a crash under that loss: seen by its neighbours in %.2f s, and by all in %.2f s)\n",
           seconds(worst.seen_by_neighbours), seconds(worst.seen_by_all));
    print_time("every cell right after a tenth crash at once", trial_decimation(sim), 30);
    print_drops(sim->tally.false_drops);
    sim_destroy(sim);
}

static void run_crashes_among(int seed, size_t count, double target)
{
    printf("%zu vehicles, one seed, no loss\n", count);
    struct sim *sim;
    trial_crowd((struct trial_options){seed, count, .duration = SECONDS(1)}, &sim);
    struct crash_trial worst = worst_crash(sim);
    print_time("a crash seen by its neighbours, worst of 3", worst.seen_by_neighbours, 6.5);
    print_time("the same, seen by all", worst.seen_by_all, target);
    print_drops(sim->tally.false_drops);
    sim_destroy(sim);
}

static void run_crashes(int seed)
{
    run_crashes_among(seed, 1000, 20);
}

static void run_large_crowd(int seed)
{
    run_crashes_among(seed, 3000, 25);
}

static void run_lossy_crowd(int seed)
{
    puts("1,000 vehicles, 30 % loss that begins all at once, one hour");
    struct sim *sim;
    trial_crowd((struct trial_options){seed, 1000, .loss = 0.3, .is_loss_sudden = true,
                                       .duration = SECONDS(1)},
                &sim);
    for (int minute = 5; minute <= 60; minute += 5) {
        sim_run(sim, MINUTES(5));
        printf("  (%" PRIu64 " dropped after %d minutes)\n", sim->tally.false_drops, minute);
    }
    print_drops(sim->tally.false_drops);
    sim_destroy(sim);
}

static const struct part {
    const char *name;
    void (*run)(int seed);
    bool is_long;
} parts[] = {
    {"loss", run_loss, false},
    {"relays", run_relays, false},
    {"store", run_store, false},
    {"sweep", run_sweep, false},
    {"crowd", run_crowd, false},
    {"crashes", run_crashes, false},
    {"large-crowd", run_large_crowd, true},
    {"lossy-crowd", run_lossy_crowd, true},
};

enum { PART_COUNT = sizeof parts / sizeof parts[0] };

int main(int argc, char **argv)
{
    int seed = argc > 1 ? (int)strtol(argv[1], NULL, 10) : 1;
    setvbuf(stdout, NULL, _IOLBF, 0);
    printf("Gossip in the simulator: simulated time, links of 10 to 50 ms, seed %d\n", seed);
    puts("The network checks bandwidth and packet_size at every datagram.");
    for (size_t i = 0; i < PART_COUNT && argc <= 2; i++) {
        if (!parts[i].is_long)
            parts[i].run(seed);
    }
    for (int word = 2; word < argc; word++) {
        size_t i = 0;
        while (i < PART_COUNT && strcmp(argv[word], parts[i].name) != 0)
            i++;
        if (i == PART_COUNT) {
            fprintf(stderr, "no part is called %s\n", argv[word]);
            return EXIT_FAILURE;
        }
        parts[i].run(seed);
    }
    return all_met ? EXIT_SUCCESS : EXIT_FAILURE;
}
