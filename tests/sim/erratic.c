#include "tests/sim/erratic.h"

#include <math.h>
#include <string.h>

#include "tests/sim/queue.h"

static bool includes(struct planner_ids ids, const char *id)
{
    for (size_t i = 0; i < ids.count; i++) {
        if (strcmp(ids.items[i], id) == 0)
            return true;
    }
    return false;
}

static bool was_planned_for(const struct plan *plan, const char *vehicle, const char *job)
{
    const struct plan_tour *tour = plan_find_tour(plan, vehicle);
    for (size_t i = 0; tour && i < tour->stop_count; i++) {
        if (strcmp(tour->stops[i].job, job) == 0)
            return true;
    }
    return false;
}

/* Returns a vehicle's index, or the count of them for none. */
static size_t choose(const struct scene *scene, const struct planner_request *request,
                     const struct planner_job *job, struct random *random)
{
    bool stays = random_chance(random, 0.7);
    size_t chosen = scene->roster.count;
    for (uint32_t i = 0, seen = 0; i < scene->roster.count; i++) {
        const struct view_vehicle *vehicle = roster_at(&scene->roster, i);
        if (job->holder && strcmp(job->holder, vehicle->id) == 0)
            return i;
        if (job->holder || vehicle->held || !scene_is_serving(scene, scene->roster.keys[i]) ||
            includes(request->barred, vehicle->id) || includes(job->released_by, vehicle->id))
            continue;
        if (stays && was_planned_for(request->in_force, vehicle->id, job->job->id))
            return i;
        if (random_below(random, ++seen) == 0)
            chosen = i;
    }
    return chosen;
}

static void add_stop(struct plan *plan, struct plan_tour *tour, const struct job *job)
{
    struct plan_stop *stop = &plan->stops[plan->stop_count++];
    *stop = (struct plan_stop){
        .position = job->position, .departure = tour->time, .arrival = tour->time + 1};
    memcpy(stop->job, job->id, sizeof stop->job);
    tour->stop_count++;
    tour->time++;
}

struct plan *erratic_plan(const struct view *view, const struct planner_request *request,
                          struct random *random)
{
    const struct scene *scene = view_engine(view)->scene;
    struct plan *plan = sim_need(plan_create(scene->roster.count, request->job_count));
    size_t *chosen = sim_need(calloc(request->job_count + 1, sizeof *chosen));
    for (size_t k = 0; k < request->job_count; k++) {
        chosen[k] = choose(scene, request, &request->jobs[k], random);
        if (chosen[k] < scene->roster.count)
            continue;
        struct plan_omission *left = &plan->unplanned[plan->unplanned_count++];
        memcpy(left->job, request->jobs[k].job->id, sizeof left->job);
        left->reason = JOB_REASON_NO_VEHICLE;
    }
    for (size_t i = 0; i < scene->roster.count; i++) {
        struct plan_tour *tour = &plan->tours[plan->tour_count++];
        *tour = (struct plan_tour){.stops = plan->stops + plan->stop_count, .charge_left = NAN};
        memcpy(tour->vehicle, roster_at(&scene->roster, i)->id, sizeof tour->vehicle);
        for (int is_open = 0; is_open <= 1; is_open++) {
            for (size_t k = 0; k < request->job_count; k++) {
                if (chosen[k] == i && (request->jobs[k].holder == NULL) == is_open)
                    add_stop(plan, tour, request->jobs[k].job);
            }
        }
    }
    free(chosen);
    return plan;
}
