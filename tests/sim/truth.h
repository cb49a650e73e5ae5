/* What the simulator's vehicles believe, held against what is so. */
#ifndef EVORON_TESTS_SIM_TRUTH_H
#define EVORON_TESTS_SIM_TRUTH_H

#include "tests/sim/sim.h"

enum { TRUTH_MAX_NEIGHBOURS = 64 };

struct truth_neighbours {
    size_t count;
    uint32_t numbers[TRUTH_MAX_NEIGHBOURS];
};

/* One for each vehicle, from the true positions and with no graph. The caller frees them. */
struct truth_neighbours *truth_neighbours(const struct sim *sim);

/* What one vehicle's view holds of another. */
struct sim_belief {
    bool present, held, has_position;
    struct gossip_position position; /* At the simulator's time, as the observer reckons it. */
};

struct sim_belief sim_belief(const struct sim *sim, size_t observer, size_t other);

/* Each that is up has exactly the others that are up, their true positions, and the same flow. */
bool sim_agrees(const struct sim *sim);

/* Each that is up finds its true neighbours, at their true positions, among its dependants. */
bool sim_cells_are_right(const struct sim *sim);

/* Runs until the condition holds. Returns how long that took, or INT64_MAX past the limit. */
int64_t sim_await(struct sim *sim, bool (*condition)(const struct sim *sim), int64_t limit);

/* How many of the others that are up hold the vehicle as a member. */
size_t sim_holders(const struct sim *sim, size_t vehicle);

/* The peers that anyone has seen fail so far, whether held or not. */
uint64_t sim_drops(const struct sim *sim);

struct gossip_status sim_status(const struct sim *sim, size_t vehicle);

/* The vehicle's warnings, a line each. The text lasts until the next call. */
const char *sim_warnings(const struct sim *sim, size_t vehicle);

/* Ages, counted to the millisecond up to a minute. */
struct ages {
    uint64_t total;
    uint32_t counts[60001];
};

/* While all cruise, adds the age of each position held: of all peers, or of true neighbours. */
void ages_sample(struct ages *ages, const struct sim *sim, bool neighbours_only);
int64_t ages_percentile(const struct ages *ages, double percent);

#endif
