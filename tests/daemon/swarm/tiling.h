/* Judges the polygons of replies with GEOS, sharing no code with what made them. */
#ifndef EVORON_TESTS_DAEMON_SWARM_TILING_H
#define EVORON_TESTS_DAEMON_SWARM_TILING_H

#include "tests/daemon/swarm/asking.h"

/*
 * The cells of the view's partition are valid, closed and wound as in GeoJSON; they have the areas
 * and centroids that they give; they cover `area` square metres once, to 0.01 %; and being
 * neighbours is mutual. Returns the partition's cells.
 */
const struct evoron_value *assert_tiling(struct view *view, double area);

/* The area of the default box, worked out from the positions that `peers` lists for a fleet. */
double box_area(struct view *view);

/* How far the point is from the polygon: 0 inside it, and infinity from an empty one. */
double distance_to(const struct evoron_value *polygon, double east, double north);

/* The area of `inner` that lies more than `slack` metres outside `outer`. */
double area_outside(const struct evoron_value *inner, const struct evoron_value *outer,
                    double slack);

#endif
