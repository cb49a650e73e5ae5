#include "daemon/common/swarm/plan/planning.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/common/swarm/engine/battery.h"

static bool is_among(struct planner_ids ids, const char *id)
{
    for (size_t i = 0; i < ids.count; i++)
        if (strcmp(ids.items[i], id) == 0)
            return true;
    return false;
}

static size_t add_place(struct planning *planning, struct evoron_position position)
{
    planning->places.items[planning->places.count] = position;
    return planning->places.count++;
}

static bool add_jobs(struct planning *planning, struct error *error)
{
    struct clipper *clipper = NULL;
    if (planning->scene->settings.area && !(clipper = scene_clipper(planning->scene, error)))
        return false;
    for (size_t i = 0; i < planning->job_count; i++) {
        const struct job *job = planning->request->jobs[i].job;
        bool is_inside = true;
        if (clipper &&
            !clipper_holds(clipper, evoron_position_to_point(job->position), &is_inside, error))
            return false;
        planning->jobs[i] = (struct planning_job){
            .is_outside = !is_inside, .holder = PLANNING_NOBODY, .vehicle = PLANNING_NOBODY};
        planning->terms[i] = (struct evoron_plan_job){job->position, job->within, job->duration};
        add_place(planning, job->position);
    }
    return true;
}

static void add_vehicle(struct planning *planning, uint32_t key)
{
    const struct scene *scene = planning->scene;
    const struct view_vehicle *known = scene_vehicle(scene, key);
    const struct description *description = scene_description(scene, key);
    struct planning_vehicle vehicle = {
        .key = key,
        .known = known,
        .energy_bias = 1,
        .time_bias = 1,
        .is_priced = scene_can_price(scene, key),
    };
    vehicle.is_available = vehicle.is_priced && scene_is_serving(scene, key) && !known->held &&
                           !is_among(planning->request->barred, known->id);
    struct evoron_plan_vehicle tour = {.battery = INFINITY};
    if (vehicle.is_priced)
        vehicle.start = vehicle.home = add_place(planning, known->position);
    if (vehicle.is_priced && description && description->battery > 0 && known->has_charge) {
        tour.battery = description->battery * (known->charge - description->reserve) / 100;
        tour.hotel_load = description->vehicle.hotel_load / SECONDS_IN_HOUR;
        struct evoron_position home;
        if (battery_find_home(scene, key, &home, &(struct error){0}))
            vehicle.home = add_place(planning, home);
    }
    planning->tours[planning->vehicle_count] = tour;
    planning->vehicles[planning->vehicle_count++] = vehicle;
}

static void add_vehicles(struct planning *planning)
{
    const struct roster *roster = &planning->scene->roster;
    for (size_t i = 0; i < roster->count; i++) {
        bool is_holder = false;
        for (size_t job = 0; job < planning->job_count; job++) {
            const char *holder = planning->request->jobs[job].holder;
            if (holder && strcmp(holder, roster_at(roster, i)->id) == 0) {
                planning->jobs[job].holder = (uint32_t)planning->vehicle_count;
                is_holder = true;
            }
        }
        if (is_holder || scene_is_serving(planning->scene, roster->keys[i]))
            add_vehicle(planning, roster->keys[i]);
    }
}

static void append(struct planning *planning, uint32_t vehicle, uint32_t job, uint32_t **end)
{
    *(*end)++ = job;
    planning->tours[vehicle].job_count++;
    planning->jobs[job].vehicle = vehicle;
}

static uint32_t find_job(const struct planning *planning, const char *id)
{
    for (uint32_t job = 0; job < planning->job_count; job++)
        if (strcmp(planning->request->jobs[job].job->id, id) == 0)
            return job;
    return EVORON_NO_JOB;
}

static void lay_tours(struct planning *planning)
{
    uint32_t *end = planning->order;
    for (uint32_t vehicle = 0; vehicle < planning->vehicle_count; vehicle++) {
        planning->tours[vehicle].jobs = end;
        for (uint32_t job = 0; job < planning->job_count; job++)
            if (planning->jobs[job].holder == vehicle)
                append(planning, vehicle, job, &end);
        planning->tours[vehicle].has_taken_first = planning->tours[vehicle].job_count > 0;
        const struct plan_tour *tour =
            plan_find_tour(planning->request->in_force, planning->vehicles[vehicle].known->id);
        for (size_t i = 0; tour && i < tour->stop_count; i++) {
            uint32_t job = find_job(planning, tour->stops[i].job);
            if (job != EVORON_NO_JOB && planning->jobs[job].vehicle == PLANNING_NOBODY &&
                planning_permits(planning, vehicle, job))
                append(planning, vehicle, job, &end);
        }
    }
}

bool planning_create(struct planning *planning, struct engine *engine, struct prices *prices,
                     const struct planner_request *request, struct error *error)
{
    size_t jobs = request->job_count, vehicles = engine->scene->roster.count;
    *planning = (struct planning){
        .request = request,
        .scene = engine->scene,
        .prices = prices,
        .places = {calloc(jobs + 2 * vehicles + 1, sizeof(struct evoron_position)), 0, jobs},
        .job_count = jobs,
        .vehicles = calloc(vehicles + 1, sizeof *planning->vehicles),
        .jobs = calloc(jobs + 1, sizeof *planning->jobs),
        .tours = calloc(vehicles + 1, sizeof *planning->tours),
        .terms = calloc(jobs + 1, sizeof *planning->terms),
        .order = calloc(jobs + 1, sizeof *planning->order),
    };
    if (!planning->places.items || !planning->vehicles || !planning->jobs || !planning->tours ||
        !planning->terms || !planning->order)
        return error_no_memory(error);
    if (!add_jobs(planning, error))
        return false;
    add_vehicles(planning);
    lay_tours(planning);
    bool has_deadline = false;
    for (size_t i = 0; i < jobs; i++)
        has_deadline |= isfinite(planning->terms[i].deadline);
    return prices_begin(prices, engine, &planning->places, has_deadline, error);
}

void planning_free(struct planning *planning)
{
    free(planning->places.items);
    free(planning->vehicles);
    free(planning->jobs);
    free(planning->tours);
    free(planning->terms);
    free(planning->order);
}

void planning_adopt(struct planning *planning, const struct evoron_plan *plan, bool drops_late)
{
    uint32_t *end = planning->order;
    for (size_t job = 0; job < planning->job_count; job++)
        planning->jobs[job].vehicle = PLANNING_NOBODY;
    for (uint32_t vehicle = 0; vehicle < planning->vehicle_count; vehicle++) {
        size_t count;
        const struct evoron_stop *stops = evoron_plan_stops(plan, vehicle, &count);
        planning->tours[vehicle].jobs = end;
        planning->tours[vehicle].job_count = 0;
        bool may_drop = drops_late && planning->vehicles[vehicle].cuts < PLANNING_CUTS_MAX;
        for (size_t i = 0; i < count; i++) {
            if (may_drop && stops[i].is_late &&
                planning->jobs[stops[i].job].holder == PLANNING_NOBODY)
                continue;
            append(planning, vehicle, stops[i].job, &end);
            planning->jobs[stops[i].job].hurry = stops[i].hurry;
        }
        if (count > 0 && isfinite(stops[count - 1].arrival))
            planning->vehicles[vehicle].span = stops[count - 1].arrival;
    }
}

size_t planning_count_planned(const struct planning *planning)
{
    size_t count = 0;
    for (size_t i = 0; i < planning->vehicle_count; i++)
        count += planning->tours[i].job_count;
    return count;
}

bool planning_is_able(const struct planner_job *job, const struct view_vehicle *vehicle)
{
    const struct abilities *needs = &job->job->needs;
    const struct description *description = vehicle->description;
    for (size_t i = 0; i < needs->count; i++)
        if (!description || !abilities_include(&description->abilities, needs->words[i]))
            return false;
    return true;
}

bool planning_is_eligible(const struct planner_job *job, const struct view_vehicle *vehicle)
{
    return (!job->job->only[0] || strcmp(job->job->only, vehicle->id) == 0) &&
           !is_among(job->released_by, vehicle->id) && planning_is_able(job, vehicle);
}

bool planning_permits(const struct planning *planning, uint32_t vehicle, uint32_t job)
{
    const struct planning_vehicle *candidate = &planning->vehicles[vehicle];
    if (planning->jobs[job].holder != PLANNING_NOBODY)
        return planning->jobs[job].holder == vehicle && candidate->is_priced;
    return candidate->is_available && !planning->jobs[job].is_outside &&
           planning_is_eligible(&planning->request->jobs[job], candidate->known);
}

struct plan_passage planning_passage(const struct planning *planning, uint32_t vehicle,
                                     uint32_t from, uint32_t to)
{
    const struct planning_vehicle *planned = &planning->vehicles[vehicle];
    if (from == EVORON_NO_JOB)
        return (struct plan_passage){planned->key, planned->start,
                                     to == EVORON_NO_JOB ? planned->home : to, 0};
    if (to == EVORON_NO_JOB)
        return (struct plan_passage){planned->key, from, planned->home,
                                     planning->jobs[from].finish};
    bool follows_stop = planning->jobs[from].vehicle == vehicle;
    return (struct plan_passage){planned->key, from, to,
                                 follows_stop ? planning->jobs[from].finish
                                              : planning->jobs[to].departure};
}

bool planning_goes_home(const struct planning *planning, uint32_t vehicle)
{
    return planning->vehicles[vehicle].home != planning->vehicles[vehicle].start;
}
