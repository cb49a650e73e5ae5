#include "tests/bench/skipper.h"

#include <math.h>

#include "daemon/common/swarm/engine/battery.h"
#include "daemon/evorond/jobs/tours.h"

enum { RECHARGE_PER_HOUR = 100, NEARLY_LOW = 5 }; /* percent */

/* What a skipper is told to do. */
struct advice {
    int job;
    double within; /* as for a leg */
    bool goes_home;
};

static struct engine_trip find_trip(const struct skipper *skipper, struct evoron_position to,
                                    double within)
{
    struct engine *engine = engine_of(skipper->number);
    uint32_t key = engine->scene->own_key;
    struct engine_leg leg = {key, scene_vehicle(engine->scene, key)->position, to,
                             .within = within};
    struct engine_trip trip;
    must_hold(engine->kind->leg(engine, &leg, &trip, &survey.error));
    return trip;
}

static bool is_below_reserve(const struct skipper *skipper, const struct engine_trip *trip,
                             struct evoron_position to)
{
    struct engine *engine = engine_of(skipper->number);
    const struct battery_trip drain = {{trip->key, trip->summary}, .target = to};
    double left;
    must_hold(battery_charge_left(engine, &drain, &left, &survey.error));
    return battery_is_short(engine->scene, trip->key, left);
}

static struct advice ask_queue(const struct skipper *skipper)
{
    for (int i = 0; i < survey.asked; i++)
        if (survey.jobs[i].owner == (int)skipper->number && survey.jobs[i].finishes == 0)
            return (struct advice){i, fmax(time_left(&survey.jobs[i]) - TICK, 0), skipper->is_low};
    return (struct advice){MISSION_NO_JOB, .goes_home = skipper->is_low};
}

/* What the reply to take_job says. */
static struct advice ask_daemon(const struct skipper *skipper)
{
    struct mission_vehicle *vehicle = &survey.mission->vehicles[skipper->number];
    struct advice advice = {vehicle->job, INFINITY, skipper->is_low};
    struct tours tours;
    must_hold(
        tours_read(&tours, jobs_read(&vehicle->jobs), sim_clock(survey.sim, skipper->number)));
    const struct plan_tour *tour =
        plan_find_tour(tours.plan, survey.sim->vehicles[skipper->number].id);
    if (tour && advice.job == MISSION_NO_JOB)
        advice.goes_home |= tour->wants_charge;
    else if (tour && tour->stop_count > 0 && tour->stops->hurry > 0)
        advice.within = tour->stops->arrival;
    tours_free(&tours);
    return advice;
}

static void begin(struct skipper *skipper, enum skipper_state state)
{
    hull_stop(&skipper->hull);
    skipper->state = state;
    skipper->routed_at = -REVIEW;
    survey.mission->vehicles[skipper->number].is_working =
        !survey.is_by_owner && state < SKIPPER_TO_HOME;
}

/* Where there is no route now, it keeps the one that it has. */
static struct engine_trip steer(struct skipper *skipper, struct evoron_position to, double within)
{
    struct engine_trip trip = find_trip(skipper, to, within);
    skipper->routed_at = survey.now;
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
        (survey.now - skipper->routed_at < REVIEW && !advice.goes_home))
        return;
    struct evoron_position place = survey.jobs[advice.job].job.position;
    struct engine_trip trip = steer(skipper, place, advice.within);
    if (trip.key == EVORON_NO_KEY
            ? advice.goes_home
            : (advice.goes_home || survey.is_by_owner) && is_below_reserve(skipper, &trip, place)) {
        begin(skipper, SKIPPER_TO_HOME);
        survey.jobs[advice.job].owner = NOBODY;
    }
}

static void finish(struct skipper *skipper)
{
    survey.finished += survey.jobs[skipper->job].finishes++ == 0;
    begin(skipper, SKIPPER_IDLE);
    survey.mission->vehicles[skipper->number].job = MISSION_NO_JOB;
    if (!survey.is_by_owner)
        mission_order(survey.mission, skipper->number, ORDER_FINISH, skipper->job);
}

static void decide(struct skipper *skipper)
{
    if (skipper->state == SKIPPER_AT_HOME && skipper->hull.charge == 100)
        begin(skipper, SKIPPER_IDLE);
    else if (skipper->state == SKIPPER_AT_JOB && survey.now >= skipper->leaves_at)
        finish(skipper);
    else if (skipper->state < SKIPPER_TO_HOME)
        follow(skipper, survey.is_by_owner ? ask_queue(skipper) : ask_daemon(skipper));
    if (skipper->state == SKIPPER_TO_HOME && survey.now - skipper->routed_at >= REVIEW)
        steer(skipper, skipper->home, INFINITY);
}

static void move(struct skipper *skipper)
{
    struct hull *hull = &skipper->hull;
    if (skipper->state == SKIPPER_AT_HOME) {
        hull->charge = fmin(hull->charge + (double)RECHARGE_PER_HOUR * TICK / HOUR, 100);
    } else if (hull_sail(hull, survey.sea.currents, survey.sea.date + survey.now - TICK, TICK)) {
        begin(skipper, skipper->state == SKIPPER_TO_JOB ? SKIPPER_AT_JOB : SKIPPER_AT_HOME);
        if (skipper->state == SKIPPER_AT_JOB) {
            survey.jobs[skipper->job].reached_at = survey.now;
            skipper->leaves_at = survey.now + (int)survey.jobs[skipper->job].job.duration;
        }
    }
}

/* As the daemon judges it, but the way home is seldom priced while there is plenty to spare. */
static void report(struct skipper *skipper)
{
    struct bridge *bridge = &survey.sim->vehicles[skipper->number].bridge;
    const struct hull *hull = &skipper->hull;
    bridge_set_dates(bridge, survey.sea.date + survey.now, NAN);
    sim_move(survey.sim, skipper->number, hull->here.east, hull->here.north);
    if (survey.now % REVIEW == 0 ||
        (!skipper->is_low && hull->charge < skipper->needed + NEARLY_LOW)) {
        double needed;
        must_hold(view_charge_needed(bridge->view, &needed, &survey.error));
        skipper->needed = isfinite(needed) ? needed : skipper->needed;
    }
    skipper->is_low =
        battery_is_low(&(struct view_vehicle){.has_charge = true, .charge = hull->charge},
                       skipper->needed, skipper->is_low);
    bridge_set_condition(bridge, skipper->is_low ? SERVICE_LOW : SERVICE_IN, fmax(hull->charge, 0),
                         sim_clock(survey.sim, skipper->number));
    sim_step(survey.sim, skipper->number);
}

void skipper_start(struct skipper *skipper)
{
    begin(skipper, SKIPPER_IDLE);
    report(skipper);
}

void skipper_step(struct skipper *skipper)
{
    move(skipper);
    report(skipper);
    decide(skipper);
}
