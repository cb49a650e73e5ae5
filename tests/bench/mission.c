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
#include "daemon/common/swarm/engine/battery.h"
#include "daemon/common/swarm/engine/choice.h"
#include "daemon/evorond/jobs/tours.h"
#include "tests/bench/hull.h"
#include "tests/sim/mission.h"

/* In seconds. The mission is over when the last job is done, or else at the end. */
enum { TICK = 30, REVIEW = 600, HOUR = 3600, REQUESTS_END = 48 * HOUR, END = 168 * HOUR };
enum { VEHICLES_MAX = 16, NOBODY = -1, RECHARGE_PER_HOUR = 100, NEARLY_LOW = 5 };

enum skipper_state {
    SKIPPER_IDLE,
    SKIPPER_TO_JOB,
    SKIPPER_AT_JOB,
    SKIPPER_TO_HOME,
    SKIPPER_AT_HOME
};

/* The mission software of one vehicle. It behaves as `evoronctl sail`, but idles at anchor. */
struct skipper {
    size_t number;
    struct hull hull;
    struct evoron_position home;
    enum skipper_state state;
    int job;
    int routed_at, leaves_at;
    double needed; /* percent, to get home with the reserve */
    bool is_low;
};

struct survey_job {
    struct job job;
    int asked_at, reached_at, owner;
    unsigned finishes;
};

/* What a skipper is told to do. */
struct advice {
    int job;
    double within; /* as for a leg */
    bool goes_home;
};

static struct sim *sim;
static struct mission *mission;
static struct view_settings sea;
static struct skipper skippers[VEHICLES_MAX];
static struct survey_job jobs[JOBS_UNFINISHED_MAX];
static int now, job_count, asked, finished;
static bool is_by_owner;
static struct error error;

static void must_hold(bool is_done)
{
    if (!is_done) {
        fprintf(stderr, "mission: %s\n", error.message);
        exit(EXIT_FAILURE);
    }
}

static struct engine *engine_of(size_t number)
{
    return view_engine(sim->vehicles[number].bridge.view);
}

static size_t first_alive(void)
{
    return sim->vehicles[0].gossip ? 0 : 1;
}

static struct engine_trip find_trip(const struct skipper *skipper, struct evoron_position to,
                                    double within)
{
    struct engine *engine = engine_of(skipper->number);
    uint32_t key = engine->scene->own_key;
    struct engine_leg leg = {key, scene_vehicle(engine->scene, key)->position, to, 0, within};
    struct engine_trip trip;
    must_hold(engine->kind->leg(engine, &leg, &trip, &error));
    return trip;
}

static bool is_below_reserve(const struct skipper *skipper, const struct engine_trip *trip,
                             struct evoron_position to)
{
    struct engine *engine = engine_of(skipper->number);
    double left;
    must_hold(battery_charge_left(engine, &(struct evoron_claim){trip->key, trip->summary}, 0, to,
                                  &left, &error));
    return battery_is_short(engine->scene, trip->key, left);
}

/* --- Each to its owner --- */

static double time_left(const struct survey_job *job)
{
    return job->job.within - (now - job->asked_at);
}

static int find_owner(const struct survey_job *job, double within)
{
    struct engine *engine = engine_of(first_alive());
    struct choice_request request = {job->job.position, within, ENGINE_SEARCH_MANY_BRIEF};
    struct owner_choice choice;
    if (!scene_has_serving(engine->scene))
        return NOBODY;
    must_hold(choice_make(engine, &request, &choice, &error));
    uint32_t key = choice.found.trip.key;
    return key == EVORON_NO_KEY ? NOBODY
                                : (int)strtol(scene_vehicle(engine->scene, key)->id, NULL, 10);
}

/* The best that such software could do: it heeds deadlines, and hands on a lost vehicle's queue. */
static void give_to_owners(void)
{
    for (struct survey_job *job = jobs; job < jobs + asked; job++) {
        if (job->finishes > 0 || (job->owner != NOBODY && sim->vehicles[job->owner].gossip))
            continue;
        job->owner = time_left(job) > 0 ? find_owner(job, time_left(job)) : NOBODY;
        if (job->owner == NOBODY)
            job->owner = find_owner(job, INFINITY);
    }
}

static struct advice ask_queue(const struct skipper *skipper)
{
    for (int i = 0; i < asked; i++)
        if (jobs[i].owner == (int)skipper->number && jobs[i].finishes == 0)
            return (struct advice){i, fmax(time_left(&jobs[i]) - TICK, 0), skipper->is_low};
    return (struct advice){MISSION_NO_JOB, .goes_home = skipper->is_low};
}

/* --- By the plan --- */

/* What the reply to take_job says. */
static struct advice ask_daemon(const struct skipper *skipper)
{
    struct mission_vehicle *vehicle = &mission->vehicles[skipper->number];
    struct advice advice = {vehicle->job, INFINITY, skipper->is_low};
    struct tours tours;
    must_hold(tours_read(&tours, jobs_read(&vehicle->jobs), sim_clock(sim, skipper->number)));
    const struct plan_tour *tour = plan_find_tour(tours.plan, sim->vehicles[skipper->number].id);
    if (tour && advice.job == MISSION_NO_JOB)
        advice.goes_home |= tour->wants_charge;
    else if (tour && tour->stop_count > 0 && tour->stops->hurry > 0)
        advice.within = tour->stops->arrival;
    tours_free(&tours);
    return advice;
}

/* --- The vehicles --- */

static void begin(struct skipper *skipper, enum skipper_state state)
{
    hull_stop(&skipper->hull);
    skipper->state = state;
    skipper->routed_at = -REVIEW;
    mission->vehicles[skipper->number].is_working = !is_by_owner && state < SKIPPER_TO_HOME;
}

/* Where there is no route now, it keeps the one that it has. */
static struct engine_trip steer(struct skipper *skipper, struct evoron_position to, double within)
{
    struct engine_trip trip = find_trip(skipper, to, within);
    skipper->routed_at = now;
    if (trip.key != EVORON_NO_KEY)
        hull_set_out(&skipper->hull, &trip);
    return trip;
}

static void follow(struct skipper *skipper, struct advice advice)
{
    if (advice.job == MISSION_NO_JOB) {
        begin(skipper, advice.goes_home ? SKIPPER_TO_HOME : SKIPPER_IDLE);
        return;
    }
    if (skipper->state == SKIPPER_IDLE || advice.job != skipper->job)
        begin(skipper, SKIPPER_TO_JOB);
    skipper->job = advice.job;
    if (skipper->state == SKIPPER_AT_JOB ||
        (now - skipper->routed_at < REVIEW && !advice.goes_home))
        return;
    struct evoron_position place = jobs[advice.job].job.position;
    struct engine_trip trip = steer(skipper, place, advice.within);
    if (trip.key == EVORON_NO_KEY
            ? advice.goes_home
            : (advice.goes_home || is_by_owner) && is_below_reserve(skipper, &trip, place)) {
        begin(skipper, SKIPPER_TO_HOME);
        jobs[advice.job].owner = NOBODY;
    }
}

static void finish(struct skipper *skipper)
{
    finished += jobs[skipper->job].finishes++ == 0;
    begin(skipper, SKIPPER_IDLE);
    mission->vehicles[skipper->number].job = MISSION_NO_JOB;
    if (!is_by_owner)
        mission_order(mission, skipper->number, ORDER_FINISH, skipper->job);
}

static void decide(struct skipper *skipper)
{
    if (skipper->state == SKIPPER_AT_HOME && skipper->hull.charge == 100)
        begin(skipper, SKIPPER_IDLE);
    else if (skipper->state == SKIPPER_AT_JOB && now >= skipper->leaves_at)
        finish(skipper);
    else if (skipper->state < SKIPPER_TO_HOME)
        follow(skipper, is_by_owner ? ask_queue(skipper) : ask_daemon(skipper));
    if (skipper->state == SKIPPER_TO_HOME && now - skipper->routed_at >= REVIEW)
        steer(skipper, skipper->home, INFINITY);
}

static void move(struct skipper *skipper)
{
    struct hull *hull = &skipper->hull;
    if (skipper->state == SKIPPER_AT_HOME) {
        hull->charge = fmin(hull->charge + (double)RECHARGE_PER_HOUR * TICK / HOUR, 100);
    } else if (hull_sail(hull, sea.currents, sea.date + now - TICK, TICK)) {
        begin(skipper, skipper->state == SKIPPER_TO_JOB ? SKIPPER_AT_JOB : SKIPPER_AT_HOME);
        if (skipper->state == SKIPPER_AT_JOB) {
            jobs[skipper->job].reached_at = now;
            skipper->leaves_at = now + (int)jobs[skipper->job].job.duration;
        }
    }
}

/* As the daemon judges it, but the way home is seldom priced while there is plenty to spare. */
static void report(struct skipper *skipper)
{
    struct bridge *bridge = &sim->vehicles[skipper->number].bridge;
    const struct hull *hull = &skipper->hull;
    bridge_set_dates(bridge, sea.date + now, NAN);
    sim_move(sim, skipper->number, hull->here.east, hull->here.north);
    if (now % REVIEW == 0 || (!skipper->is_low && hull->charge < skipper->needed + NEARLY_LOW)) {
        double needed;
        must_hold(view_charge_needed(bridge->view, &needed, &error));
        skipper->needed = isfinite(needed) ? needed : skipper->needed;
    }
    skipper->is_low =
        battery_is_low(&(struct view_vehicle){.has_charge = true, .charge = hull->charge},
                       skipper->needed, skipper->is_low);
    bridge_set_condition(bridge, skipper->is_low ? SERVICE_LOW : SERVICE_IN, hull->charge,
                         sim_clock(sim, skipper->number));
    sim_step(sim, skipper->number);
}

/* --- The mission --- */

static void launch(const struct view *fleet, size_t number)
{
    const struct view_vehicle *given = roster_at(&view_engine(fleet)->scene->roster, number);
    struct sim_vehicle *vehicle = &sim->vehicles[number];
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
    sim_start(sim, number);
    bridge_configure_view(&vehicle->bridge, &sea);
    bridge_describe(&vehicle->bridge, &skipper->hull.description, false, sim_clock(sim, number));
    begin(skipper, SKIPPER_IDLE);
    report(skipper);
}

static void read_requests(const struct options *options, const struct view *fleet)
{
    struct jobs_file file;
    struct random random = {options->seed};
    must_hold(jobs_file_read(&file, options->jobs, NULL, options->at, NULL, &error));
    double time = 0;
    for (job_count = 0; job_count < (int)file.rows.count; job_count++) {
        struct job_row *row = &file.rows.items[job_count];
        must_hold(plane_locate(view_plane(fleet), &row->place, &row->job.position, &error));
        /* The earliest of the uniform times that are left. */
        double left = (double)file.rows.count - job_count;
        time += (REQUESTS_END - time) * (1 - pow(random_between(&random, 0, 1), 1 / left));
        jobs[job_count] =
            (struct survey_job){row->job, TICK * (int)ceil(time / TICK), .owner = NOBODY};
    }
    free(file.rows.items);
}

static void make_requests(void)
{
    int before = asked;
    for (; asked < job_count && jobs[asked].asked_at <= now; asked++) {
        const struct job *job = &jobs[asked].job;
        struct evoron_point place = evoron_position_to_point(job->position);
        size_t adder = (size_t)asked % sim->count;
        mission->stay = job->duration;
        if (!is_by_owner)
            mission_add(mission, sim->vehicles[adder].gossip ? adder : first_alive(), place.east,
                        place.north, job->within);
    }
    if (is_by_owner && (asked > before || now % REVIEW == 0))
        give_to_owners();
}

static void run(size_t victim)
{
    for (now = TICK; now <= END && finished < job_count; now += TICK) {
        make_requests();
        sim_run(sim, SECONDS(TICK));
        if (now > REQUESTS_END / 2 && skippers[victim].state == SKIPPER_TO_JOB)
            sim_kill(sim, victim);
        for (size_t i = 0; i < sim->count; i++)
            if (sim->vehicles[i].gossip) {
                move(&skippers[i]);
                report(&skippers[i]);
                decide(&skippers[i]);
            }
    }
    sim_run(sim, SECONDS(REVIEW));
}

static void print_outcome(void)
{
    printf("{\"vehicles\": [");
    for (size_t i = 0; i < sim->count; i++) {
        const struct hull *hull = &skippers[i].hull;
        printf("%s{\"energy\": %g, \"under_way\": %g, \"spare\": %g, \"crashed\": %d}",
               i ? ", " : "", hull->energy, hull->energy_under_way,
               hull->least_charge - hull->description.reserve, !sim->vehicles[i].gossip);
    }
    printf("], \"jobs\": [");
    for (int i = 0; i < job_count; i++) {
        const struct ledger_job *known = mission_find(mission, first_alive(), i);
        bool is_done = is_by_owner ? jobs[i].finishes > 0 : known && known->state == JOB_DONE;
        int wait = (jobs[i].finishes > 0 ? jobs[i].reached_at : END) - jobs[i].asked_at;
        printf("%s{\"done\": %d, \"finishes\": %u, \"wait\": %d, \"urgent\": %d, \"late\": %d}",
               i ? ", " : "", is_done, jobs[i].finishes, wait, isfinite(jobs[i].job.within) != 0,
               wait > jobs[i].job.within);
    }
    puts("]}");
}

int main(int count, char **words)
{
    struct options options;
    must_hold(count > 2 && options_parse(&options, words + 2, &error));
    is_by_owner = strcmp(words[1], "owner") == 0;
    struct view *fleet = fleet_view_load(&options, FLEET_FOR_ANYTHING, NULL, &error);
    must_hold(fleet);
    read_requests(&options, fleet);
    sea = *view_settings(fleet);
    sea.currents = hull_repeat_tide(sea.currents, END + REQUESTS_END);

    size_t vehicles = view_engine(fleet)->scene->roster.count;
    sim = sim_create((struct sim_options){.seed = (int)options.seed, .count = vehicles});
    mission = mission_create(sim);
    mission->call_period = SECONDS(10);
    mission->longest_work = SECONDS(4 * END);
    mission->planning_cost = SECONDS(45);
    for (size_t i = 0; i < vehicles; i++)
        launch(fleet, i);
    run(options.seed % vehicles);
    print_outcome();
    return EXIT_SUCCESS;
}
