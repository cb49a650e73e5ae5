/* Answers by brute force, which share no code with the march. */
#ifndef EVORON_TESTS_LIB_MARCHING_WITNESS_H
#define EVORON_TESTS_LIB_MARCHING_WITNESS_H

#include <stdbool.h>
#include <stddef.h>

#include <evoron/evoron.h>

/* Whether the point is inside an odd number of the rings. */
bool witness_encloses(const struct evoron_ring *rings, size_t count, struct evoron_point point);

/* The least distance between a leg and the rings: 0 if they cross. */
double witness_clearance(const struct evoron_ring *rings, size_t count, struct evoron_point from,
                         struct evoron_point to);

struct evoron_point witness_current(const struct evoron_sea *sea, struct evoron_point point,
                                    double elapsed);

/* Of a short leg through one current, in the metric's unit; infinite if it cannot be sailed. */
double witness_cost(const struct evoron_sea *sea, struct evoron_point current,
                    struct evoron_point leg);

double witness_watts(const struct evoron_vehicle *vehicle, double speed);

/* As witness_cost(), for a described vehicle, or NULL. It searches for the best speed. */
double witness_cost_for(const struct evoron_sea *sea, const struct evoron_vehicle *vehicle,
                        struct evoron_point current, struct evoron_point leg);

/*
 * The watt-hours of keeping to the waypoints' times, at a steady speed over the ground on each leg.
 * Writes the greatest speed through the water that this takes.
 */
double witness_keep_times(const struct evoron_sea *sea, const struct evoron_vehicle *vehicle,
                          const struct evoron_waypoint *waypoints, size_t count, double *fastest);

/* Of following the waypoints in small steps. Writes the worst error in their times, in seconds. */
double witness_follow(const struct evoron_sea *sea, const struct evoron_waypoint *waypoints,
                      size_t count, double *lateness);

/* In a uniform current: when the disk round the drifting start reaches a place. */
double witness_drift_time(const struct evoron_sea *sea, struct evoron_point from,
                          struct evoron_point to);

/* A square lattice round the origin, and a round island on it. */
struct witness_lattice {
    int reach;      /* nodes from the middle to each side */
    double spacing; /* metres */
    struct evoron_point island;
    double radius;
};

/*
 * Dijkstra's search in a steady field, with legs to all nodes up to 10 away. Returns the costs by
 * row, then column, from malloc.
 */
double *witness_search(const struct evoron_sea *sea, const struct evoron_vehicle *vehicle,
                       const struct witness_lattice *lattice, int start);

#endif
