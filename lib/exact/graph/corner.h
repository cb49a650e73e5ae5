/*
 * The point where three or more cells meet. Each of them works it out from its own neighbours, so
 * it is computed to twice the digits that are kept. It then rounds to the same bits in every cell,
 * and polygons that are laid side by side leave no slivers.
 */
#ifndef EVORON_LIB_EXACT_GRAPH_CORNER_H
#define EVORON_LIB_EXACT_GRAPH_CORNER_H

#include "lib/exact/predicates/frame.h"
#include "lib/exact/predicates/site.h"
#include "lib/exact/predicates/wide.h"

/* As seen from the own vehicle. */
struct corner {
    struct wide x, y;
};

/* The peers are as seen from the own vehicle, with b counter-clockwise of a. */
struct corner corner_between(const struct frame *frame, struct site a, struct site b);

/* The corner as seen from another site, which is itself given as seen from the own vehicle. */
struct vector corner_from(struct corner corner, struct site site);

/* The corner's place on the plane. */
struct evoron_point corner_point(struct corner corner, const struct frame *frame, struct site own);

#endif
