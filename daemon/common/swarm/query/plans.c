/* plan, and the trip to a stop. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/common/swarm/plan/planner.h"
#include "daemon/common/swarm/query/job_params.h"
#include "daemon/common/swarm/query/params.h"
#include "daemon/common/swarm/query/trip_fields.h"

/*
 * The trip has no key if the vehicle cannot be priced, or finds no route. Nor does any lead to a
 * job that a zone has closed since it was taken.
 */
static bool find_trip(const struct reply *reply, uint32_t key, struct evoron_position from,
                      const struct plan_stop *stop, struct engine_trip *trip)
{
    struct engine *engine = reply->engine;
    double within = stop->hurry > 0 ? stop->arrival - stop->departure : (double)INFINITY;
    const struct engine_leg leg = {key, from, stop->position,
                                   .delay = stop->departure + stop->price_offset, .within = within};
    *trip = (struct engine_trip){.key = EVORON_NO_KEY};
    bool is_in_water = true;
    if (reply->scene->settings.area &&
        !trip_fields_find_inside(reply, stop->position, &is_in_water))
        return false;
    return !is_in_water || !scene_can_price(reply->scene, key) ||
           engine->kind->leg(engine, &leg, trip, reply->error);
}

bool reply_write_stop_trip(const struct reply *reply, const char *field, uint32_t key,
                           const struct plan_stop *stop)
{
    struct engine_trip trip;
    if (!find_trip(reply, key, reply_vehicle(reply, key)->position, stop, &trip))
        return false;
    if (trip.key == EVORON_NO_KEY) {
        writer_null(reply->writer, field);
        return true;
    }
    writer_begin_map(reply->writer, field);
    if (!trip_fields_write_for_vehicle(reply, &trip, stop->position))
        return false;
    trip_fields_write_route(reply, &trip, stop->hurry > 0 ? stop->arrival : (double)INFINITY);
    writer_end(reply->writer);
    return true;
}

static bool write_route(const struct reply *reply, uint32_t key, const struct plan_tour *tour,
                        size_t index)
{
    struct engine_trip trip = {.key = EVORON_NO_KEY};
    if (key != EVORON_NO_KEY && isfinite(tour->stops[index].departure) &&
        !find_trip(reply, key,
                   index > 0 ? tour->stops[index - 1].position
                             : reply_vehicle(reply, key)->position,
                   &tour->stops[index], &trip))
        return false;
    if (trip.key == EVORON_NO_KEY) {
        writer_null(reply->writer, "route");
        return true;
    }
    writer_bool(reply->writer, "crosses_land", trip.crosses_land);
    trip_fields_write_route(reply, &trip, INFINITY);
    return true;
}

static bool write_tour(const struct reply *reply, const struct plan_tour *tour, bool wants_routes)
{
    struct writer *writer = reply->writer;
    uint32_t key = roster_find(&reply->scene->roster, tour->vehicle);
    writer_begin_map(writer, NULL);
    writer_text(writer, "id", tour->vehicle);
    reply_write_number(reply, "energy", tour->energy);
    reply_write_number(reply, "time", tour->time);
    reply_write_number(reply, "charge_left", tour->charge_left);
    writer_begin_list(writer, "stops");
    for (size_t i = 0; i < tour->stop_count; i++) {
        const struct plan_stop *stop = &tour->stops[i];
        writer_begin_map(writer, NULL);
        writer_text(writer, "job", stop->job);
        reply_write_point(reply, "position", evoron_position_to_point(stop->position));
        reply_write_number(reply, "arrival", stop->arrival);
        reply_write_number(reply, "duration", stop->duration);
        reply_write_number(reply, "energy", stop->energy);
        writer_bool(writer, "late", stop->is_late);
        writer_bool(writer, "hurried", stop->hurry > 0);
        if (wants_routes && !write_route(reply, key, tour, i))
            return false;
        writer_end(writer);
    }
    writer_end(writer);
    writer_end(writer);
    return true;
}

static void write_unplanned(const struct reply *reply, const struct plan *plan)
{
    writer_begin_list(reply->writer, "unplanned");
    for (size_t i = 0; i < plan->unplanned_count; i++) {
        const struct plan_omission *omission = &plan->unplanned[i];
        writer_begin_map(reply->writer, NULL);
        writer_text(reply->writer, "job", omission->job);
        reply_write_point(reply, "position", evoron_position_to_point(omission->position));
        writer_text(reply->writer, "reason", job_reason_name(omission->reason));
        writer_end(reply->writer);
    }
    writer_end(reply->writer);
}

/* Of the vehicle `id`, or of all if that is NULL. */
static bool write_plan(const struct reply *reply, const struct plan *plan, const char *id,
                       bool wants_routes)
{
    const struct plan_tour *tours = id ? plan_find_tour(plan, id) : plan->tours;
    size_t count = id ? 1 : plan->tour_count;
    struct plan_tour idle = {.charge_left = NAN};
    if (id && !tours) {
        snprintf(idle.vehicle, sizeof idle.vehicle, "%s", id);
        tours = &idle;
    }
    double energy = 0, time = 0;
    for (size_t i = 0; i < count; i++) {
        energy += tours[i].energy;
        time = fmax(time, tours[i].time);
    }
    const struct view_settings *settings = &reply->scene->settings;
    writer_text(reply->writer, "goal", goal_name(view_settings_goal(settings)));
    reply_write_number(reply, "energy", energy);
    reply_write_energy_unit(reply);
    writer_bool(reply->writer, "beyond_forecast",
                time > 0 && view_settings_currents_end_within(settings, time));
    writer_begin_list(reply->writer, "plans");
    for (size_t i = 0; i < count; i++)
        if (!write_tour(reply, &tours[i], wants_routes))
            return false;
    writer_end(reply->writer);
    write_unplanned(reply, plan);
    return true;
}

static const struct job *find_job(const struct job *jobs, size_t count, const char *id)
{
    for (size_t i = 0; i < count; i++)
        if (strcmp(jobs[i].id, id) == 0)
            return &jobs[i];
    return NULL;
}

/* A job without an id gets its number, or the next that is free. One that repeats counts once. */
static bool list_jobs(struct job *jobs, size_t count, struct planner_job *listed,
                      size_t *listed_count, struct error *error)
{
    for (size_t i = 0; i < count; i++) {
        for (size_t number = i + 1; !jobs[i].id[0]; number++) {
            char id[WORDS_ID_SIZE];
            snprintf(id, sizeof id, "%zu", number);
            if (!find_job(jobs, count, id))
                memcpy(jobs[i].id, id, sizeof id);
        }
        const struct job *earlier = find_job(jobs, i, jobs[i].id);
        if (!earlier)
            listed[(*listed_count)++].job = &jobs[i];
        else if (!job_equal(earlier, &jobs[i]))
            return error_set(error, ERROR_CONFLICT, "job %zu: another job has the id %s", i + 1,
                             words_quote(jobs[i].id).text);
    }
    return true;
}

static struct plan *plan_given_jobs(const struct reply *reply)
{
    size_t count;
    struct job *jobs =
        params_jobs(reply->query->params, &reply->scene->plane, &count, reply->error);
    if (!jobs)
        return NULL;
    struct planner_job *listed = calloc(count + 1, sizeof *listed);
    struct planner *planner = planner_create();
    struct planner_request request = {.jobs = listed};
    struct plan *plan = NULL;
    if (!listed || !planner)
        (void)error_no_memory(reply->error);
    else if (list_jobs(jobs, count, listed, &request.job_count, reply->error))
        plan = planner_plan(planner, reply->engine, &request, reply->error);
    planner_destroy(planner);
    free(listed);
    free(jobs);
    return plan;
}

bool reply_plan(const struct reply *reply)
{
    static const struct plan EMPTY;
    const struct query *query = reply->query;
    const char *id = NULL;
    if (!params_id(query->params, &id, reply->error) || !reply_find_optional(reply, &(uint32_t){0}))
        return false;
    bool wants_routes = id;
    if (!params_flag(query->params, "routes", &wants_routes, reply->error))
        return false;
    if (evoron_value_kind(evoron_value_get(query->params, "jobs")) == EVORON_VALUE_NULL)
        return write_plan(reply, query->plan ? query->plan : &EMPTY, id, wants_routes);
    struct plan *plan = reply_check_speed(reply) ? plan_given_jobs(reply) : NULL;
    bool is_written = plan && write_plan(reply, plan, id, wants_routes);
    plan_release(plan);
    return is_written;
}
