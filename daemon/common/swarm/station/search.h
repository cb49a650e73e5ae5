/* The tools of a search for a station, in spread.c, confine.c and descent.c. */
#ifndef EVORON_DAEMON_COMMON_SWARM_STATION_SEARCH_H
#define EVORON_DAEMON_COMMON_SWARM_STATION_SEARCH_H

#include "daemon/common/values/multipolygon.h"

/*
 * Spreads `count` places evenly over a shape, so that each stands for an equal share of its area.
 * The shape must have some area. False when out of memory.
 */
bool spread_places(const struct multipolygon *shape, struct evoron_point *places, size_t count);

/* The point itself if the shape, which is not empty, holds it; else one just inside its side. */
struct evoron_point confine_point(const struct multipolygon *shape, struct evoron_point point);

/* Where a ray from a point outside first meets the shape. False if it never does. */
bool confine_ray(const struct multipolygon *shape, struct evoron_point from,
                 struct evoron_point direction, struct evoron_point *met);

/* A search for the least mean cost, by the simplex method of Nelder and Mead. */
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
