/*
 * The library searches on guesses. The tours that it finds are then sailed, which makes the prices
 * of their legs true, and are mended until they fit those. Only plans that have been *settled* so
 * are compared with one another, or given out.
 */
#include "daemon/common/swarm/plan/planner.h"

#include <math.h>
#include <stdlib.h>

#include "daemon/common/swarm/plan/outcome.h"

enum {
    ROUNDS_PER_NEW_JOB = 200,
    /* In units of about 0.1 µs, of which a round takes more the larger the problem is. */
    LEAST_WORK = 50000,
    MOST_WORK = 40000000,
    /* In settling, jobs that turn out not to fit are put elsewhere this often, and then left out.
     */
    MENDING_PASSES = 5,
    SETTLING_PASSES = 12,
    /* First legs that are sailed for jobs which no guess can reach. Each may be a whole march. */
    DOUBTS_AT_FIRST = 64,
    DOUBTS_LATER = 2,
};

/* The share of its cost that another plan must save, to replace the one in force. */
#define CLEAR_GAIN 0.02

/* Seconds, for mission software to get under way and to report. */
#define DEADLINE_MARGIN 5.0

struct planner {
    struct prices prices;
    size_t next_doubt; /* so that each job gets its turn */
};

struct attempt {
    struct planning planning;
    struct evoron_plan *plan; /* whose tours the planning has */
    bool *is_misled;          /* by vehicle and job: a guess put it there, and it did not fit */
    struct error *error;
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

static struct evoron_leg price_leg(void *context, uint32_t vehicle, uint32_t from, uint32_t to)
{
    static const struct evoron_leg FORBIDDEN = {.energy = INFINITY};
    const struct attempt *attempt = context;
    const struct planning *planning = &attempt->planning;
    if (to == EVORON_NO_JOB && !planning_goes_home(planning, vehicle))
        return (struct evoron_leg){0};
    if (to != EVORON_NO_JOB && !planning_permits(planning, vehicle, to))
        return FORBIDDEN;
    struct plan_passage passage = planning_passage(planning, vehicle, from, to);
    bool is_true;
    struct evoron_leg leg = prices_look_up(planning->prices, &passage, &is_true);
    bool is_misled = to != EVORON_NO_JOB && attempt->is_misled[vehicle * planning->job_count + to];
    return is_misled && !is_true ? FORBIDDEN : leg;
}

static bool search(struct attempt *attempt, uint64_t rounds)
{
    struct planning *planning = &attempt->planning;
    const struct view_settings *settings = &planning->scene->settings;
    const struct evoron_plan_request request = {
        .vehicles = planning->tours,
        .vehicle_count = planning->vehicle_count,
        .jobs = planning->terms,
        .job_count = planning->job_count,
        .leg = price_leg,
        .context = attempt,
        .metric = settings->metric,
        .goal = view_settings_goal(settings) == GOAL_SOONEST ? EVORON_GOAL_SOONEST
                                                             : EVORON_GOAL_CHEAPEST,
        .margin = DEADLINE_MARGIN,
        .rounds = rounds,
    };
    struct evoron_plan *plan;
    if (!scene_succeeded(evoron_plan_create(&request, planning->scene->progress, &plan),
                         attempt->error))
        return false;
    evoron_plan_destroy(attempt->plan);
    attempt->plan = plan;
    planning_adopt(planning, plan);
    return true;
}

static uint64_t rounds_for(const struct planning *planning, size_t new_jobs)
{
    uint64_t work = 100 + planning->job_count / 2 + 4 * planning->vehicle_count;
    uint64_t rounds = 1 + LEAST_WORK / work + ROUNDS_PER_NEW_JOB * new_jobs;
    return rounds < MOST_WORK / work ? rounds : MOST_WORK / work;
}

/* Sails a leg at its new departure, and notes whether the search had another price for it. */
static bool sail_leg(struct attempt *attempt, struct plan_passage passage, double departure,
                     bool hurries, struct evoron_leg *leg, bool *is_changed)
{
    struct prices *prices = attempt->planning.prices;
    struct evoron_leg before = prices_look_up(prices, &passage, NULL);
    passage.departure = departure;
    if (!prices_sail(prices, &passage, hurries, leg, attempt->error))
        return false;
    *is_changed |= leg->energy != before.energy || leg->fastest_time != before.fastest_time;
    return true;
}

static bool sail_tour(struct attempt *attempt, uint32_t vehicle, bool *is_changed)
{
    struct planning *planning = &attempt->planning;
    const struct evoron_plan_vehicle *tour = &planning->tours[vehicle];
    uint32_t from = EVORON_NO_JOB;
    double time = 0;
    struct evoron_leg leg;
    for (size_t i = 0; i < tour->job_count && planning->vehicles[vehicle].is_priced; i++) {
        uint32_t to = tour->jobs[i];
        struct planning_job *job = &planning->jobs[to];
        if (!sail_leg(attempt, planning_passage(planning, vehicle, from, to), time, job->hurry > 0,
                      &leg, is_changed))
            return false;
        job->departure = time;
        if (isfinite(leg.time)) {
            time += leg.time - job->hurry * fmax(leg.time - leg.fastest_time, 0) +
                    planning->terms[to].duration;
            from = to;
        }
    }
    struct plan_passage home = planning_passage(planning, vehicle, from, EVORON_NO_JOB);
    planning->vehicles[vehicle].finish = time;
    return !planning_goes_home(planning, vehicle) ||
           sail_leg(attempt, home, time, false, &leg, is_changed);
}

static bool sail_tours(struct attempt *attempt, bool *is_changed)
{
    for (uint32_t vehicle = 0; vehicle < attempt->planning.vehicle_count; vehicle++)
        if (!sail_tour(attempt, vehicle, is_changed))
            return false;
    return true;
}

/* Takes the jobs that do not fit out of the tours. No guess puts them back into the same. */
static bool drop_misfits(struct attempt *attempt)
{
    const struct planning *planning = &attempt->planning;
    struct evoron_plan *before = attempt->plan;
    attempt->plan = NULL;
    bool is_done = search(attempt, 0);
    for (uint32_t vehicle = 0; is_done && vehicle < planning->vehicle_count; vehicle++) {
        size_t count;
        const struct evoron_stop *stops = evoron_plan_stops(before, vehicle, &count);
        for (size_t i = 0; i < count; i++)
            if (planning->jobs[stops[i].job].vehicle == PLANNING_NOBODY)
                attempt->is_misled[vehicle * planning->job_count + stops[i].job] = true;
    }
    evoron_plan_destroy(before);
    return is_done;
}

static bool settle(struct attempt *attempt)
{
    for (int pass = 0; pass < SETTLING_PASSES; pass++) {
        bool is_changed = false;
        if (!sail_tours(attempt, &is_changed))
            return false;
        if (!is_changed)
            break;
        if (!drop_misfits(attempt))
            return false;
        bool mends = pass < MENDING_PASSES && !attempt->planning.request->keeps_order &&
                     evoron_plan_score(attempt->plan).unplanned > 0;
        if (mends && !search(attempt, 1))
            return false;
    }
    return true;
}

static bool is_beyond_guesses(const struct planning *planning, uint32_t job)
{
    for (uint32_t vehicle = 0; vehicle < planning->vehicle_count; vehicle++) {
        struct plan_passage first = planning_passage(planning, vehicle, EVORON_NO_JOB, job);
        if (planning_permits(planning, vehicle, job) &&
            isfinite(prices_look_up(planning->prices, &first, NULL).energy))
            return false;
    }
    return true;
}

/* Sails each permitted vehicle to the job, as far as the allowance goes. */
static bool sail_all_to(struct attempt *attempt, uint32_t job, size_t *allowance)
{
    const struct planning *planning = &attempt->planning;
    for (uint32_t vehicle = 0; vehicle<planning->vehicle_count && * allowance> 0; vehicle++) {
        struct plan_passage first = planning_passage(planning, vehicle, EVORON_NO_JOB, job);
        bool is_true = true;
        if (planning_permits(planning, vehicle, job))
            prices_look_up(planning->prices, &first, &is_true);
        *allowance -= !is_true;
        if (!is_true &&
            !prices_sail(planning->prices, &first, false, &(struct evoron_leg){0}, attempt->error))
            return false;
    }
    return true;
}

/*
 * A guess is not enough for a lone job, which must go to its owner. Nor is it for one that seems
 * out of reach: a true route may go round the current, or outlast it.
 */
static bool sail_first_legs(struct attempt *attempt, struct planner *planner)
{
    const struct planning *planning = &attempt->planning;
    if (planning->job_count == 1)
        return sail_all_to(attempt, 0, &(size_t){SCENE_DESCRIBED_MAX});
    size_t allowance = planning->request->in_force ? DOUBTS_LATER : DOUBTS_AT_FIRST;
    for (size_t i = 0; i < planning->job_count && allowance > 0; i++) {
        uint32_t job = (uint32_t)(planner->next_doubt++ % planning->job_count);
        if (planning->jobs[job].vehicle == PLANNING_NOBODY && is_beyond_guesses(planning, job) &&
            !sail_all_to(attempt, job, &allowance))
            return false;
    }
    return true;
}

static bool is_gain(const struct evoron_plan *plan, struct evoron_plan_score old, double share)
{
    struct evoron_plan_score score = evoron_plan_score(plan);
    if (score.unplanned != old.unplanned)
        return score.unplanned < old.unplanned;
    return score.late != old.late ? score.late < old.late : score.cost < (1 - share) * old.cost;
}

/* Searches on from a settled plan, and replaces it if that gains the share. */
static bool improve(struct attempt *attempt, uint64_t rounds, double share, struct plan **best)
{
    struct evoron_plan_score settled = evoron_plan_score(attempt->plan);
    if (!search(attempt, rounds) || (is_gain(attempt->plan, settled, share) && !settle(attempt)))
        return false;
    if (!is_gain(attempt->plan, settled, share))
        return true;
    plan_release(*best);
    *best = outcome_of(&attempt->planning, attempt->plan, attempt->error);
    return *best;
}

static bool make_plan(struct attempt *attempt, struct planner *planner, struct plan **plan)
{
    const struct planning *planning = &attempt->planning;
    bool keeps_order = planning->request->keeps_order;
    if (!sail_tours(attempt, &(bool){false}) || !search(attempt, 0))
        return false;
    size_t kept = planning_count_planned(planning);
    if (!keeps_order && kept < planning->job_count &&
        !(sail_first_legs(attempt, planner) && search(attempt, 1)))
        return false;
    size_t added = planning_count_planned(planning) - kept;
    uint64_t rounds = rounds_for(planning, added);
    /* Where most jobs are new, there is no plan to be loyal to. */
    bool is_new = added > kept;
    if ((is_new && !search(attempt, rounds)) || !settle(attempt))
        return false;
    *plan = outcome_of(planning, attempt->plan, attempt->error);
    return *plan && (keeps_order ||
                     improve(attempt, is_new ? rounds / 4 : rounds, is_new ? 0 : CLEAR_GAIN, plan));
}

struct plan *planner_plan(struct planner *planner, struct engine *engine,
                          const struct planner_request *request, struct error *error)
{
    struct attempt attempt = {.error = error};
    struct plan *plan = NULL;
    bool is_made = planning_create(&attempt.planning, engine, &planner->prices, request, error);
    if (is_made) {
        attempt.is_misled = calloc(attempt.planning.vehicle_count + 1, request->job_count + 1);
        is_made = attempt.is_misled ? make_plan(&attempt, planner, &plan) : error_no_memory(error);
    }
    if (is_made)
        prices_end(&planner->prices);
    else
        plan_release(plan);
    evoron_plan_destroy(attempt.plan);
    free(attempt.is_misled);
    planning_free(&attempt.planning);
    return is_made ? plan : NULL;
}
