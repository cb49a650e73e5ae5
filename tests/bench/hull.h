/*
 * A vehicle of the simulated mission, in the true water. It keeps to the times of its route, and
 * pays for the speed through the water that this takes, whatever it was quoted.
 */
#ifndef EVORON_TESTS_BENCH_HULL_H
#define EVORON_TESTS_BENCH_HULL_H

#include "daemon/common/swarm/engine/engine.h"
#include "lib/base/array.h"

struct hull {
    struct description description;
    struct evoron_point here;
    double charge, least_charge;     /* percent */
    double energy, energy_under_way; /* watt-hours so far */

    ARRAY(struct engine_waypoint) route; /* empty while it lies at anchor */
    size_t next;                         /* waypoint */
    double under_way;                    /* seconds */
};

void hull_set_out(struct hull *hull, const struct engine_trip *trip);
void hull_stop(struct hull *hull);

/* Lets that many seconds pass from the date. Returns whether it has arrived, and stopped. */
bool hull_sail(struct hull *hull, const struct currents *currents, double date, double seconds);

/* A tide's worth of forecast, over and over until it covers that many seconds. */
struct currents *hull_repeat_tide(const struct currents *forecast, double seconds);

#endif
