/* Clips cells to the water: the area, or without one the box around the vehicles. */
#ifndef EVORON_DAEMON_COMMON_SWARM_AREA_CLIPPER_H
#define EVORON_DAEMON_COMMON_SWARM_AREA_CLIPPER_H

#include <stdbool.h>
#include <stddef.h>

#include <evoron/evoron.h>

#include "daemon/common/swarm/area/area.h"
#include "daemon/common/values/multipolygon.h"
#include "lib/base/error.h"

/* One thread's means of clipping. Without an area it hardly ever touches GEOS. */
struct clipper;

/* `area` may be NULL. Clipping is quickest for cells that stretch in the direction `toward`. */
struct clipper *clipper_create(const struct area *area, double toward, struct error *error);
void clipper_destroy(struct clipper *clipper);

/* Has no effect where there is an area. */
void clipper_set_box(struct clipper *clipper, struct evoron_box box);

/* The box that libevoron must clip a polygon to, before it is passed to the functions below. */
struct evoron_box clipper_box(const struct clipper *clipper);

/* The valid part of a vehicle's polygon that is water, or NULL. It lasts until the next call. */
const struct multipolygon *clipper_clip(struct clipper *clipper,
                                        const struct evoron_polygon *polygon,
                                        struct evoron_position vehicle, struct error *error);

/* The same for the rings of a region, where the water has an area. */
const struct multipolygon *clipper_clip_rings(struct clipper *clipper,
                                              const struct evoron_ring *rings, size_t count,
                                              struct error *error);

/* The length in the water of `count` sides of the polygon, from its side `first` on. */
bool clipper_measure_sides(struct clipper *clipper, const struct evoron_polygon *polygon,
                           size_t first, size_t count, double *length, struct error *error);

/* The shore counts as water. */
bool clipper_holds(struct clipper *clipper, struct evoron_point point, bool *holds,
                   struct error *error);

/* Whether the straight leg leaves the area, which the clipper must have. */
bool clipper_leg_leaves(struct clipper *clipper, struct evoron_point from, struct evoron_point to,
                        bool *is_left, struct error *error);

#endif
