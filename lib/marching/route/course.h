/* A route in the making: turns joined by straight legs that are all clear of the shore. */
#ifndef EVORON_LIB_MARCHING_ROUTE_COURSE_H
#define EVORON_LIB_MARCHING_ROUTE_COURSE_H

#include <stdbool.h>
#include <stddef.h>

#include "lib/marching/front/estimates.h"
#include "lib/marching/grid/post_tree.h"

/* A turn in open water is kept only if it saves this share of the cost of its two legs. */
#define COURSE_WORTH_A_TURN 0.001

struct course_turn {
    struct spot spot;
    const struct post *post; /* the one that it stands at, or NULL */
    struct effort leg;       /* from the turn before */
    double time;             /* of arrival, when it was last worked out */
    bool is_firm;            /* it was found to be needed between the turns now beside it */
};

struct course {
    struct course_turn *items;
    size_t count, capacity;
};

/* What the work needs besides the course itself. Starts as {0}. */
struct course_tools {
    struct course spare;
    struct headlands headlands;
};

/* From the vehicle's water to the place's, the way that the front went. False without memory. */
bool course_trace(struct course *course, struct course_tools *tools, struct medium *medium,
                  const struct labels *labels, struct spot from, struct estimate estimate,
                  struct spot to);

/* Works out every leg and time, from the time at the first turn. Returns the whole. */
struct effort course_follow(struct course *course, struct medium *medium);

/* Pulls it taut round the shore, and leaves out the turns that save next to nothing. */
bool course_tighten(struct course *course, struct course_tools *tools, struct medium *medium);

/* Moves the turns in strong currents to where they are cheapest. False if none moves. */
bool course_bend(struct course *course, struct medium *medium);

/*
 * Takes it round the legs that the current forbids, where it can. `total` is what following it
 * last gave, and is kept up to date. False when out of memory.
 */
bool course_mend(struct course *course, struct course_tools *tools, struct medium *medium,
                 struct effort *total);

/* Leaves as few turns as keep it clear of the shore, and within 1 % of its cost. */
void course_thin(struct course *course, struct medium *medium);

/* One number to compare efforts by, in which any shortfall outweighs the cost. */
static inline double effort_weight(struct effort effort)
{
    return effort.cost + 1e6 * effort.shortfall;
}

static inline struct effort effort_sum(struct effort a, struct effort b)
{
    return (struct effort){a.cost + b.cost, a.time + b.time, a.shortfall + b.shortfall};
}

#endif
