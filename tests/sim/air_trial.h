/* The cases that the radio is held to. Tests run them briefly, the benchmark in full. */
#ifndef EVORON_TESTS_SIM_AIR_TRIAL_H
#define EVORON_TESTS_SIM_AIR_TRIAL_H

#include "tests/sim/air.h"
#include "tests/sim/topology.h"
#include "tests/sim/truth.h"

struct mission;

struct air_case {
    const char *name;
    size_t count;
    struct radio_settings radio;
    enum topology topology;
    int64_t delay, spread;
};

enum air_case_name {
    AIR_FEW,
    AIR_LORA,
    AIR_PACKET,
    AIR_CROWD,
    AIR_CHAIN,
    AIR_UNDER_WATER,
    AIR_CASE_COUNT,
};

extern const struct air_case air_cases[AIR_CASE_COUNT];

/* All have just started, within a second. Each frame is up to 5 ms late. */
struct sim *air_trial_start(const struct air_case *trial, int seed);
struct mission *air_trial_start_mission(const struct air_case *trial, int seed);

/* Times are INT64_MAX for what has not happened within an hour. */
int64_t air_trial_agree(struct sim *sim);

/* All cruise, with a fix each second. Returns the 99th percentile of the ages of positions. */
int64_t air_trial_cruise(struct sim *sim, int64_t duration);

/* Kills the vehicle, and returns when all have seen it. */
int64_t air_trial_crash(struct sim *sim, size_t number);

#endif
