/* The hard cases that the protocol is held to. Tests run them briefly, the benchmark in full. */
#ifndef EVORON_TESTS_SIM_TRIAL_H
#define EVORON_TESTS_SIM_TRIAL_H

#include "tests/sim/topology.h"
#include "tests/sim/truth.h"

/* Links take 10 to 50 ms. What is left zero has the daemon's default. */
struct trial_options {
    int seed;
    size_t count;
    enum topology topology;
    uint32_t bandwidth; /* Below 1,000 bytes a second, datagrams are of 200 bytes. */
    double loss;
    bool is_loss_sudden; /* It begins only once the swarm has settled. */
    int64_t duration;
};

/* Times are INT64_MAX for what never happened. */
struct trial {
    int64_t agreed_after;
    uint64_t drops;  /* Of live vehicles. */
    int64_t age;     /* Of positions while all cruise, at the 99th percentile. */
    int64_t timeout; /* The longest in effect at the end. */
    double bytes;    /* The most that any vehicle sent, for each second. */
    double waste;    /* The share of the bytes from 20 s to 60 s that went to peers out of reach. */
};

/* All start at once, come to agree, and cruise at 1 m/s for the duration. */
struct trial trial_cruise(struct trial_options options);

/* The drops among 32 vehicles in the first 20 s of a sudden loss, over that many seeds. */
uint64_t trial_onsets(int first_seed, int seeds, double loss);

/* 32 vehicles on perfect links. Ages count from the tenth second of the cruise. */
struct trial trial_clear(int seed, int64_t duration);

/* 32 vehicles cruise in two halves for the duration. Agreement counts from the repair. */
struct trial trial_split(int seed, int64_t duration);

/*
 * How many more bytes a cruising swarm sends if all are described and their charge falls, as a
 * share of what a released one sends. It counts for the duration, from so long after the start.
 */
double trial_cost_of_describing(int seed, size_t count, int64_t from, int64_t duration);

/* All start at once, each with a description. To agree is to have all of them. */
struct trial trial_descriptions(struct trial_options options);

/* One of a cruising swarm writes that many entries at once. Ages count until all have them. */
struct trial trial_backlog(int seed, size_t count, int entries);

/* 30 vehicles roam a square kilometre at 3 m/s, with radios that reach 300 m. */
struct trial trial_roaming(int seed, int64_t duration);

/*
 * A crowd with 2.5 km² each starts at once through one seed. To agree is to have every cell right,
 * and the ages are those of true neighbours. `*sim` is left running for more trials, or destroyed
 * if `sim` is NULL.
 */
struct trial trial_crowd(struct trial_options options, struct sim **sim);

/* Runs until every vehicle of a crowd has met 98 % of the others, and then a little longer. */
void trial_await_acquaintance(struct sim *sim);

struct crash_trial {
    int64_t seen_by_neighbours, seen_by_all;
};

/* Kills one vehicle of a swarm that has settled. */
struct crash_trial trial_crash(struct sim *sim, size_t victim);

/* Kills every tenth vehicle at once, and returns when every cell is right again. */
int64_t trial_decimation(struct sim *sim);

#endif
