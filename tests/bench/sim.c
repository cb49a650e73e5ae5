/* Runs the hard cases of tests/sim/trial.h in full, and prints each figure beside its target. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "tests/sim/trial.h"

static bool all_met = true;

static void print_row(const char *what, double value, const char *unit, double target)
{
    bool met = value <= target;
    int decimals = unit[0] == 's' ? 2 : 0;
    printf("  %-44s %8.*f %-3s  target %4g %-3s  %s\n", what, decimals, value, unit, target, unit,
           met ? "met" : "MISSED");
    all_met &= met;
}

static void print_time(const char *what, int64_t time, double target)
{
    print_row(what, (double)time / 1000, "s", target);
}

static void print_drops(const struct trial *trial)
{
    print_row("live vehicles dropped", (double)trial->drops, "", 0);
}

static void print_context(const struct trial *trial)
{
    printf("  (position age %.1f s at the 99th percentile, timeout %.1f s, %.0f bytes a second)\n",
           (double)trial->age / 1000, (double)trial->timeout / 1000, trial->bytes);
}

int main(int argc, char **argv)
{
    int seed = argc > 1 ? (int)strtol(argv[1], NULL, 10) : 1;
    setvbuf(stdout, NULL, _IOLBF, 0);
    printf("Gossip in the simulator: simulated time, links of 10 to 50 ms, seed %d\n", seed);

    puts("32 vehicles, perfect links, one minute");
    struct trial trial = trial_clear(seed, MINUTES(1));
    print_time("position age, 99th percentile", trial.age, 1.1);

    puts("32 vehicles, 30 % loss, one hour");
    trial = trial_cruise((struct trial_plan){seed, 32, .loss = 0.3, .duration = MINUTES(60)});
    print_drops(&trial);
    print_context(&trial);

    puts("32 vehicles, split for ten minutes");
    print_time("all agree after the repair", trial_split(seed, MINUTES(10)).agreed_after, 10);

    puts("A chain of 10, each hearing only the next, one hour");
    trial = trial_cruise((struct trial_plan){seed, 10, TOPOLOGY_CHAIN, .duration = MINUTES(60)});
    print_time("all agree", trial.agreed_after, 30);
    print_drops(&trial);
    print_context(&trial);

    puts("12 vehicles at bandwidth 200 and packet_size 200, one hour");
    trial = trial_cruise((struct trial_plan){seed, 12, .bandwidth = 200, .duration = MINUTES(60)});
    print_time("all agree", trial.agreed_after, 120);
    print_drops(&trial);
    /* The network checks both caps at every datagram, and ends the run if one is exceeded. */
    puts("  both caps held at every datagram");
    print_context(&trial);

    puts("1,000 vehicles in a 50 km square, one seed, 10 % loss, then two minutes at 1 m/s");
    trial = trial_crowd((struct trial_plan){seed, 1000, .loss = 0.1, .duration = MINUTES(2)}, NULL);
    print_time("every cell right", trial.agreed_after, 120);
    print_time("a true neighbour's age, 99th percentile", trial.age, 3);
    print_drops(&trial);
    return all_met ? EXIT_SUCCESS : EXIT_FAILURE;
}
