/* Made-up fleets and jobs in a steady current, and answers that owe nothing to the planner. */
#ifndef EVORON_TESTS_LIB_PLANNING_CASES_H
#define EVORON_TESTS_LIB_PLANNING_CASES_H

#include <evoron/evoron.h>

enum { CASE_VEHICLES_MAX = 8, CASE_JOBS_MAX = 100, CASE_TRIED_MAX = 9 };

struct case_shape {
    size_t vehicles, jobs;
    enum evoron_goal goal;
    double deadline_share; /* of the jobs */
    bool has_batteries, can_hurry;
};

/* It points into itself, so do not move it. A vehicle's home is where it starts. */
struct plan_case {
    struct evoron_plan_request request;
    struct evoron_plan_vehicle vehicles[CASE_VEHICLES_MAX];
    struct evoron_plan_job jobs[CASE_JOBS_MAX];
    /* By vehicle, from and to. The place 0 is the vehicle's own. */
    struct evoron_leg legs[CASE_VEHICLES_MAX][CASE_JOBS_MAX + 1][CASE_JOBS_MAX + 1];
};

/* The caller frees it. */
struct plan_case *case_create(struct case_shape shape, uint64_t seed);

/* A small case, with deadlines and batteries. Odd seeds have the goal `soonest`. */
struct plan_case *case_create_small(size_t most_jobs, uint64_t seed);

/* Tries every order of every share of the jobs, with every choice of deadlines to meet. */
struct evoron_plan_score case_optimum(const struct plan_case *trial);

/*
 * Sails a plan by the formula in the header. Returns the first thing that is wrong with it, such as
 * a flat battery or a false score, or NULL.
 */
const char *case_fault(const struct plan_case *trial, const struct evoron_plan *plan);

/* Whether the first is no worse, but for rounding. */
bool case_is_as_good(struct evoron_plan_score score, struct evoron_plan_score other);

#endif
