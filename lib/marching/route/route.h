/* Inside a route, for the calls that fill one. */
#ifndef EVORON_LIB_MARCHING_ROUTE_ROUTE_H
#define EVORON_LIB_MARCHING_ROUTE_ROUTE_H

#include <evoron/route.h>
#include <evoron/status.h>

#include "lib/base/array.h"
#include "lib/marching/route/course.h"
#include "lib/marching/route/timetable.h"

/* A finished course, with the legs that join its ends to the water. */
struct journey {
    const struct access *from, *to;
    struct course course;
    struct effort total;
};

/* The best two, and the one in hand. */
enum { ROUTE_JOURNEYS = 3 };

struct evoron_route {
    ARRAY(struct evoron_waypoint) waypoints;
    struct evoron_trip trip;
    bool crosses_land;

    /* Memory to work in, kept from one use to the next. */
    struct journey journeys[ROUTE_JOURNEYS];
    struct course_tools tools;
};

/* Between its two ends, which are given, by the way of the estimate; or EVORON_UNREACHABLE. */
enum evoron_status journey_find(struct journey *journey, struct course_tools *tools,
                                struct medium *medium, const struct labels *labels,
                                struct estimate estimate);

struct evoron_trip journey_trip(const struct journey *journey, struct medium *medium);

void route_clear(struct evoron_route *route);
/* Gives the route all but its waypoints. */
void route_sum_up(struct evoron_route *route, const struct journey *journey, struct medium *medium);
enum evoron_status route_fill(struct evoron_route *route, const struct journey *journey,
                              struct medium *medium);

/* With times that count from the first point. False when out of memory. */
bool route_fill_timed(struct evoron_route *route, const struct timetable *table,
                      struct medium *medium);

#endif
