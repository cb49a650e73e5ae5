/* The hard cases that the protocol is held to. The tests run them briefly, the benchmark in full.
 */
#ifndef EVORON_TESTS_SIM_TRIAL_H
#define EVORON_TESTS_SIM_TRIAL_H

#include "tests/sim/truth.h"

/* Times are INT64_MAX for what never happened. */
struct trial {
    int64_t agreed_after;
    uint64_t drops;  /* Of live vehicles that could be reached. */
    int64_t age;     /* Of positions while all cruise, at the 99th percentile. */
    int64_t timeout; /* The longest in effect at the end. */
    double bytes;    /* The most that any vehicle sent, for each second. */
};

/* Each starts a swarm, waits for it to agree, and lets it cruise at 1 m/s for the duration. */

/* 32 vehicles on perfect links. Ages count from the tenth second of the cruise. */
struct trial trial_clear(int seed, int64_t duration);
/* 32 vehicles that lose 30 % of their datagrams. */
struct trial trial_lossy(int seed, int64_t duration);
/* 10 vehicles, each hearing only the next. */
struct trial trial_chain(int seed, int64_t duration);
/* 12 vehicles with 200 bytes a second, in datagrams of 200. */
struct trial trial_narrow(int seed, int64_t duration);

/* 32 vehicles cruise in two halves for the duration. Agreement counts from the repair. */
struct trial trial_split(int seed, int64_t duration);

/*
 * A crowd with 2.5 km² each starts at once through one seed, and loses 10 % of its datagrams. To
 * agree is to have every cell right, and the ages are those of true neighbours.
 */
struct trial trial_crowd(int seed, size_t count, int64_t duration);

#endif
