/* A request made ready for the search: its legs are remembered, and each job knows its nearest. */
#ifndef EVORON_LIB_PLANNING_PROBLEM_H
#define EVORON_LIB_PLANNING_PROBLEM_H

#include <evoron/plan.h>

struct known_leg {
    uint64_t key; /* 0 while the slot is empty */
    struct evoron_leg leg;
};

struct problem {
    struct evoron_plan_request request;
    struct known_leg *legs; /* in a large problem, a leg may push another out */
    uint64_t leg_mask;
    uint32_t *near; /* for each job, `near_count` of them by distance, from the job itself */
    size_t near_count;
};

/* Free it even on failure. */
enum evoron_status problem_create(struct problem *problem,
                                  const struct evoron_plan_request *request);
void problem_free(struct problem *problem);

/* Asks the caller. In a forbidden leg, every number is INFINITY. */
struct evoron_leg problem_ask_leg(const struct problem *problem, uint32_t vehicle, uint32_t from,
                                  uint32_t to);

static inline struct evoron_leg problem_leg(const struct problem *problem, uint32_t vehicle,
                                            uint32_t from, uint32_t to)
{
    /* Adding 1 turns EVORON_NO_JOB into 0. */
    uint64_t places = problem->request.job_count + 1;
    uint64_t key = (vehicle * places + (from + 1U)) * places + (to + 1U) + 1;
    struct known_leg *known = &problem->legs[key & problem->leg_mask];
    if (known->key != key)
        *known = (struct known_leg){key, problem_ask_leg(problem, vehicle, from, to)};
    return known->leg;
}

/* The energy of the way home from a job, as far as the battery cares. */
double problem_way_home(const struct problem *problem, uint32_t vehicle, uint32_t job);

static inline const uint32_t *problem_near(const struct problem *problem, uint32_t job)
{
    return &problem->near[job * problem->near_count];
}

#endif
