/* The water to share: valid polygons on the swarm's plane that do not overlap. */
#ifndef EVORON_DAEMON_COMMON_SWARM_AREA_AREA_H
#define EVORON_DAEMON_COMMON_SWARM_AREA_AREA_H

#include <stdint.h>

#include "daemon/common/values/chart.h"
#include "daemon/common/values/multipolygon.h"
#include "daemon/common/values/plane.h"
#include "daemon/common/values/reporter.h"
#include "lib/base/error.h"

/* Immutable and counted, so views on several threads may share one. */
struct area;

/*
 * Joins a chart's polygons and projects them. What lies beyond 500 km is cut off, with a warning.
 * Returns NULL if the plane has no origin, a ring is invalid, or no water is left. It consumes the
 * chart, and passes on the NULL of one that could not be read. Any thread may call this.
 */
struct area *area_create(struct chart *chart, const struct plane *plane,
                         const struct reporter *reporter, struct error *error);

/*
 * The area less the water within `clearance` metres of its shore. It has the same fingerprint.
 * Returns NULL if no water is left. It consumes an area that has no clearance yet.
 */
struct area *area_shrink(struct area *area, double clearance, struct error *error);

/*
 * A new area, in which the polygons are land, and which keeps its clearance from them too. It has
 * the same fingerprint. Returns NULL if no water is left.
 */
struct area *area_subtract(const struct area *area, const struct multipolygon *closed,
                           struct error *error);

/* Both accept NULL. The last release frees the area. */
struct area *area_retain(struct area *area);
void area_release(struct area *area);

/*
 * The same on every CPU for files that hold the same rings, however they are laid out or wound.
 * It is 0 for NULL, and for nothing else.
 */
uint64_t area_fingerprint(const struct area *area);

/* The same for what area_subtract() took. It is 0 for NULL, and if nothing was taken. */
uint64_t area_closed_fingerprint(const struct area *area);

/* The water to share and to route through, which keeps the clearance. */
const struct multipolygon *area_shape(const struct area *area);

/* The water right up to the true shore. Only what is outside this is land. */
const struct multipolygon *area_shore(const struct area *area);

/* In metres. It is 0 for NULL. */
double area_clearance(const struct area *area);

#endif
