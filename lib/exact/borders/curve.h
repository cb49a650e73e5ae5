/*
 * The border between the own vehicle, at (0, 0), and a peer outside its queue:
 *
 *     centre + (forward·t + backward/t) / 2,   t > 0
 *
 * It runs counter-clockwise around the vehicle, and bends most at t = 1. The peer gets the same
 * curve with 1/t for t, but for rounding.
 */
#ifndef EVORON_LIB_EXACT_BORDERS_CURVE_H
#define EVORON_LIB_EXACT_BORDERS_CURVE_H

#include <math.h>

#include "lib/exact/predicates/frame.h"
#include "lib/exact/predicates/site.h"

struct curve {
    struct vector centre;
    struct vector forward, backward; /* along the asymptotes, and of one length */
    double width;                    /* the semi-minor axis, a measure of how thin a cell can be */
    double balance;                  /* what t was divided by, to make the lengths equal */
};

static inline double vector_length(struct vector vector)
{
    return sqrt(vector.x * vector.x + vector.y * vector.y);
}

static inline double vector_cross(struct vector a, struct vector b)
{
    return a.x * b.y - a.y * b.x;
}

struct curve curve_toward(const struct frame *frame, struct site peer);

struct vector curve_point(const struct curve *curve, double t);

/* The t of a point on the curve. */
double curve_parameter(const struct curve *curve, struct vector point);

/* How far the curve strays from the chord between two points on the same side of t = 1. */
double curve_sag(const struct curve *curve, double from, double to);

/* Under the paper's metric, p* lies at this share of the way to the peer; 0 for the own spot. */
double curve_apex_share(struct site peer);

#endif
