/*
 * The route of a reply to `trip` or `owner`, for a GIS, a chart plotter or a ground station. Each
 * file has only its essential points, which the engine has chosen, since it knows the shore and the
 * cost.
 */
#ifndef EVORON_DAEMON_COMMON_RENDER_FORMATS_ROUTE_H
#define EVORON_DAEMON_COMMON_RENDER_FORMATS_ROUTE_H

#include <stdbool.h>
#include <stdio.h>

#include <evoron/client.h>

#include "lib/base/error.h"

/* For a route, it prints nothing and fails unless the reply has latitudes and longitudes. */
typedef bool route_printer(FILE *out, const struct evoron_value *reply, struct error *error);

/* An RFC 7946 Feature with a LineString, or with a MultiLineString if it crosses 180°. */
route_printer route_print_geojson;

/* GPX 1.1 with one route, named after the vehicle. */
route_printer route_print_gpx;

/* A mission in the plain text that QGroundControl and Mission Planner load, "QGC WPL 110". For a
 * described vehicle, or one with a deadline, it sets each leg's speed over the ground. */
route_printer route_print_mission;

/* A `lost` reply, as places to go to. A vehicle without one has a null geometry, or no waypoint. */
route_printer route_print_lost_geojson, route_print_lost_gpx;

/* A `jobs` reply, as points. */
route_printer route_print_jobs_geojson;

/*
 * A `plan` reply with routes. The GeoJSON has a line for each leg and a point for each job, and the
 * GPX a route for each vehicle that has a job. The mission is the first vehicle's.
 */
route_printer route_print_plan_geojson, route_print_plan_gpx, route_print_plan_mission;

#endif
