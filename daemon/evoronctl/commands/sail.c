/*
 * Stands in for a vehicle and its mission software. It asks its daemon for its station and the
 * route there, reports positions along that route, and asks again as the cell changes.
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

struct sailor {
    struct invocation *invocation;
    struct evoron_point here;
    double here_at;              /* on the wall */
    struct evoron_message *trip; /* NULL until there is a reason to move */
    double left_at;              /* on the wall */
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

/* A station that the current has put out of reach is no failure: the tide will turn. */
static bool set_out(struct sailor *sailor, struct evoron_point station)
{
    struct invocation *invocation = sailor->invocation;
    add_point(invocation, station);
    struct evoron_message *trip = invocation_ask(invocation, "trip");
    if (!trip)
        return strcmp(evoron_client_error_code(invocation->answerer.client), "unreachable") == 0;
    evoron_message_destroy(sailor->trip);
    sailor->trip = trip;
    sailor->left_at = sailor->here_at;
    return true;
}

/* Without a reason for a new route, the vehicle finishes the one that it has. */
static bool choose_route(struct sailor *sailor)
{
    struct evoron_message *message = invocation_ask(sailor->invocation, "station");
    if (!message)
        return false;
    const struct evoron_value *reply = evoron_message_value(message);
    sailor->here = tree_point(tree_get(reply, "position"));
    bool chosen =
        !is_worth_going(sailor, reply) || set_out(sailor, tree_point(tree_get(reply, "station")));
    evoron_message_destroy(message);
    return chosen;
}

static bool report_position_now(struct sailor *sailor)
{
    struct invocation *invocation = sailor->invocation;
    sailor->here_at = terminal_now();
    if (sailor->trip)
        sailor->here = point_after(tree_get(evoron_message_value(sailor->trip), "route"),
                                   (sailor->here_at - sailor->left_at) * invocation->options.rate);
    add_point(invocation, sailor->here);
    evoron_params_number(invocation->params, "ttl", 0);
    struct evoron_message *reply = invocation_ask(invocation, "set_position");
    bool is_set = reply != NULL;
    evoron_message_destroy(reply);
    return is_set;
}

static bool is_under_way(const struct sailor *sailor)
{
    if (!sailor->trip)
        return false;
    const struct evoron_value *route = tree_get(evoron_message_value(sailor->trip), "route");
    double left = distance(sailor->here, point_after(route, INFINITY));
    if (left > 0)
        terminal_show_progress(&sailor->invocation->progress, "Sailing: %s from the station",
                               units_length(left).text);
    return left > 0;
}

/* A vehicle that lies still reports its position once, which keeps it fresh. */
static bool sail_for(struct sailor *sailor, double seconds)
{
    double end = terminal_now() + seconds;
    bool is_moving = true;
    do {
        nanosleep(&(struct timespec){.tv_nsec = (long)(STEP * 1e9)}, NULL);
        if (is_moving && !report_position_now(sailor))
            return false;
        is_moving = is_under_way(sailor);
        if (!is_moving) {
            evoron_message_destroy(sailor->trip);
            sailor->trip = NULL;
            sailor->here_at = terminal_now();
            terminal_show_progress(&sailor->invocation->progress, "Waiting on station");
        }
    } while (terminal_now() < end);
    return true;
}

bool sail_run(struct invocation *invocation)
{
    struct sailor sailor = {.invocation = invocation, .here_at = terminal_now()};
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
