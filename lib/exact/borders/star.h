/*
 * A polygon in the making. It must be star-shaped about the own vehicle, as cells and their bounds
 * are: cutting it along a line that passes the vehicle by then always leaves one simple ring.
 */
#ifndef EVORON_LIB_EXACT_BORDERS_STAR_H
#define EVORON_LIB_EXACT_BORDERS_STAR_H

#include <stdbool.h>
#include <stddef.h>

#include <evoron/polygon.h>

#include "lib/exact/predicates/frame.h"

/* Start from {0}. */
struct star {
    struct evoron_vertex *items;
    size_t count, capacity;
    bool out_of_memory; /* sticks, so that only the end result needs checking */
};

/* A vertex next to the last one takes its place. */
void star_add(struct star *star, struct evoron_point point, uint32_t across);

/* Whether a star about this vehicle can be clipped to the box. */
bool star_box_is_valid(struct evoron_box box, const struct frame *frame, struct site own);

/* A distance from the vehicle, in millimetres, of twice what any part of the box has. */
double star_horizon(struct evoron_box box);

/* Clips the star and gives it to the polygon, which a failure leaves as it was. Frees the star.
 */
enum evoron_status star_finish(struct star *star, struct evoron_box box,
                               struct evoron_polygon *polygon);

#endif
