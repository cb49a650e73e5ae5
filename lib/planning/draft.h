/*
 * A plan in the making. Each vehicle's tour is a linked list of visits, so a change allocates
 * nothing, and a draft is copied whole. Every tour always fits its battery, but for a taken job.
 */
#ifndef EVORON_LIB_PLANNING_DRAFT_H
#define EVORON_LIB_PLANNING_DRAFT_H

#include <math.h>

#include "lib/planning/problem.h"

#define DRAFT_NO_VEHICLE UINT32_MAX

struct draft_visit {
    uint32_t vehicle; /* the rest holds only if it has one */
    uint32_t previous, next;
    uint32_t remaining;    /* visits from this one on */
    struct evoron_leg leg; /* to it */
    double usual, fastest; /* its arrival, if every leg is at that pace */
    double room;           /* by how much `fastest` may slip before another job is late */
    double hurry;
    bool is_late;
};

struct tour {
    uint32_t first;
    uint32_t count, late;
    double cost;
    double energy; /* at the usual pace, with the stays and without the way home */
    double way_home;
};

struct plan_draft {
    const struct problem *problem;
    struct draft_visit *visits; /* by job */
    struct tour *tours;         /* by vehicle */
};

/* With every job unplanned. Free it even on failure, which is for want of memory. */
bool draft_create(struct plan_draft *draft, const struct problem *problem);
void draft_free(struct plan_draft *draft);
void draft_copy(struct plan_draft *copy, const struct plan_draft *draft);

struct evoron_plan_score draft_score(const struct plan_draft *draft);

/* Writes a tour's jobs in order, and returns how many they are. */
size_t draft_list(const struct plan_draft *draft, uint32_t vehicle, uint32_t *jobs);

/* Unplans a tour's jobs. If one was taken, lay the tour again next. */
void draft_clear(struct plan_draft *draft, uint32_t vehicle);

/* Makes these jobs the vehicle's tour, less those that do not fit. None may be in another tour. */
void draft_lay(struct plan_draft *draft, uint32_t vehicle, const uint32_t *jobs, size_t count);

/* Puts an unplanned job after another, or first for EVORON_NO_JOB. It must fit. */
void draft_insert(struct plan_draft *draft, uint32_t vehicle, uint32_t after, uint32_t job);
/* Undoes that. */
void draft_remove(struct plan_draft *draft, uint32_t job);

/* Writes a tour's stops in order. */
void draft_write_stops(const struct plan_draft *draft, uint32_t vehicle, struct evoron_stop *stops);

/* The job that follows another, or the first for EVORON_NO_JOB. */
static inline uint32_t draft_next(const struct plan_draft *draft, uint32_t vehicle, uint32_t job)
{
    return job == EVORON_NO_JOB ? draft->tours[vehicle].first : draft->visits[job].next;
}

static inline bool draft_is_affordable(double energy, const struct evoron_plan_vehicle *vehicle)
{
    return energy < INFINITY && energy <= vehicle->battery;
}

/* What a leg adds to the cheapest goal, at the usual pace. */
static inline double draft_leg_cost(const struct plan_draft *draft, const struct evoron_leg *leg)
{
    return draft->problem->request.metric == EVORON_METRIC_TIME ? leg->time : leg->energy;
}

#endif
