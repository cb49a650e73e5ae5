/*
 * mission plan|owner --seed N --fleet FILE --vehicles FILE --jobs FILE OPTIONS...: requests come at
 * random for two days, and one vehicle crashes for good with a job in hand. Prints what came of it.
 *
 * Gossip, the jobs and the planner are the daemon's own, on virtual time. With `owner`, each
 * request goes instead to the end of the queue of its owner, as mission software without jobs would
 * have it.
 */
#include <math.h>
#include <stdio.h>

#include "daemon/common/input/positions/jobs_file.h"
#include "daemon/common/invocation/fleet_view.h"
#include "daemon/common/swarm/engine/choice.h"
#include "tests/bench/skipper.h"

/* In seconds. The mission is over when the last job is done, or else at the end. */
enum { REQUESTS_END = 48 * HOUR, END = 168 * HOUR };
enum { VEHICLES_MAX = 16 };

struct survey survey;
static struct skipper skippers[VEHICLES_MAX];
static int job_count;

static size_t first_alive(void)
{
    return survey.sim->vehicles[0].gossip ? 0 : 1;
}

/* --- Each to its owner --- */

static int find_owner(const struct survey_job *job, double within)
{
    struct engine *engine = engine_of(first_alive());
    struct choice_request request = {job->job.position, within, ENGINE_SEARCH_MANY_BRIEF};
    struct owner_choice choice;
    if (!scene_has_serving(engine->scene))
        return NOBODY;
    must_hold(choice_make(engine, &request, &choice, &survey.error));
    uint32_t key = choice.found.trip.key;
    return key == EVORON_NO_KEY ? NOBODY
                                : (int)strtol(scene_vehicle(engine->scene, key)->id, NULL, 10);
}

/* The best that such software could do: it heeds deadlines, and hands on a lost vehicle's queue. */
static void give_to_owners(void)
{
    for (struct survey_job *job = survey.jobs; job < survey.jobs + survey.asked; job++) {
        if (job->finishes > 0 || (job->owner != NOBODY && survey.sim->vehicles[job->owner].gossip))
            continue;
        job->owner = time_left(job) > 0 ? find_owner(job, time_left(job)) : NOBODY;
        if (job->owner == NOBODY)
            job->owner = find_owner(job, INFINITY);
    }
}

/* --- The mission --- */

static void launch(const struct view *fleet, size_t number)
{
    const struct view_vehicle *given = roster_at(&view_engine(fleet)->scene->roster, number);
    struct sim_vehicle *vehicle = &survey.sim->vehicles[number];
    struct skipper *skipper = &skippers[number];
    *skipper =
        (struct skipper){.number = number,
                         .home = given->position,
                         .hull = {*given->description, evoron_position_to_point(given->position),
                                  .charge = given->charge, .least_charge = given->charge}};
    skipper->hull.description.home = (struct place){
        .kind = PLACE_PLANE, .east = skipper->hull.here.east, .north = skipper->hull.here.north};
    vehicle->settings.interval = SECONDS(10);
    vehicle->settings.timeout = SECONDS(60);
    sim_start(survey.sim, number);
    bridge_configure_view(&vehicle->bridge, &survey.sea);
    bridge_describe(&vehicle->bridge, &skipper->hull.description, false,
                    sim_clock(survey.sim, number));
    skipper_start(skipper);
}

static void read_requests(const struct options *options, const struct view *fleet)
{
    struct jobs_file file;
    struct random random = {options->seed};
    must_hold(jobs_file_read(&file, options->jobs, NULL, options->at, NULL, &survey.error));
    double time = 0;
    for (job_count = 0; job_count < (int)file.rows.count; job_count++) {
        struct job_row *row = &file.rows.items[job_count];
        must_hold(plane_locate(view_plane(fleet), &row->place, &row->job.position, &survey.error));
        /* The earliest of the uniform times that are left. */
        double left = (double)file.rows.count - job_count;
        time += (REQUESTS_END - time) * (1 - pow(random_between(&random, 0, 1), 1 / left));
        survey.jobs[job_count] =
            (struct survey_job){row->job, TICK * (int)ceil(time / TICK), .owner = NOBODY};
    }
    free(file.rows.items);
}

static void make_requests(void)
{
    int before = survey.asked;
    for (; survey.asked < job_count && survey.jobs[survey.asked].asked_at <= survey.now;
         survey.asked++) {
        const struct job *job = &survey.jobs[survey.asked].job;
        struct evoron_point place = evoron_position_to_point(job->position);
        size_t adder = (size_t)survey.asked % survey.sim->count;
        survey.mission->stay = job->duration;
        if (!survey.is_by_owner)
            mission_add(survey.mission, survey.sim->vehicles[adder].gossip ? adder : first_alive(),
                        place.east, place.north, job->within);
    }
    if (survey.is_by_owner && (survey.asked > before || survey.now % REVIEW == 0))
        give_to_owners();
}

static void run(size_t victim)
{
    for (survey.now = TICK; survey.now <= END && survey.finished < job_count; survey.now += TICK) {
        make_requests();
        sim_run(survey.sim, SECONDS(TICK));
        if (survey.now > REQUESTS_END / 2 && skippers[victim].state == SKIPPER_TO_JOB)
            sim_kill(survey.sim, victim);
        for (size_t i = 0; i < survey.sim->count; i++)
            if (survey.sim->vehicles[i].gossip)
                skipper_step(&skippers[i]);
    }
    sim_run(survey.sim, SECONDS(REVIEW));
}

static void print_outcome(void)
{
    printf("{\"vehicles\": [");
    for (size_t i = 0; i < survey.sim->count; i++) {
        const struct hull *hull = &skippers[i].hull;
        printf("%s{\"energy\": %g, \"under_way\": %g, \"spare\": %g, \"crashed\": %d}",
               i ? ", " : "", hull->energy, hull->energy_under_way,
               hull->least_charge - hull->description.reserve, !survey.sim->vehicles[i].gossip);
    }
    printf("], \"jobs\": [");
    for (int i = 0; i < job_count; i++) {
        const struct known_job *known = mission_find(survey.mission, first_alive(), i);
        bool is_done =
            survey.is_by_owner ? survey.jobs[i].finishes > 0 : known && known->state == JOB_DONE;
        int wait = (survey.jobs[i].finishes > 0 ? survey.jobs[i].reached_at : END) -
                   survey.jobs[i].asked_at;
        printf("%s{\"done\": %d, \"finishes\": %u, \"wait\": %d, \"urgent\": %d, \"late\": %d}",
               i ? ", " : "", is_done, survey.jobs[i].finishes, wait,
               isfinite(survey.jobs[i].job.within) != 0, wait > survey.jobs[i].job.within);
    }
    puts("]}");
}

int main(int count, char **words)
{
    struct options options;
    must_hold(count > 2 && options_parse(&options, words + 2, &survey.error));
    survey.is_by_owner = strcmp(words[1], "owner") == 0;
    struct view *fleet = fleet_view_load(&options, FLEET_FOR_ANYTHING, NULL, &survey.error);
    must_hold(fleet);
    read_requests(&options, fleet);
    survey.sea = *view_settings(fleet);
    survey.sea.currents = hull_repeat_tide(survey.sea.currents, END + REQUESTS_END);

    size_t vehicles = view_engine(fleet)->scene->roster.count;
    survey.sim = sim_create((struct sim_options){.seed = (int)options.seed, .count = vehicles});
    survey.mission = mission_create(survey.sim);
    survey.mission->call_period = SECONDS(10);
    survey.mission->longest_work = SECONDS(4 * END);
    survey.mission->planning_cost = SECONDS(45);
    for (size_t i = 0; i < vehicles; i++)
        launch(fleet, i);
    run(options.seed % vehicles);
    print_outcome();
    return EXIT_SUCCESS;
}
