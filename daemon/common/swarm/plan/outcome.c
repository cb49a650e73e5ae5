#include "daemon/common/swarm/plan/outcome.h"

#include <math.h>
#include <string.h>

static double look_up_energy(const struct planning *planning, struct plan_passage passage)
{
    struct evoron_leg leg;
    prices_look_up(planning->prices, &passage, &leg);
    return leg.energy;
}

static double way_home(const struct planning *planning, uint32_t vehicle, uint32_t job)
{
    return planning_goes_home(planning, vehicle)
               ? look_up_energy(planning, planning_passage(planning, vehicle, job, EVORON_NO_JOB))
               : 0;
}

/* What the battery pays for one job alone, from that place. */
static double round_trip(const struct planning *planning, uint32_t vehicle, size_t from,
                         uint32_t job)
{
    struct plan_passage there = {planning->vehicles[vehicle].key, from, job, 0};
    return look_up_energy(planning, there) + way_home(planning, vehicle, job) +
           planning->terms[job].duration * planning->tours[vehicle].hotel_load;
}

/* A vehicle that is low has no tour, so it is looked for in the roster. */
static enum job_reason why_none_is_permitted(const struct planning *planning,
                                             const struct planner_job *job)
{
    const struct roster *roster = &planning->scene->roster;
    for (size_t i = 0; i < roster->count; i++) {
        const struct view_vehicle *vehicle = roster_at(roster, i);
        if (vehicle->service == SERVICE_LOW && !vehicle->held && planning_is_eligible(job, vehicle))
            return JOB_REASON_BATTERY;
    }
    enum job_reason reason = JOB_REASON_NO_VEHICLE;
    for (size_t i = 0; i < planning->vehicle_count; i++) {
        const struct view_vehicle *vehicle = planning->vehicles[i].known;
        if (job->job->only[0] && strcmp(job->job->only, vehicle->id) != 0)
            continue;
        if (planning_is_able(job, vehicle))
            return JOB_REASON_NO_VEHICLE;
        reason = JOB_REASON_ABILITY;
    }
    return reason;
}

static enum job_reason why_unplanned(const struct planning *planning, uint32_t job)
{
    if (planning->jobs[job].is_outside)
        return JOB_REASON_OUTSIDE;
    bool is_permitted = false;
    for (uint32_t i = 0; i < planning->vehicle_count; i++) {
        if (!planning_permits(planning, i, job))
            continue;
        is_permitted = true;
        if (isfinite(planning->tours[i].battery) &&
            isfinite(look_up_energy(planning, planning_passage(planning, i, EVORON_NO_JOB, job))))
            return JOB_REASON_BATTERY;
    }
    return is_permitted ? JOB_REASON_UNREACHABLE
                        : why_none_is_permitted(planning, &planning->request->jobs[job]);
}

static bool wants_charge(const struct planning *planning, uint32_t vehicle)
{
    const struct planning_vehicle *idle = &planning->vehicles[vehicle];
    const struct description *description = idle->known->description;
    double full = description->battery * (100 - description->reserve) / 100;
    for (uint32_t job = 0; job < planning->job_count; job++)
        if (planning->jobs[job].vehicle == PLANNING_NOBODY &&
            planning_permits(planning, vehicle, job) &&
            round_trip(planning, vehicle, idle->start, job) > planning->tours[vehicle].battery &&
            round_trip(planning, vehicle, idle->home, job) <= full)
            return true;
    return false;
}

static struct plan_stop describe_stop(const struct planning *planning, uint32_t vehicle,
                                      uint32_t from, double departure,
                                      const struct evoron_stop *found)
{
    const struct job *job = planning->request->jobs[found->job].job;
    const struct evoron_model *model = &planning->scene->model;
    struct plan_passage passage = planning_passage(planning, vehicle, from, found->job);
    struct plan_stop stop = {.position = job->position,
                             .departure = departure,
                             .arrival = found->arrival,
                             .duration = job->duration,
                             .energy = found->energy,
                             .hurry = found->hurry,
                             .is_late = found->is_late && found->arrival > job->within};
    memcpy(stop.job, job->id, sizeof stop.job);
    if (planning->prices->currents && isfinite(departure))
        stop.price_offset = prices_departure(planning->prices, &passage) - departure;
    if (found->hurry > 0) {
        struct evoron_leg leg;
        prices_look_up(planning->prices, &passage, &leg);
        stop.energy = fmin(stop.energy,
                           prices_hurried_energy(planning->prices, &passage, &leg, found->hurry));
    }
    /* In slack water with no cruise speed, a trip is free and takes for ever. */
    if (!planning->scene->settings.is_described && model->cruise_speed == 0 &&
        model->flow_speed == 0) {
        stop.arrival = INFINITY;
        stop.energy = 0;
    }
    if (isinf(stop.arrival))
        stop.is_late = job->within < 0;
    return stop;
}

static bool add_charge(const struct planning *planning, uint32_t vehicle, uint32_t last,
                       double stays, struct plan_tour *tour, struct error *error)
{
    const struct planning_vehicle *planned = &planning->vehicles[vehicle];
    struct plan_passage passage = planning_passage(planning, vehicle, last, EVORON_NO_JOB);
    struct evoron_leg home = {0};
    if (planning_goes_home(planning, vehicle) &&
        !prices_route(planning->prices, &passage, false, &home, error))
        return false;
    tour->wants_charge = last == EVORON_NO_JOB && wants_charge(planning, vehicle);
    double spent = tour->energy + stays * planning->tours[vehicle].hotel_load + home.energy;
    tour->charge_left = planned->known->charge - 100 * spent / planned->known->description->battery;
    return true;
}

static bool add_tour(const struct planning *planning, const struct evoron_plan *found,
                     uint32_t vehicle, struct plan *plan, struct error *error)
{
    struct plan_tour *tour = &plan->tours[plan->tour_count++];
    *tour = (struct plan_tour){.stops = &plan->stops[plan->stop_count], .charge_left = NAN};
    memcpy(tour->vehicle, planning->vehicles[vehicle].known->id, sizeof tour->vehicle);
    const struct evoron_stop *stops = evoron_plan_stops(found, vehicle, &tour->stop_count);
    plan->stop_count += tour->stop_count;
    uint32_t last = EVORON_NO_JOB;
    double stays = 0;
    for (size_t i = 0; i < tour->stop_count; last = stops[i++].job) {
        tour->stops[i] = describe_stop(planning, vehicle, last, tour->time, &stops[i]);
        tour->energy += tour->stops[i].energy;
        tour->time = tour->stops[i].arrival + planning->terms[stops[i].job].duration;
        stays += planning->terms[stops[i].job].duration;
    }
    return isinf(planning->tours[vehicle].battery) ||
           add_charge(planning, vehicle, last, stays, tour, error);
}

struct plan *outcome_of(const struct planning *planning, const struct evoron_plan *found,
                        struct error *error)
{
    struct plan *plan = plan_create(planning->vehicle_count, planning->job_count);
    if (!plan) {
        (void)error_no_memory(error);
        return NULL;
    }
    for (uint32_t vehicle = 0; vehicle < planning->vehicle_count; vehicle++)
        if (!add_tour(planning, found, vehicle, plan, error)) {
            plan_release(plan);
            return NULL;
        }
    for (uint32_t job = 0; job < planning->job_count; job++)
        if (planning->jobs[job].vehicle == PLANNING_NOBODY) {
            struct plan_omission *omission = &plan->unplanned[plan->unplanned_count++];
            memcpy(omission->job, planning->request->jobs[job].job->id, sizeof omission->job);
            omission->position = planning->terms[job].position;
            omission->reason = why_unplanned(planning, job);
        }
    return plan;
}
