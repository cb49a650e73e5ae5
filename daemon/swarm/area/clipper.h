/* What cells are clipped to: the area, or without one the box around the vehicles. */
#ifndef EVORON_DAEMON_SWARM_AREA_CLIPPER_H
#define EVORON_DAEMON_SWARM_AREA_CLIPPER_H

#include <stdbool.h>
#include <stddef.h>

#include <evoron/evoron.h>

#include "daemon/swarm/area/area.h"
#include "daemon/values/multipolygon.h"
#include "lib/base/error.h"

/* One thread's means of clipping. Without an area it hardly ever touches GEOS. */
struct water;

/* `area` may be NULL. Clipping is quickest for cells that stretch in the direction `toward`. */
struct water *water_create(const struct area *area, double toward, struct error *error);
void water_destroy(struct water *water);

/* Has no effect where there is an area. */
void water_set_box(struct water *water, struct evoron_box box);

/* The box that libevoron must clip a polygon to, before it is passed to the functions below. */
struct evoron_box water_box(const struct water *water);

/* The valid part of a vehicle's polygon that is water, or NULL. It lasts until the next call. */
const struct shape *water_clip(struct water *water, const struct evoron_polygon *polygon,
                               struct evoron_position vehicle, struct error *error);

/* The same for the rings of a region, where the water has an area. */
const struct shape *water_clip_rings(struct water *water, const struct evoron_ring *rings,
                                     size_t count, struct error *error);

/* The length in the water of `count` sides of the polygon, from its side `first` on. */
bool water_measure_sides(struct water *water, const struct evoron_polygon *polygon, size_t first,
                         size_t count, double *length, struct error *error);

/* The shore counts as water. */
bool water_holds(struct water *water, struct evoron_point point, bool *holds, struct error *error);

/* Whether the straight leg leaves the area, which the water must have. */
bool water_is_left(struct water *water, struct evoron_point from, struct evoron_point to,
                   bool *is_left, struct error *error);

#endif
