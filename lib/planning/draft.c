#include "lib/planning/draft.h"

#include <stdlib.h>
#include <string.h>

bool draft_create(struct plan_draft *draft, const struct problem *problem)
{
    const struct evoron_plan_request *request = &problem->request;
    *draft = (struct plan_draft){problem, calloc(request->job_count + 1, sizeof *draft->visits),
                                 calloc(request->vehicle_count + 1, sizeof *draft->tours)};
    if (!draft->visits || !draft->tours)
        return false;
    for (size_t i = 0; i < request->job_count; i++)
        draft->visits[i].vehicle = DRAFT_NO_VEHICLE;
    for (size_t i = 0; i < request->vehicle_count; i++)
        draft->tours[i].first = EVORON_NO_JOB;
    return true;
}

void draft_free(struct plan_draft *draft)
{
    free(draft->visits);
    free(draft->tours);
}

void draft_copy(struct plan_draft *copy, const struct plan_draft *draft)
{
    const struct evoron_plan_request *request = &draft->problem->request;
    memcpy(copy->visits, draft->visits, request->job_count * sizeof *draft->visits);
    memcpy(copy->tours, draft->tours, request->vehicle_count * sizeof *draft->tours);
}

struct evoron_plan_score draft_score(const struct plan_draft *draft)
{
    struct evoron_plan_score score = {.unplanned = draft->problem->request.job_count};
    for (size_t i = 0; i < draft->problem->request.vehicle_count; i++) {
        score.unplanned -= draft->tours[i].count;
        score.late += draft->tours[i].late;
        score.cost += draft->tours[i].cost;
    }
    return score;
}

size_t draft_list(const struct plan_draft *draft, uint32_t vehicle, uint32_t *jobs)
{
    size_t count = 0;
    for (uint32_t job = draft->tours[vehicle].first; job != EVORON_NO_JOB;
         job = draft->visits[job].next)
        jobs[count++] = job;
    return count;
}

static double time_saved(const struct draft_visit *visit)
{
    return visit->hurry > 0 ? visit->hurry * (visit->leg.time - visit->leg.fastest_time) : 0;
}

static double energy_added(const struct draft_visit *visit)
{
    const struct evoron_leg *leg = &visit->leg;
    double saved = time_saved(visit);
    return saved > 0 ? visit->hurry * visit->hurry * (leg->fastest_energy - leg->energy) *
                           leg->fastest_time / (leg->time - saved)
                     : 0;
}

/* How far a tour has been hurried. */
struct haste {
    uint32_t next;         /* the first job whose leg has no pace yet */
    double saved, savable; /* seconds, on the legs before it */
    double energy;         /* that this adds */
};

/* The job ahead whose deadline calls for the most hurry, or EVORON_NO_JOB if none calls for any. */
static uint32_t most_pressing(const struct plan_draft *draft, const struct haste *haste,
                              double *hurry)
{
    const struct evoron_plan_request *request = &draft->problem->request;
    uint32_t pressing = EVORON_NO_JOB;
    *hurry = 0;
    for (uint32_t job = haste->next; job != EVORON_NO_JOB; job = draft->visits[job].next) {
        const struct draft_visit *visit = &draft->visits[job];
        double needed =
            visit->usual - haste->saved - (request->jobs[job].deadline - request->margin);
        double savable = visit->usual - visit->fastest - haste->savable;
        if (!visit->is_late && savable > 0 && needed > *hurry * savable) {
            *hurry = needed / savable;
            pressing = job;
        }
    }
    *hurry = fmin(*hurry, 1);
    return pressing;
}

/*
 * Haste is dearer the greater it is, so it is spread evenly up to the most pressing job, and then
 * likewise from there on. Returns the first such job.
 */
static uint32_t spread_hurry(struct plan_draft *draft, const struct tour *tour, struct haste *haste)
{
    uint32_t first = EVORON_NO_JOB;
    *haste = (struct haste){.next = tour->first};
    while (haste->next != EVORON_NO_JOB) {
        double hurry;
        uint32_t pressing = most_pressing(draft, haste, &hurry), job;
        first = first == EVORON_NO_JOB ? pressing : first;
        do {
            job = haste->next;
            struct draft_visit *visit = &draft->visits[job];
            visit->hurry = hurry;
            haste->next = visit->next;
            haste->saved += time_saved(visit);
            haste->savable = visit->usual - visit->fastest;
            haste->energy += energy_added(visit);
        } while (job != pressing && haste->next != EVORON_NO_JOB);
    }
    return first;
}

/* Gives up the most pressing deadlines until the battery can pay for the others. */
static void hurry_tour(struct plan_draft *draft, uint32_t vehicle)
{
    const struct evoron_plan_request *request = &draft->problem->request;
    struct tour *tour = &draft->tours[vehicle];
    struct haste haste;
    bool has_given_up = false;
    for (uint32_t job; (job = spread_hurry(draft, tour, &haste)) != EVORON_NO_JOB;) {
        if (tour->energy + tour->way_home + haste.energy <= request->vehicles[vehicle].battery)
            break;
        has_given_up = draft->visits[job].is_late = true;
    }
    /* One that was given up may have lost only its margin. */
    for (uint32_t job = tour->first; has_given_up && job != EVORON_NO_JOB;
         job = draft->visits[job].next)
        draft->visits[job].is_late &= draft->visits[job].usual > request->jobs[job].deadline;
    if (request->goal == EVORON_GOAL_CHEAPEST)
        tour->cost += request->metric == EVORON_METRIC_TIME ? -haste.saved : haste.energy;
}

/* Works out all that follows from a tour's order. */
static void schedule(struct plan_draft *draft, uint32_t vehicle)
{
    const struct evoron_plan_request *request = &draft->problem->request;
    struct tour tour = {.first = draft->tours[vehicle].first};
    double usual = 0, fastest = 0, stays = 0;
    bool is_pressed = false;
    uint32_t last = EVORON_NO_JOB;
    for (uint32_t job = tour.first; job != EVORON_NO_JOB; job = draft->visits[job].next) {
        const struct evoron_plan_job *terms = &request->jobs[job];
        struct draft_visit *visit = &draft->visits[job];
        visit->usual = (usual += visit->leg.time) + stays;
        visit->fastest = (fastest += visit->leg.fastest_time) + stays;
        visit->hurry = 0;
        visit->is_late = visit->fastest > terms->deadline;
        is_pressed |= !visit->is_late && visit->usual > terms->deadline - request->margin;
        tour.cost += request->goal == EVORON_GOAL_SOONEST ? visit->usual
                                                          : draft_leg_cost(draft, &visit->leg);
        tour.energy += visit->leg.energy;
        stays += terms->duration;
        last = job;
    }
    tour.energy += stays * request->vehicles[vehicle].hotel_load;
    tour.way_home = problem_way_home(draft->problem, vehicle, last);
    /* A taken job that is out of reach must not hide what the other tours cost. */
    tour.cost = tour.cost < INFINITY ? tour.cost : 0;
    draft->tours[vehicle] = tour;
    if (is_pressed)
        hurry_tour(draft, vehicle);

    double room = INFINITY;
    for (uint32_t job = last; job != EVORON_NO_JOB; job = draft->visits[job].previous) {
        struct draft_visit *visit = &draft->visits[job];
        if (!visit->is_late && request->jobs[job].deadline - visit->fastest < room)
            room = request->jobs[job].deadline - visit->fastest;
        visit->room = room;
        visit->remaining = ++draft->tours[vehicle].count;
        draft->tours[vehicle].late += visit->is_late;
    }
}

/* Either job may be EVORON_NO_JOB, for an end of the tour. */
static void join(struct plan_draft *draft, uint32_t vehicle, uint32_t from, uint32_t to)
{
    *(from == EVORON_NO_JOB ? &draft->tours[vehicle].first : &draft->visits[from].next) = to;
    if (to == EVORON_NO_JOB)
        return;
    struct draft_visit *visit = &draft->visits[to];
    visit->vehicle = vehicle;
    visit->previous = from;
    visit->leg = problem_leg(draft->problem, vehicle, from, to);
}

/* Of the leg to a job, and of the stay there. */
static double visit_energy(const struct plan_draft *draft, uint32_t job)
{
    const struct evoron_plan_request *request = &draft->problem->request;
    const struct draft_visit *visit = &draft->visits[job];
    return visit->leg.energy +
           request->jobs[job].duration * request->vehicles[visit->vehicle].hotel_load;
}

void draft_clear(struct plan_draft *draft, uint32_t vehicle)
{
    for (uint32_t job = draft->tours[vehicle].first; job != EVORON_NO_JOB;
         job = draft->visits[job].next)
        draft->visits[job].vehicle = DRAFT_NO_VEHICLE;
    draft->tours[vehicle] = (struct tour){.first = EVORON_NO_JOB};
}

void draft_lay(struct plan_draft *draft, uint32_t vehicle, const uint32_t *jobs, size_t count)
{
    const struct evoron_plan_vehicle *terms = &draft->problem->request.vehicles[vehicle];
    uint32_t taken = terms->has_taken_first ? jobs[0] : EVORON_NO_JOB, last = EVORON_NO_JOB;
    double energy = 0;
    draft_clear(draft, vehicle);
    for (size_t i = 0; i < count; i++) {
        join(draft, vehicle, last, jobs[i]);
        double more = energy + visit_energy(draft, jobs[i]);
        if (jobs[i] == taken || draft_is_affordable(more, terms)) {
            energy = more;
            last = jobs[i];
        } else {
            draft->visits[jobs[i]].vehicle = DRAFT_NO_VEHICLE;
        }
    }
    while (last != taken &&
           !draft_is_affordable(energy + problem_way_home(draft->problem, vehicle, last), terms)) {
        energy -= visit_energy(draft, last);
        draft->visits[last].vehicle = DRAFT_NO_VEHICLE;
        last = draft->visits[last].previous;
    }
    join(draft, vehicle, last, EVORON_NO_JOB);
    schedule(draft, vehicle);
}

void draft_insert(struct plan_draft *draft, uint32_t vehicle, uint32_t after, uint32_t job)
{
    join(draft, vehicle, job, draft_next(draft, vehicle, after));
    join(draft, vehicle, after, job);
    schedule(draft, vehicle);
}

void draft_remove(struct plan_draft *draft, uint32_t job)
{
    struct draft_visit *visit = &draft->visits[job];
    join(draft, visit->vehicle, visit->previous, visit->next);
    schedule(draft, visit->vehicle);
    visit->vehicle = DRAFT_NO_VEHICLE;
}

void draft_write_stops(const struct plan_draft *draft, uint32_t vehicle, struct evoron_stop *stops)
{
    double saved = 0;
    for (uint32_t job = draft->tours[vehicle].first; job != EVORON_NO_JOB;
         job = draft->visits[job].next) {
        const struct draft_visit *visit = &draft->visits[job];
        saved += time_saved(visit);
        *stops++ =
            (struct evoron_stop){job, visit->usual - saved, visit->leg.energy + energy_added(visit),
                                 time_saved(visit) > 0 ? visit->hurry : 0, visit->is_late};
    }
}
