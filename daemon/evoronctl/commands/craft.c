#include "daemon/evoronctl/commands/craft.h"

#include <math.h>

#include "daemon/common/render/tree.h"
#include "daemon/common/values/plane.h"

/* In slack water with no cruise speed, trips are free and have no time. This stands in. */
static const double FREE_TRIP_SPEED = 1;
static const double HOUR = 3600, RECHARGE_PER_HOUR = 100; /* percent */

static struct evoron_point point_after(const struct evoron_value *trip, double seconds)
{
    const struct evoron_value *route = tree_get(trip, "route");
    struct evoron_point from = tree_point(evoron_value_at(route, 0));
    double left = 0;
    TREE_EACH (stop, route) {
        struct evoron_point to = tree_point(stop.value);
        double due = tree_get(stop.value, "time")
                         ? tree_number(stop.value, "time")
                         : left + plane_distance(from, to) / FREE_TRIP_SPEED;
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

void craft_set_out(struct craft *craft, struct evoron_message *reply,
                   const struct evoron_value *trip)
{
    evoron_message_destroy(craft->reply);
    craft->reply = reply;
    craft->trip = trip;
    craft->under_way = 0;
}

void craft_stop(struct craft *craft)
{
    craft_set_out(craft, NULL, NULL);
}

/* A trip's energy is spread evenly over its time. */
static void drain(struct craft *craft, double seconds)
{
    double time = tree_number(craft->trip, "time");
    double moving = time > 0 ? fmin(seconds, time - craft->under_way) : 0;
    double energy = craft->hotel_load * (seconds - moving) / HOUR;
    if (moving > 0)
        energy += tree_number(craft->trip, "energy") * moving / time;
    craft->gain -= 100 * energy / craft->battery;
}

bool craft_pass_time(struct craft *craft, double seconds)
{
    if (!isnan(craft->battery))
        drain(craft, seconds);
    if (!craft->trip)
        return false;
    craft->under_way += seconds;
    craft->here = point_after(craft->trip, craft->under_way);
    if (craft_distance_left(craft) > 0)
        return false;
    craft_stop(craft);
    return true;
}

void craft_recharge(struct craft *craft, double seconds)
{
    craft->gain += RECHARGE_PER_HOUR * seconds / HOUR;
}

double craft_distance_to(const struct craft *craft, struct evoron_point point)
{
    return plane_distance(craft->here, point);
}

double craft_distance_left(const struct craft *craft)
{
    return craft_distance_to(craft, point_after(craft->trip, INFINITY));
}

double craft_take_charge(struct craft *craft, double charge)
{
    charge = (isnan(charge) ? 100 : charge) + craft->gain;
    craft->gain = 0;
    return fmin(fmax(charge, 0), 100);
}
