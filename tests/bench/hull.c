#include "tests/bench/hull.h"

#include <math.h>

#include "tests/sim/queue.h"

static const double HOUR = 3600, TIDE = 44712;

void hull_stop(struct hull *hull)
{
    hull->route.count = hull->next = 0;
    hull->under_way = 0;
}

void hull_set_out(struct hull *hull, const struct engine_trip *trip)
{
    hull_stop(hull);
    /* The daemon rounds to a millimetre, which a very short first leg could not make up. */
    hull->here = trip->route->point;
    for (size_t i = 0; i < trip->route_count; i++)
        if (!ARRAY_PUSH(&hull->route, trip->route[i]))
            sim_need(NULL);
}

static double draw(struct hull *hull, double speed, double seconds)
{
    double energy = evoron_vehicle_power(&hull->description.vehicle, speed) * seconds / HOUR;
    hull->energy += energy;
    hull->charge -= 100 * energy / hull->description.battery;
    hull->least_charge = fmin(hull->least_charge, hull->charge);
    return energy;
}

bool hull_sail(struct hull *hull, const struct currents *currents, double date, double seconds)
{
    while (seconds > 0 && hull->next < hull->route.count) {
        const struct engine_waypoint *to = &hull->route.items[hull->next];
        double left = to->time - hull->under_way, step = fmin(left, seconds);
        hull->next += left <= seconds;
        if (step <= 0)
            continue;
        double east = (to->point.east - hull->here.east) / left;
        double north = (to->point.north - hull->here.north) / left;
        struct evoron_velocity current = currents_at(currents, hull->here, date);
        hull->energy_under_way +=
            draw(hull, hypot(east - current.east, north - current.north), step);
        hull->here.east += east * step;
        hull->here.north += north * step;
        hull->under_way += step;
        date += step;
        seconds -= step;
    }
    draw(hull, 0, seconds);
    bool has_arrived = hull->route.count > 0 && hull->next == hull->route.count;
    if (has_arrived)
        hull_stop(hull);
    return has_arrived;
}

struct currents *hull_repeat_tide(const struct currents *forecast, double seconds)
{
    const struct evoron_field *once = currents_field(forecast);
    struct evoron_field field = *once;
    size_t nodes = once->columns * once->rows, tides = 1 + (size_t)ceil(seconds / TIDE);
    field.time_count *= tides;
    double *times = sim_need(calloc(field.time_count, sizeof *times));
    struct evoron_velocity *velocities =
        sim_need(calloc(field.time_count * nodes, sizeof *velocities));
    for (size_t tide = 0, i = 0; tide < tides; tide++)
        for (size_t step = 0; step < once->time_count; step++, i++) {
            times[i] = once->times[step] + TIDE * (double)tide;
            memcpy(velocities + i * nodes, once->velocities + step * nodes,
                   nodes * sizeof *velocities);
        }
    field.times = times;
    field.velocities = velocities;
    return sim_need(currents_create_forecast(&field, 1, currents_variables(forecast),
                                             (struct evoron_velocity){0}, &(struct error){0}));
}
