/*
 * A *timetable* is a route with a time for each of its points. The vehicle keeps a steady speed
 * over the ground on each leg, and takes whatever speed through the water that needs. So it can
 * hurry to catch a fair tide, or dawdle until one comes, which a march cannot foresee.
 */
#ifndef EVORON_LIB_MARCHING_ROUTE_TIMETABLE_H
#define EVORON_LIB_MARCHING_ROUTE_TIMETABLE_H

#include <evoron/route.h>

#include "lib/base/array.h"
#include "lib/marching/sea/medium.h"

struct timed_spot {
    struct spot spot;
    double time;
    bool is_joining; /* the leg from here joins a place to the water, and stays as it is */
    double drag;     /* how firmly the shore holds it back; see retime.c */
};

/* Starts as {0}. Its times rise. */
struct timetable {
    struct timed_spot *items;
    size_t count, capacity;
};

/* What keeping to the times takes. */
struct exertion {
    double cost;
    double haste; /* the greatest speed through the water, as a share of the top speed */
};

struct time_window {
    bool may_wait; /* or else it leaves at the time 0 */
    double deadline;
};

/* Takes a route's essential points, with their times stretched to run from `start` to `end`. */
bool timetable_of_waypoints(struct timetable *table, const struct medium *medium,
                            const struct evoron_waypoint *waypoints, size_t count, double start,
                            double end);

/* The velocity through the water with which a leg begins. */
struct spot timetable_steer(struct medium *medium, struct timed_spot from, struct timed_spot to);

/* Follows one leg, or all of them, through the current in small steps. */
struct exertion timetable_leg(struct medium *medium, struct timed_spot from, struct timed_spot to);
struct exertion timetable_follow(const struct timetable *table, struct medium *medium);

/*
 * Halves each leg on which the current changes by more than `change` cruise speeds, or may do so
 * unseen. Near the top speed, less is allowed. False when out of memory.
 */
bool timetable_divide(struct timetable *table, struct medium *medium, double change);

/*
 * Moves the points and their times to where the whole is cheapest, nearby. The top speed is kept
 * only nearly, and more nearly for a greater `strictness`. Returns the cost, with a fine for going
 * too fast, or NAN when out of memory.
 */
double timetable_retime(struct timetable *table, struct medium *medium, struct time_window window,
                        double strictness);

/* Roughly what retiming gives if the times stay, and each leg may stray as far as it drifts. */
double timetable_guess(const struct timetable *table, struct medium *medium, double strictness);

/* Marks as few waypoints as cost much the same, for a vehicle that leaves at `start`. */
void timetable_mark_essentials(struct evoron_waypoint *waypoints, size_t count,
                               struct medium *medium, double start);

#endif
