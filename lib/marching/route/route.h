/* Inside a route, for the calls that fill one. */
#ifndef EVORON_LIB_MARCHING_ROUTE_ROUTE_H
#define EVORON_LIB_MARCHING_ROUTE_ROUTE_H

#include <evoron/route.h>
#include <evoron/status.h>

#include "lib/marching/route/course.h"

/* A finished course, from berth to berth. */
struct journey {
    const struct berth *from, *to;
    struct course course;
    struct effort total;
};

struct evoron_route {
    struct {
        struct evoron_waypoint *items;
        size_t count, capacity;
    } waypoints;
    struct evoron_trip trip;
    bool crosses_land;

    /* Memory to work in, kept from one use to the next. */
    struct journey journeys[BIDS_KEPT];
    struct course_tools tools;
};

/* Sets out the journey, whose berths are given, behind a bid. It may prove EVORON_UNREACHABLE. */
enum evoron_status journey_plan(struct journey *journey, struct course_tools *tools,
                                struct medium *medium, const struct labels *labels,
                                struct place_bid bid);

struct evoron_trip journey_trip(const struct journey *journey, struct medium *medium);

void route_clear(struct evoron_route *route);
/* Gives the route all but its waypoints. */
void route_sum_up(struct evoron_route *route, const struct journey *journey, struct medium *medium);
enum evoron_status route_fill(struct evoron_route *route, const struct journey *journey,
                              struct medium *medium);

#endif
