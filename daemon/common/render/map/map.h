/* A map of the partition, as SVG. */
#ifndef EVORON_DAEMON_COMMON_RENDER_MAP_MAP_H
#define EVORON_DAEMON_COMMON_RENDER_MAP_MAP_H

#include <stdbool.h>
#include <stdio.h>

#include <evoron/client.h>
#include <evoron/evoron.h>

#include "lib/base/error.h"

enum { MAP_ROUTES_MAX = 100 }; /* more would hide the cells, and each takes a question */

struct map;

/* What it refers to must outlive the map. */
struct map_subject {
    const struct evoron_value *status;
    const struct evoron_value *cells;
    const struct evoron_value *peers;  /* for their charge; may be NULL */
    const struct evoron_value *own;    /* the reply to `vehicle`, likewise */
    const struct evoron_value *water;  /* the area's polygon, or NULL */
    const struct evoron_value *zones;  /* or NULL */
    const char *focus;                 /* the vehicle to highlight, or NULL */
    const struct evoron_value *bounds; /* its bounds, or NULL */
    const struct evoron_value *arrows; /* of a current that varies from place to place, or NULL */
    const struct evoron_value *plan;   /* with routes; may be NULL */
    bool has_targets;
    bool shows_sea; /* the current as arrows, and the routes to targets */
};

/* Chooses the viewport and the colours. Returns NULL on failure, as when there is no cell. */
struct map *map_create(const struct map_subject *subject, struct error *error);
void map_destroy(struct map *map);

/*
 * Of targets that would hide one another, one is kept, so any number of them may be added. `owner`
 * is NULL for one that no vehicle can reach.
 */
void map_add_target(struct map *map, struct evoron_point point, const char *owner);

/* Takes a reply to `owner`, which must outlive the map. There may be MAP_ROUTES_MAX. */
void map_add_route(struct map *map, const struct evoron_value *reply);

/* Call it once, after the last target and before drawing. */
bool map_place_labels(struct map *map, struct error *error);

/* The caller checks the stream for errors. */
void map_draw(const struct map *map, FILE *out);

#endif
