/* Which of two vehicles reaches a target more cheaply. They are sites as seen from the target. */
#ifndef EVORON_LIB_EXACT_PREDICATES_COST_H
#define EVORON_LIB_EXACT_PREDICATES_COST_H

#include <math.h>

#include "lib/exact/predicates/frame.h"

/* Two estimates that differ by more than this are in the right order. */
#define COST_DOUBT 0x1p-18

/* In millimetres (frame.h). No term exceeds 2^30, so each of its few roundings is below 2^-23. */
static inline double cost_estimate(const struct frame *frame, struct site site)
{
    double x = site.x, y = site.y * frame->stretch;
    return sqrt(x * x + y * y) + frame->drift * x;
}

/* The exact sign of a's cost minus b's. */
int cost_compare(const struct frame *frame, struct site a, struct site b);

#endif
