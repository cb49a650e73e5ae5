/* How far trips with a deadline are from the best. Tests run this small, `make bench` large. */
#ifndef EVORON_TESTS_LIB_MARCHING_ARRIVAL_H
#define EVORON_TESTS_LIB_MARCHING_ARRIVAL_H

#include "tests/lib/marching/accuracy.h"

/* Starts as {0}. Costs are compared with the exact optimum, over departures and speeds. */
struct arrivals {
    size_t possible, refused, waits;
    double excess, worst, least; /* the sum of their relative errors, and the two extremes */
    struct sailings sailings;
};

/* Open water, 60 km across, in the real tide of that table. The scene borrows from `*tide`. */
struct currents;
struct scene *arrival_scene(const char *tide_table, double resolution, struct currents **tide);

/*
 * In a current that is the same everywhere, for the scene's first few vehicles. Trips are up to 6
 * km long, start at any time in the first two days, and may take up to `longest` seconds.
 */
void arrival_try(struct scene *scene, struct trial_size size, double longest,
                 struct arrivals *found);

#endif
