/*
 * replan --jobs FILE OPTIONS...: plans as a daemon would, and prints the greatest share by which a
 * leg's quote differs from its route, and then from one that leaves at the very second of the plan.
 * With --all it plans again instead, and prints the CPU seconds of that: the mean with nothing
 * changed, and then with the last job new.
 */
#include <math.h>
#include <stdio.h>

#include "daemon/common/input/positions/jobs_file.h"
#include "daemon/common/invocation/fleet_view.h"
#include "daemon/common/swarm/plan/planner.h"
#include "tests/bench/stopwatch.h"

enum { UNCHANGED_PLANS = 60 };

static struct error error;

static void must_hold(bool is_done)
{
    if (!is_done) {
        fprintf(stderr, "replan: %s\n", error.message);
        exit(EXIT_FAILURE);
    }
}

static double plan_again(struct planner *planner, struct engine *engine,
                         struct planner_request request, struct plan **plan)
{
    struct plan *old = *plan;
    double start = cpu_seconds();
    request.in_force = old;
    *plan = planner_plan(planner, engine, &request, &error);
    must_hold(*plan);
    plan_release(old);
    return cpu_seconds() - start;
}

/* Each route is marched afresh, at the pace of the plan. */
static double worst_quote(struct engine *engine, const struct plan *plan, bool is_as_priced)
{
    double worst = 0;
    for (const struct plan_tour *tour = plan->tours; tour < plan->tours + plan->tour_count;
         tour++) {
        struct engine_leg leg = {.key = roster_find(&engine->scene->roster, tour->vehicle)};
        leg.to = scene_vehicle(engine->scene, leg.key)->position;
        for (const struct plan_stop *stop = tour->stops; stop < tour->stops + tour->stop_count;
             stop++) {
            double time = stop->arrival - stop->departure;
            double delay = stop->departure + (is_as_priced ? stop->price_offset : 0);
            leg = (struct engine_leg){leg.key, leg.to, stop->position, .delay = delay,
                                      .within = stop->hurry > 0 ? time : (double)INFINITY};
            struct engine_trip trip;
            must_hold(engine->kind->leg(engine, &leg, &trip, &error));
            worst = fmax(worst, fmax(fabs(stop->energy / trip.summary.energy - 1),
                                     fabs(time / trip.summary.time - 1)));
        }
    }
    return worst;
}

int main(int count, char **words)
{
    static struct planner_job listed[JOBS_UNFINISHED_MAX];
    struct options options;
    struct jobs_file jobs;
    must_hold(count > 1 && options_parse(&options, words + 1, &error) &&
              jobs_file_read(&jobs, options.jobs, NULL, options.at, NULL, &error));
    struct view *view = fleet_view_load(&options, FLEET_FOR_ANYTHING, NULL, &error);
    struct planner *planner = planner_create();
    must_hold(view && planner);
    for (size_t i = 0; i < jobs.rows.count; i++) {
        struct job_row *row = &jobs.rows.items[i];
        must_hold(plane_locate(view_plane(view), &row->place, &row->job.position, &error));
        listed[i].job = &row->job;
    }

    struct engine *engine = view_engine(view);
    struct planner_request request = {.jobs = listed, .job_count = jobs.rows.count};
    struct plan *plan = NULL;
    plan_again(planner, engine, request, &plan);
    if (!options_have(&options, OPTION_ALL)) {
        printf("%g %g\n", worst_quote(engine, plan, true), worst_quote(engine, plan, false));
    } else {
        double seconds = 0;
        for (int i = 0; i < UNCHANGED_PLANS; i++)
            seconds += plan_again(planner, engine, request, &plan);
        printf("%g\n", seconds / UNCHANGED_PLANS);
        request.job_count--;
        plan_again(planner, engine, request, &plan);
        request.job_count++;
        printf("%g\n", plan_again(planner, engine, request, &plan));
    }
    plan_release(plan);
    planner_destroy(planner);
    view_destroy(view);
    free(jobs.rows.items);
    return EXIT_SUCCESS;
}
