#include "daemon/common/swarm/plan/planner.h"

#include <math.h>
#include <stdlib.h>

#include "daemon/common/swarm/plan/attempt.h"
#include "daemon/common/swarm/plan/outcome.h"

enum {
    ROUNDS_PER_NEW_JOB = 200,
    /* In units of about 0.1 µs, of which a round takes more the larger the problem is. */
    LEAST_WORK = 50000,
    MOST_WORK = 10000000,
    /* A probe routes a first leg to a job that no guess can reach. It may be a whole march. */
    PROBES_AT_FIRST = 64,
    PROBES_LATER = 2,
    /* On average, for settling another plan, which is dear and may show no gain. */
    MARCHES_PER_PLAN = 1,
    MARCHES_PER_NEW_JOB = 10,
};

/* The share of its cost that another plan must save, to replace the one in force. */
#define CLEAR_GAIN 0.02

struct planner {
    struct prices prices;
    size_t next_probe; /* so that each job gets its turn */
    double debt;       /* in marches: no other plan is looked for until it is paid off */
};

struct planner *planner_create(void)
{
    return calloc(1, sizeof(struct planner));
}

void planner_destroy(struct planner *planner)
{
    if (planner)
        prices_free(&planner->prices);
    free(planner);
}

static uint64_t rounds_for(const struct planning *planning, size_t new_jobs)
{
    uint64_t work = 100 + planning->job_count / 2 + 4 * planning->vehicle_count;
    uint64_t rounds = 1 + LEAST_WORK / work + ROUNDS_PER_NEW_JOB * new_jobs;
    return rounds < MOST_WORK / work ? rounds : MOST_WORK / work;
}

static bool is_beyond_guesses(const struct planning *planning, uint32_t job)
{
    for (uint32_t vehicle = 0; vehicle < planning->vehicle_count; vehicle++) {
        struct plan_passage first = planning_passage(planning, vehicle, EVORON_NO_JOB, job);
        if (planning_permits(planning, vehicle, job) &&
            isfinite(prices_guess(planning->prices, &first, 0).energy))
            return false;
    }
    return true;
}

/* Routes each permitted vehicle to the job, as far as the allowance goes. */
static bool route_all_to(struct attempt *attempt, uint32_t job, size_t *allowance)
{
    const struct planning *planning = &attempt->planning;
    for (uint32_t vehicle = 0; *allowance > 0 && vehicle < planning->vehicle_count; vehicle++) {
        struct plan_passage first = planning_passage(planning, vehicle, EVORON_NO_JOB, job);
        struct evoron_leg leg;
        if (!planning_permits(planning, vehicle, job) ||
            prices_look_up(planning->prices, &first, &leg))
            continue;
        --*allowance;
        if (!prices_route(planning->prices, &first, false, &leg, attempt->error))
            return false;
    }
    return true;
}

/*
 * A guess is not enough for a lone job, which must go to its owner. Nor is it for one that seems
 * out of reach: a true route may go round the current, or outlast it.
 */
static bool route_first_legs(struct attempt *attempt, struct planner *planner)
{
    const struct planning *planning = &attempt->planning;
    if (planning->job_count == 1)
        return route_all_to(attempt, 0, &(size_t){SCENE_DESCRIBED_MAX});
    size_t allowance = planning->request->in_force ? PROBES_LATER : PROBES_AT_FIRST;
    for (size_t i = 0; i < planning->job_count && allowance > 0; i++) {
        uint32_t job = (uint32_t)(planner->next_probe++ % planning->job_count);
        if (planning->jobs[job].vehicle == PLANNING_NOBODY && is_beyond_guesses(planning, job) &&
            !route_all_to(attempt, job, &allowance))
            return false;
    }
    return true;
}

static bool is_clear_gain(const struct evoron_plan *plan, struct evoron_plan_score old)
{
    struct evoron_plan_score score = evoron_plan_score(plan);
    if (score.unplanned != old.unplanned)
        return score.unplanned < old.unplanned;
    return score.late != old.late ? score.late < old.late
                                  : score.cost < (1 - CLEAR_GAIN) * old.cost;
}

/* Searches on from the settled plan, and replaces that if the gain is clear. */
static bool improve(struct attempt *attempt, struct planner *planner, size_t added,
                    struct plan **plan)
{
    planner->debt = fmax(planner->debt - MARCHES_PER_PLAN - MARCHES_PER_NEW_JOB * (double)added, 0);
    if (planner->debt > 0)
        return true;
    struct evoron_plan_score settled = evoron_plan_score(attempt->plan);
    size_t marches = planner->prices.marches;
    if (!attempt_search(attempt, rounds_for(&attempt->planning, added)))
        return false;
    if (!is_clear_gain(attempt->plan, settled))
        return true;
    if (!attempt_settle(attempt))
        return false;
    planner->debt = (double)(planner->prices.marches - marches);
    if (!is_clear_gain(attempt->plan, settled))
        return true;
    plan_release(*plan);
    *plan = outcome_of(&attempt->planning, attempt->plan, attempt->error);
    return *plan;
}

/* In stages, since the guesses depend on how long each tour is. */
static bool search_afresh(struct attempt *attempt, size_t added)
{
    uint64_t rounds = 2 + rounds_for(&attempt->planning, added) / 4;
    return attempt_search(attempt, rounds) && attempt_search(attempt, 3 * rounds);
}

static bool make_plan(struct attempt *attempt, struct planner *planner, struct plan **plan)
{
    const struct planning *planning = &attempt->planning;
    if (!attempt_route(attempt) || !attempt_search(attempt, 0))
        return false;
    size_t kept = planning_count_planned(planning);
    if (kept < planning->job_count &&
        !(route_first_legs(attempt, planner) && attempt_search(attempt, 1)))
        return false;
    size_t added = planning_count_planned(planning) - kept;
    /* Where most jobs are new, there is no plan to be loyal to. */
    bool is_new = added > kept;
    if ((is_new && !search_afresh(attempt, added)) || !attempt_settle(attempt))
        return false;
    *plan = outcome_of(planning, attempt->plan, attempt->error);
    return *plan && (is_new || improve(attempt, planner, added, plan));
}

struct plan *planner_plan(struct planner *planner, struct engine *engine,
                          const struct planner_request *request, struct error *error)
{
    struct attempt attempt = {.error = error};
    struct plan *plan = NULL;
    bool is_made = planning_create(&attempt.planning, engine, &planner->prices, request, error) &&
                   make_plan(&attempt, planner, &plan);
    if (is_made)
        prices_end(&planner->prices);
    else
        plan_release(plan);
    evoron_plan_destroy(attempt.plan);
    planning_free(&attempt.planning);
    return is_made ? plan : NULL;
}
