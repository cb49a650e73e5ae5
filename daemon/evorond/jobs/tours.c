#include "daemon/evorond/jobs/tours.h"

#include <math.h>

#include "daemon/common/swarm/engine/engine.h"

double tours_measure(struct evoron_position from, struct evoron_position to)
{
    return fmax(plane_position_distance(from, to), 0.001);
}

static bool is_before(const struct known_job *a, const struct known_job *b)
{
    if (a->claim || b->claim)
        return a->claim && (!b->claim || a->claim->claim.rank > b->claim->claim.rank);
    return a->stop.turn != b->stop.turn ? a->stop.turn < b->stop.turn : a->key < b->key;
}

static const char *vehicle_of(const struct known_job *job)
{
    return known_job_is_unfinished(job) ? known_job_vehicle(job) : NULL;
}

const struct known_job *tours_first(const struct job_table *table, const char *vehicle)
{
    const struct known_job *first = NULL;
    JOB_TABLE_EACH (job, table)
        if (vehicle_of(job) && strcmp(vehicle_of(job), vehicle) == 0 &&
            (!first || is_before(job, first)))
            first = job;
    return first;
}

static int compare_stops(const void *left, const void *right)
{
    const struct known_job *a = *(const struct known_job *const *)left;
    const struct known_job *b = *(const struct known_job *const *)right;
    int by_vehicle = strcmp(vehicle_of(a), vehicle_of(b));
    return by_vehicle != 0 ? by_vehicle : is_before(b, a) - is_before(a, b);
}

/* A job that was taken against the plan has no figures until the next. */
static void add_stop(struct plan_tour *tour, const struct view_vehicle *vehicle,
                     const struct known_job *job, int64_t now)
{
    struct job_entry_stop figures = {.seconds = INFINITY, .energy = INFINITY};
    struct plan_stop *stop = &tour->stops[tour->stop_count++];
    if (job->planned && strcmp(job->planned->name, vehicle->id) == 0 && vehicle->has_position)
        figures = job->stop;
    struct evoron_position to = job->added->added.position;
    double length = tours_measure(stop == tour->stops ? vehicle->position : stop[-1].position, to);
    *stop = (struct plan_stop){.position = to,
                               .duration = job->added->added.duration,
                               .departure = tour->time,
                               .arrival = tour->time + figures.seconds * length,
                               .energy = figures.energy * length,
                               .hurry = figures.hurry,
                               .is_late = figures.is_late || known_job_within(job, now) < 0};
    memcpy(stop->job, known_job_id(job).text, sizeof stop->job);
    tour->energy += stop->energy;
    tour->time = stop->arrival + stop->duration;
}

static void add_tours(struct tours *tours, size_t count, const struct job_table *table, int64_t now)
{
    const struct scene *scene = view_engine(table->bridge->view)->scene;
    struct plan *plan = tours->plan;
    for (size_t i = 0, next = 0; i < scene->roster.count; i++) {
        const struct view_vehicle *vehicle = roster_at(&scene->roster, i);
        struct plan_tour *tour = &plan->tours[plan->tour_count];
        *tour = (struct plan_tour){.stops = plan->stops + plan->stop_count, .charge_left = NAN};
        for (int order;
             next < count && (order = strcmp(vehicle_of(tours->jobs[next]), vehicle->id)) <= 0;
             next++)
            if (order == 0) {
                add_stop(tour, vehicle, tours->jobs[next], now);
                tours->jobs[plan->stop_count++] = tours->jobs[next];
            }
        if (tour->stop_count == 0 &&
            (vehicle->held || !scene_is_serving(scene, scene->roster.keys[i])))
            continue;
        memcpy(tour->vehicle, vehicle->id, sizeof tour->vehicle);
        const struct job_entry *told = job_table_find_tour(table, vehicle->id);
        if (told && job_table_count_unfinished(table) > 0) {
            tour->charge_left = told->stops.charge_left;
            tour->wants_charge = told->stops.wants_charge;
        }
        plan->tour_count++;
    }
}

bool tours_read(struct tours *tours, const struct job_table *table, int64_t now)
{
    size_t count = 0, most = job_table_count_unfinished(table);
    *tours =
        (struct tours){plan_create(view_engine(table->bridge->view)->scene->roster.count, most),
                       array_resize(NULL, most, sizeof(const struct known_job *))};
    if (!tours->plan || !tours->jobs)
        return false;
    JOB_TABLE_EACH (job, table) {
        if (vehicle_of(job)) {
            tours->jobs[count++] = job;
        } else if (known_job_is_unfinished(job)) {
            struct plan_omission *left = &tours->plan->unplanned[tours->plan->unplanned_count++];
            memcpy(left->job, known_job_id(job).text, sizeof left->job);
            left->position = job->added->added.position;
            left->reason = job->planned ? job->planned->stops.reason : JOB_REASON_NONE;
        }
    }
    qsort(tours->jobs, count, sizeof(const struct known_job *), compare_stops);
    add_tours(tours, count, table, now);
    return true;
}

void tours_free(struct tours *tours)
{
    plan_release(tours->plan);
    free(tours->jobs);
}
