/* Who can hear whom. */
#ifndef EVORON_TESTS_SIM_TOPOLOGY_H
#define EVORON_TESTS_SIM_TOPOLOGY_H

#include "tests/sim/sim.h"

enum topology {
    TOPOLOGY_FULL,
    TOPOLOGY_CHAIN,
    TOPOLOGY_RING,
    TOPOLOGY_STAR,   /* Round vehicle 0. */
    TOPOLOGY_GRID,   /* As square as the count allows. */
    TOPOLOGY_BRIDGE, /* Two halves, with one link between them. */
    TOPOLOGY_COUNT,
};

const char *topology_name(enum topology topology);

/* Cuts all other links. Each vehicle's seed becomes the first that it can hear. */
void sim_arrange(struct sim *sim, enum topology topology);

/* Whether every vehicle is within the radio range of the rest, over any number of hops. */
bool sim_is_connected(const struct sim *sim);

/* For that long, each wanders about its square, but takes no step that would split the swarm. */
void sim_roam(struct sim *sim, double speed, int64_t duration);

#endif
