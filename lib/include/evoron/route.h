/* A way through the water in straight legs, which a march fills in. */
#ifndef EVORON_ROUTE_H
#define EVORON_ROUTE_H

#include <stdbool.h>
#include <stddef.h>

#include <evoron/model.h>
#include <evoron/plane.h>

#ifdef __cplusplus
extern "C" {
#endif

struct evoron_route;

struct evoron_waypoint {
    struct evoron_point point;
    double time;           /* seconds from the start */
    double heading, speed; /* through the water, on leaving this point; 0 at the last */
    /* Straight legs between the essential points alone keep to the water, and cost at most 1 %
     * more. They are few, for an autopilot that finds its own heading, and include both ends.
     * For a described vehicle or a trip with a deadline, that holds if it keeps to their times. */
    bool is_essential;
};

/* An empty route, to be filled any number of times. NULL when out of memory. */
struct evoron_route *evoron_route_create(void);
void evoron_route_destroy(struct evoron_route *route);

/*
 * From the vehicle to the place: at least two, or none after a call that failed. The array lasts
 * until the route is filled again.
 */
const struct evoron_waypoint *evoron_route_waypoints(const struct evoron_route *route,
                                                     size_t *count);

/* The energy and time of following the legs, with the heading and speed at the start. */
struct evoron_trip evoron_route_trip(const struct evoron_route *route);

/* Whether it starts or ends outside the water. No other leg comes within 2 cm of the shore. */
bool evoron_route_crosses_land(const struct evoron_route *route);

#ifdef __cplusplus
}
#endif

#endif
