#include "lib/planning/problem.h"

#include <math.h>
#include <stdlib.h>

#include "lib/position.h"

enum {
    LEGS_MAX = 1 << 20,
    NEAR_MAX = 20,
};

static bool is_amount(double number)
{
    return isfinite(number) && number >= 0;
}

static enum evoron_status check_vehicle(const struct evoron_plan_vehicle *vehicle, size_t job_count,
                                        bool *is_given)
{
    if (isnan(vehicle->battery) || !is_amount(vehicle->hotel_load) ||
        (vehicle->has_taken_first && vehicle->job_count == 0))
        return EVORON_INVALID;
    for (size_t i = 0; i < vehicle->job_count; i++) {
        if (vehicle->jobs[i] >= job_count || is_given[vehicle->jobs[i]])
            return EVORON_INVALID;
        is_given[vehicle->jobs[i]] = true;
    }
    return EVORON_OK;
}

static enum evoron_status check(const struct evoron_plan_request *request)
{
    if (request->vehicle_count > EVORON_PLAN_MAX || request->job_count > EVORON_PLAN_MAX)
        return EVORON_TOO_MANY;
    if ((request->metric != EVORON_METRIC_ENERGY && request->metric != EVORON_METRIC_TIME) ||
        (request->goal != EVORON_GOAL_CHEAPEST && request->goal != EVORON_GOAL_SOONEST) ||
        !is_amount(request->margin))
        return EVORON_INVALID;
    for (size_t i = 0; i < request->job_count; i++) {
        if (isnan(request->jobs[i].deadline) || !is_amount(request->jobs[i].duration))
            return EVORON_INVALID;
        if (!position_in_range(request->jobs[i].position))
            return EVORON_TOO_FAR;
    }
    bool *is_given = calloc(request->job_count + 1, sizeof *is_given);
    enum evoron_status status = is_given ? EVORON_OK : EVORON_NO_MEMORY;
    for (size_t i = 0; status == EVORON_OK && i < request->vehicle_count; i++)
        status = check_vehicle(&request->vehicles[i], request->job_count, is_given);
    free(is_given);
    return status;
}

static void find_near(const struct problem *problem, uint32_t job)
{
    const struct evoron_plan_job *jobs = problem->request.jobs;
    uint32_t *near = &problem->near[job * problem->near_count];
    double squares[NEAR_MAX + 1] = {-1};
    size_t count = 1;
    near[0] = job;
    for (uint32_t other = 0; other < problem->request.job_count; other++) {
        double east = (double)jobs[other].position.east - (double)jobs[job].position.east;
        double north = (double)jobs[other].position.north - (double)jobs[job].position.north;
        double square = east * east + north * north;
        if (other == job || (count == problem->near_count && square >= squares[count - 1]))
            continue;
        size_t at = count < problem->near_count ? count++ : count - 1;
        for (; squares[at - 1] > square; at--) {
            squares[at] = squares[at - 1];
            near[at] = near[at - 1];
        }
        squares[at] = square;
        near[at] = other;
    }
}

enum evoron_status problem_create(struct problem *problem,
                                  const struct evoron_plan_request *request)
{
    *problem = (struct problem){.request = *request};
    enum evoron_status status = check(request);
    if (status != EVORON_OK)
        return status;
    uint64_t places = request->job_count + 1;
    size_t slots = 1;
    while (slots < LEGS_MAX && slots < request->vehicle_count * places * places)
        slots *= 2;
    problem->leg_mask = slots - 1;
    problem->legs = calloc(slots, sizeof *problem->legs);
    problem->near_count = request->job_count < NEAR_MAX ? request->job_count : NEAR_MAX;
    problem->near = calloc(request->job_count * problem->near_count + 1, sizeof *problem->near);
    if (!problem->legs || !problem->near)
        return EVORON_NO_MEMORY;
    for (uint32_t job = 0; job < request->job_count; job++)
        find_near(problem, job);
    return EVORON_OK;
}

void problem_free(struct problem *problem)
{
    free(problem->legs);
    free(problem->near);
}

struct evoron_leg problem_ask_leg(const struct problem *problem, uint32_t vehicle, uint32_t from,
                                  uint32_t to)
{
    struct evoron_leg leg = problem->request.leg(problem->request.context, vehicle, from, to);
    if (!is_amount(leg.energy) || !is_amount(leg.time))
        return (struct evoron_leg){INFINITY, INFINITY, INFINITY, INFINITY};
    if (!(leg.fastest_time > 0 && leg.fastest_time < leg.time && isfinite(leg.fastest_energy)))
        return (struct evoron_leg){leg.energy, leg.time, leg.energy, leg.time};
    leg.fastest_energy = fmax(leg.fastest_energy, leg.energy);
    return leg;
}

double problem_way_home(const struct problem *problem, uint32_t vehicle, uint32_t job)
{
    if (job == EVORON_NO_JOB || problem->request.vehicles[vehicle].battery == INFINITY)
        return 0;
    return problem_leg(problem, vehicle, job, EVORON_NO_JOB).energy;
}
