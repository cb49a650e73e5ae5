/* The pieces of GeoJSON, GPX and missions that routes, plans and places have in common. */
#ifndef EVORON_DAEMON_COMMON_RENDER_FORMATS_CHART_PARTS_H
#define EVORON_DAEMON_COMMON_RENDER_FORMATS_CHART_PARTS_H

#include <stdio.h>

#include <evoron/client.h>
#include <evoron/evoron.h>

#include "lib/base/error.h"
#include "proto/tree/writer.h"

struct evoron_geographic chart_place(const struct evoron_value *point);

/* Walks the essential points. Set `route`, and zero the rest. */
struct route_walk {
    const struct evoron_value *route;
    size_t next;
    size_t count; /* of the places so far, this one included */
    struct evoron_geographic place, previous;
    const struct evoron_value *point, *previous_point;
};

bool chart_walk_on(struct route_walk *walk);

/* Refuses a route that cannot be written in degrees. */
bool chart_check_route(const struct evoron_value *route, struct error *error);

/* Each leaves two containers open: itself, and its features or its properties. */
void chart_begin_collection(struct writer *writer);
void chart_begin_feature(struct writer *writer);

/* Copies a number of the reply. */
void chart_write_figure(struct writer *writer, const struct evoron_value *reply, const char *key);

/* A feature's `geometry`. That of a point without a latitude is null. */
void chart_write_line(struct writer *writer, const struct evoron_value *route);
void chart_write_point(struct writer *writer, const struct evoron_value *point);

/* As one line of JSON. */
bool chart_print_and_free(FILE *out, struct writer *writer, struct error *error);

/* Prints a collection with a point for each item, at its `position`. */
bool chart_print_points(FILE *out, const struct evoron_value *items,
                        void (*write_properties)(struct writer *, const struct evoron_value *item),
                        struct error *error);

void chart_begin_gpx(FILE *out);
/* Prints `start`, such as "<wpt", and goes on up to the point's name. */
void chart_begin_gpx_point(FILE *out, const char *start, struct evoron_geographic place);

/* Adds a route to a mission that has `*row` rows so far. The vehicle stays so long at its end. */
void chart_print_mission_rows(FILE *out, const struct evoron_value *route, bool sets_speeds,
                              double stay, size_t *row);

#endif
