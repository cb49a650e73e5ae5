/*
 * Stands in for a vehicle's mission software. Time and again it asks its daemon what to do, and in
 * between it reports where its craft has got to. It does the vehicle's jobs, waits at its station
 * while there are none, and goes home to recharge when it is told to.
 */
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "daemon/common/render/text/units.h"
#include "daemon/common/render/tree.h"
#include "daemon/common/values/words.h"
#include "daemon/evoronctl/commands/commands.h"
#include "daemon/evoronctl/commands/craft.h"

/* In seconds on the wall. */
static const double STEP = 0.1, ASK_EVERY = 0.5, ASK_EVERY_AT_MOST = 5;
/* An answer that is slow to find is asked for less often, so that many daemons can share a core. */
static const double REST_PER_SECOND_OF_ASKING = 4;
/* Of the mean cost. Near its least that is flat, and chasing a smaller gain would never end. */
static const double GAIN_MIN = 3e-4;
static const double FREE_TRIP_LENGTH_MIN = 1; /* metres, where trips cost nothing */

enum sailor_errand {
    ERRAND_NONE, /* between jobs, or out of service */
    ERRAND_STATION,
    ERRAND_TO_JOB,
    ERRAND_AT_JOB,
    /* In these two it asks for no jobs, and so after `jobs.patience` they go to others. */
    ERRAND_TO_HOME,
    ERRAND_AT_HOME,
};

struct sailor {
    struct invocation *invocation;
    struct craft craft;
    double moved_at; /* on the wall */
    bool is_in_service, has_home;

    enum sailor_errand errand;
    char job[WORDS_ID_SIZE];
    double stay; /* the seconds that are left of the job's duration */
};

static void add_point(struct invocation *invocation, struct evoron_point point)
{
    evoron_params_number(invocation->params, "east", point.east);
    evoron_params_number(invocation->params, "north", point.north);
}

static bool tell(struct invocation *invocation, const char *method)
{
    struct evoron_message *reply = invocation_ask(invocation, method);
    bool is_told = reply != NULL;
    evoron_message_destroy(reply);
    return is_told;
}

static bool was_refused_as(const struct invocation *invocation, const char *code)
{
    return strcmp(evoron_client_error_code(invocation->answerer.client), code) == 0;
}

static void begin(struct sailor *sailor, enum sailor_errand errand)
{
    if (sailor->errand != errand)
        craft_stop(&sailor->craft);
    sailor->errand = errand;
}

/* --- Asking what to do --- */

/* The params say where to. A place out of reach is no failure: it lies still until a way opens. */
static bool set_out(struct sailor *sailor)
{
    struct evoron_message *trip = invocation_ask(sailor->invocation, "trip");
    craft_set_out(&sailor->craft, trip, evoron_message_value(trip));
    return trip || was_refused_as(sailor->invocation, "unreachable");
}

static bool is_worth_going(const struct craft *craft, const struct evoron_value *reply)
{
    const struct evoron_value *station = tree_get(reply, "station");
    double cost = tree_number(reply, "cost"), cost_there = tree_number(reply, "cost_there");
    if (!station)
        return false;
    if (cost_there == 0)
        return craft_distance_to(craft, tree_point(station)) > FREE_TRIP_LENGTH_MIN;
    /* From outside its cell, as from a slipway, a vehicle may even be cheaper than its station. */
    return !(fabs(cost - cost_there) <= GAIN_MIN * cost_there);
}

/* Without a reason for a new route, the vehicle finishes the one that it has. */
static bool head_for_station(struct sailor *sailor)
{
    struct evoron_message *message = invocation_ask(sailor->invocation, "station");
    if (!message)
        return false;
    const struct evoron_value *reply = evoron_message_value(message);
    sailor->craft.here = tree_point(tree_get(reply, "position"));
    bool is_going = is_worth_going(&sailor->craft, reply);
    if (is_going)
        add_point(sailor->invocation, tree_point(tree_get(reply, "station")));
    evoron_message_destroy(message);
    return !is_going || set_out(sailor);
}

static bool head_for_home(struct sailor *sailor)
{
    evoron_params_bool(sailor->invocation->params, "home", true);
    return set_out(sailor);
}

static bool has_in_hand(const struct sailor *sailor, const struct evoron_value *job)
{
    return (sailor->errand == ERRAND_TO_JOB || sailor->errand == ERRAND_AT_JOB) &&
           strcmp(tree_id(job), sailor->job) == 0;
}

/* Takes over the reply. A vehicle that is low still does its job, if its reserve allows. */
static void obey(struct sailor *sailor, struct evoron_message *message)
{
    const struct evoron_value *reply = evoron_message_value(message);
    const struct evoron_value *job = tree_get(reply, "job"), *trip = tree_get(reply, "trip");
    if (tree_flag(reply, "go_home") && (!trip || tree_flag(trip, "below_reserve"))) {
        begin(sailor, sailor->has_home ? ERRAND_TO_HOME : ERRAND_AT_HOME);
    } else if (!job) {
        begin(sailor, sailor->is_in_service ? ERRAND_STATION : ERRAND_NONE);
    } else if (!has_in_hand(sailor, job) || sailor->errand == ERRAND_TO_JOB) {
        begin(sailor, ERRAND_TO_JOB);
        snprintf(sailor->job, sizeof sailor->job, "%s", tree_id(job));
        sailor->stay = tree_number(job, "duration");
        craft_set_out(&sailor->craft, message, trip);
        return;
    }
    evoron_message_destroy(message);
}

/* A daemon before 1.2 knows of no jobs, as if it had answered that there are none. */
static bool ask_for_job(struct sailor *sailor)
{
    struct evoron_message *reply = invocation_ask(sailor->invocation, "take_job");
    if (!reply && !was_refused_as(sailor->invocation, "unknown_method"))
        return false;
    obey(sailor, reply);
    return true;
}

static bool has_done_job(const struct sailor *sailor)
{
    return sailor->errand == ERRAND_AT_JOB && sailor->stay <= 0;
}

/* The job may just have been cancelled. */
static bool finish_job(struct sailor *sailor)
{
    begin(sailor, ERRAND_NONE);
    evoron_params_text(sailor->invocation->params, "id", sailor->job);
    return tell(sailor->invocation, "finish_job") || was_refused_as(sailor->invocation, "conflict");
}

/* The charge is read anew each time, so that a user may set another meanwhile. */
static bool tend_vehicle(struct sailor *sailor)
{
    struct evoron_message *message = invocation_ask(sailor->invocation, "vehicle");
    if (!message)
        return was_refused_as(sailor->invocation, "unknown_method");
    const struct evoron_value *vehicle = evoron_message_value(message);
    sailor->has_home = tree_get(vehicle, "home") != NULL;
    sailor->is_in_service = strcmp(tree_text(vehicle, "service"), "in") == 0;
    sailor->craft.battery = tree_number(vehicle, "battery");
    sailor->craft.hotel_load = tree_number(vehicle, "hotel_load");
    double charge = craft_take_charge(&sailor->craft, tree_number(vehicle, "charge"));
    evoron_message_destroy(message);

    if (sailor->errand == ERRAND_AT_HOME && charge == 100)
        begin(sailor, ERRAND_NONE);
    if (isnan(sailor->craft.battery))
        return true;
    evoron_params_number(sailor->invocation->params, "charge", charge);
    evoron_params_number(sailor->invocation->params, "ttl", 0);
    return tell(sailor->invocation, "set_vehicle");
}

static bool choose_errand(struct sailor *sailor)
{
    if (!tend_vehicle(sailor) || (has_done_job(sailor) && !finish_job(sailor)) ||
        (sailor->errand < ERRAND_TO_HOME && !ask_for_job(sailor)))
        return false;
    return sailor->errand == ERRAND_STATION   ? head_for_station(sailor)
           : sailor->errand == ERRAND_TO_HOME ? head_for_home(sailor)
                                              : true;
}

/* --- Doing it --- */

static void show_errand(const struct sailor *sailor)
{
    static const struct {
        const char *goal, *at_rest;
    } WORDS[] = {
        [ERRAND_NONE] = {NULL, "Out of service"},
        [ERRAND_STATION] = {"the station", "Waiting on station"},
        [ERRAND_TO_JOB] = {"a job", "Waiting for a route to a job"},
        [ERRAND_AT_JOB] = {NULL, "At work on a job"},
        [ERRAND_TO_HOME] = {"home", "Waiting for a route home"},
        [ERRAND_AT_HOME] = {NULL, "Recharging"},
    };
    if (sailor->craft.trip)
        terminal_show_progress(&sailor->invocation->progress, "Sailing: %s from %s",
                               units_length(craft_distance_left(&sailor->craft)).text,
                               WORDS[sailor->errand].goal);
    else
        terminal_show_progress(&sailor->invocation->progress, "%s", WORDS[sailor->errand].at_rest);
}

static void pass_time(struct sailor *sailor)
{
    double now = terminal_now();
    double seconds = (now - sailor->moved_at) * sailor->invocation->options.rate;
    sailor->moved_at = now;
    if (sailor->errand == ERRAND_AT_JOB)
        sailor->stay -= seconds;
    if (sailor->errand == ERRAND_AT_HOME)
        craft_recharge(&sailor->craft, seconds);
    else if (craft_pass_time(&sailor->craft, seconds) && sailor->errand != ERRAND_STATION)
        begin(sailor, sailor->errand == ERRAND_TO_JOB ? ERRAND_AT_JOB : ERRAND_AT_HOME);
}

/* One that was out of service from the start has never been told where it is. */
static bool tell_position(struct sailor *sailor)
{
    if (isnan(sailor->craft.here.east))
        return true;
    add_point(sailor->invocation, sailor->craft.here);
    evoron_params_number(sailor->invocation->params, "ttl", 0);
    return tell(sailor->invocation, "set_position");
}

/* A vehicle that lies still reports its position once, which keeps it fresh. */
static bool sail_for(struct sailor *sailor, double seconds)
{
    double end = terminal_now() + seconds;
    bool is_moving = true;
    do {
        nanosleep(&(struct timespec){.tv_nsec = (long)(STEP * 1e9)}, NULL);
        pass_time(sailor);
        if (is_moving && !tell_position(sailor))
            return false;
        is_moving = sailor->craft.trip != NULL;
        show_errand(sailor);
    } while (terminal_now() < end && !has_done_job(sailor));
    return true;
}

bool sail_run(struct invocation *invocation)
{
    struct sailor sailor = {.invocation = invocation,
                            .craft = {.here = {NAN, NAN}, .battery = NAN},
                            .moved_at = terminal_now(),
                            .is_in_service = true};
    for (;;) {
        double began = terminal_now();
        if (!choose_errand(&sailor))
            break;
        double rest = REST_PER_SECOND_OF_ASKING * (terminal_now() - began);
        if (!sail_for(&sailor, fmin(fmax(rest, ASK_EVERY), ASK_EVERY_AT_MOST)))
            break;
    }
    craft_stop(&sailor.craft);
    return false;
}
