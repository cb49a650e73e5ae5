/* Finds where a mean cost is least, by the simplex method of Nelder and Mead. */
#ifndef EVORON_DAEMON_COMMON_SWARM_STATION_DESCENT_H
#define EVORON_DAEMON_COMMON_SWARM_STATION_DESCENT_H

#include "daemon/common/values/multipolygon.h"

struct descent {
    /* The mean cost of reaching the cell from a point. It may be INFINITY. */
    double (*mean_cost)(void *context, struct evoron_point from);
    void *context;
    const struct multipolygon *within; /* NULL for the whole plane */
    double first_step, last_step;      /* in metres */
};

struct descent_spot {
    struct evoron_point point;
    double cost;
};

/* Goes downhill from one point, and ends inside the shape. */
struct descent_spot descent_from(const struct descent *descent, struct evoron_point start);

/*
 * A cell that is concave or in pieces can have several hollows. This prices the candidates,
 * descends from the `tries` cheapest, and gives the best end. There must be a candidate.
 */
struct descent_spot descent_from_best(const struct descent *descent,
                                      struct descent_spot *candidates, size_t count, size_t tries);

#endif
