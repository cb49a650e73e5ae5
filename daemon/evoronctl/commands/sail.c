/*
 * Stands in for a vehicle and its mission software. It asks its daemon for its station and the
 * route there, reports positions along that route, and asks again as the cell changes.
 * With a battery it also reports its charge, and goes home to recharge once that is low.
 */
#include <math.h>
#include <string.h>
#include <time.h>

#include "daemon/common/render/text/units.h"
#include "daemon/common/render/tree.h"
#include "daemon/evoronctl/commands/commands.h"

/* In seconds on the wall. */
static const double STEP = 0.1, ASK_EVERY = 0.5, ASK_EVERY_AT_MOST = 5;
/* A station that is slow to find is asked for less often, so that many daemons can share a core. */
static const double REST_PER_SECOND_OF_ASKING = 4;
/* Of the mean cost. Near its least that is flat, and chasing a smaller gain would never end. */
static const double GAIN_MIN = 3e-4;
/* In slack water with no cruise speed, trips are free and have no time. These stand in. */
static const double FREE_TRIP_SPEED = 1, FREE_TRIP_LENGTH_MIN = 1;
static const double HOUR = 3600, RECHARGE_PER_HOUR = 100; /* percent */

struct sailor {
    struct invocation *invocation;
    struct evoron_point here;
    double here_at;              /* on the wall */
    struct evoron_message *trip; /* NULL until there is a reason to move */
    double left_at;              /* on the wall */

    bool is_in_service;
    bool is_off_duty;  /* from when its charge is low until it is full */
    bool is_charging;  /* it has come home, or has none */
    double hotel_load; /* watts */
    double gain;       /* watt-hours since the charge was last reported; mostly negative */
    double battery;    /* watt-hours when full; NAN for none */
};

static double distance(struct evoron_point a, struct evoron_point b)
{
    return hypot(a.east - b.east, a.north - b.north);
}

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

static struct evoron_point point_after(const struct evoron_value *route, double seconds)
{
    struct evoron_point from = tree_point(evoron_value_at(route, 0));
    double left = 0;
    TREE_EACH (stop, route) {
        struct evoron_point to = tree_point(stop.value);
        double due = tree_get(stop.value, "time") ? tree_number(stop.value, "time")
                                                  : left + distance(from, to) / FREE_TRIP_SPEED;
        if (seconds < due) {
            double share = (seconds - left) / (due - left);
            return (struct evoron_point){from.east + share * (to.east - from.east),
                                         from.north + share * (to.north - from.north)};
        }
        from = to;
        left = due;
    }
    return from;
}

static bool is_worth_going(const struct sailor *sailor, const struct evoron_value *reply)
{
    const struct evoron_value *station = tree_get(reply, "station");
    double cost = tree_number(reply, "cost"), cost_there = tree_number(reply, "cost_there");
    if (!station)
        return false;
    if (cost_there == 0)
        return distance(sailor->here, tree_point(station)) > FREE_TRIP_LENGTH_MIN;
    /* From outside its cell, as from a slipway, a vehicle may even be cheaper than its station. */
    return !(fabs(cost - cost_there) <= GAIN_MIN * cost_there);
}

static bool was_refused_as(const struct invocation *invocation, const char *code)
{
    return strcmp(evoron_client_error_code(invocation->answerer.client), code) == 0;
}

/* The params say where to. A place out of reach is no failure: the tide will turn. */
static bool set_out(struct sailor *sailor)
{
    struct invocation *invocation = sailor->invocation;
    struct evoron_message *trip = invocation_ask(invocation, "trip");
    if (!trip)
        return was_refused_as(invocation, "unreachable");
    evoron_message_destroy(sailor->trip);
    sailor->trip = trip;
    sailor->left_at = sailor->here_at;
    return true;
}

/* Without a reason for a new route, the vehicle finishes the one that it has. */
static bool head_for_station(struct sailor *sailor)
{
    struct evoron_message *message = invocation_ask(sailor->invocation, "station");
    if (!message)
        return false;
    const struct evoron_value *reply = evoron_message_value(message);
    sailor->here = tree_point(tree_get(reply, "position"));
    bool is_going = is_worth_going(sailor, reply);
    if (is_going)
        add_point(sailor->invocation, tree_point(tree_get(reply, "station")));
    evoron_message_destroy(message);
    return !is_going || set_out(sailor);
}

static void stop(struct sailor *sailor)
{
    evoron_message_destroy(sailor->trip);
    sailor->trip = NULL;
}

/* The charge is read anew each time, so that a user may set another meanwhile. */
static bool report_charge(struct sailor *sailor, double charge)
{
    charge = (isnan(charge) ? 100 : charge) + 100 * sailor->gain / sailor->battery;
    sailor->gain = 0;
    if (sailor->is_charging && charge >= 100)
        sailor->is_off_duty = sailor->is_charging = false;
    evoron_params_number(sailor->invocation->params, "charge", fmin(fmax(charge, 0), 100));
    evoron_params_number(sailor->invocation->params, "ttl", 0);
    return tell(sailor->invocation, "set_vehicle");
}

/* A daemon before 1.2 knows of no service and no battery. */
static bool tend_vehicle(struct sailor *sailor, bool *has_home)
{
    struct evoron_message *message = invocation_ask(sailor->invocation, "vehicle");
    if (!message)
        return was_refused_as(sailor->invocation, "unknown_method");
    const struct evoron_value *vehicle = evoron_message_value(message);
    *has_home = tree_get(vehicle, "home") != NULL;
    sailor->battery = tree_number(vehicle, "battery");
    sailor->hotel_load = tree_number(vehicle, "hotel_load");
    sailor->is_in_service = strcmp(tree_text(vehicle, "service"), "in") == 0;
    if (!sailor->is_off_duty && strcmp(tree_text(vehicle, "service"), "low") == 0) {
        sailor->is_off_duty = true;
        stop(sailor);
    }
    bool is_tended =
        isnan(sailor->battery) || report_charge(sailor, tree_number(vehicle, "charge"));
    evoron_message_destroy(message);
    return is_tended;
}

static bool choose_route(struct sailor *sailor)
{
    bool has_home = false;
    if (!tend_vehicle(sailor, &has_home))
        return false;
    if (sailor->is_in_service && !sailor->is_off_duty)
        return head_for_station(sailor);
    if (!sailor->is_off_duty)
        stop(sailor);
    sailor->is_charging |= sailor->is_off_duty && !has_home;
    if (!sailor->is_off_duty || sailor->is_charging || sailor->trip)
        return true;
    evoron_params_bool(sailor->invocation->params, "home", true);
    return set_out(sailor);
}

/* In watts. A trip's energy is spread evenly over its time. */
static double net_power(const struct sailor *sailor)
{
    const struct evoron_value *trip = evoron_message_value(sailor->trip);
    if (sailor->is_charging)
        return sailor->battery * RECHARGE_PER_HOUR / 100;
    if (tree_number(trip, "time") > 0)
        return -tree_number(trip, "energy") * HOUR / tree_number(trip, "time");
    return -sailor->hotel_load;
}

static void pass_time(struct sailor *sailor)
{
    double now = terminal_now(), rate = sailor->invocation->options.rate;
    if (!isnan(sailor->battery))
        sailor->gain += net_power(sailor) * (now - sailor->here_at) * rate / HOUR;
    sailor->here_at = now;
    if (sailor->trip)
        sailor->here = point_after(tree_get(evoron_message_value(sailor->trip), "route"),
                                   (now - sailor->left_at) * rate);
}

/* One that was out of service from the start has never been told where it is. */
static bool report_position_now(struct sailor *sailor)
{
    if (isnan(sailor->here.east))
        return true;
    add_point(sailor->invocation, sailor->here);
    evoron_params_number(sailor->invocation->params, "ttl", 0);
    return tell(sailor->invocation, "set_position");
}

static bool is_under_way(const struct sailor *sailor)
{
    if (!sailor->trip)
        return false;
    const struct evoron_value *route = tree_get(evoron_message_value(sailor->trip), "route");
    double left = distance(sailor->here, point_after(route, INFINITY));
    if (left > 0)
        terminal_show_progress(&sailor->invocation->progress, "Sailing: %s from %s",
                               units_length(left).text,
                               sailor->is_off_duty ? "home" : "the station");
    return left > 0;
}

/* A vehicle that lies still reports its position once, which keeps it fresh. */
static bool sail_for(struct sailor *sailor, double seconds)
{
    double end = terminal_now() + seconds;
    bool is_moving = true;
    do {
        nanosleep(&(struct timespec){.tv_nsec = (long)(STEP * 1e9)}, NULL);
        pass_time(sailor);
        if (is_moving && !report_position_now(sailor))
            return false;
        is_moving = is_under_way(sailor);
        if (!is_moving) {
            sailor->is_charging |= sailor->is_off_duty && sailor->trip;
            stop(sailor);
            terminal_show_progress(&sailor->invocation->progress, sailor->is_charging ? "Recharging"
                                                                  : sailor->is_in_service
                                                                      ? "Waiting on station"
                                                                      : "Out of service");
        }
    } while (terminal_now() < end);
    return true;
}

bool sail_run(struct invocation *invocation)
{
    struct sailor sailor = {.invocation = invocation,
                            .here = {NAN, NAN},
                            .here_at = terminal_now(),
                            .is_in_service = true,
                            .battery = NAN};
    for (;;) {
        double began = terminal_now();
        if (!choose_route(&sailor))
            break;
        double rest = REST_PER_SECOND_OF_ASKING * (terminal_now() - began);
        if (!sail_for(&sailor, fmin(fmax(rest, ASK_EVERY), ASK_EVERY_AT_MOST)))
            break;
    }
    evoron_message_destroy(sailor.trip);
    return false;
}
