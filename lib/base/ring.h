/* A ring is a closed line through some points. Its last point may repeat the first, or not. */
#ifndef EVORON_LIB_BASE_RING_H
#define EVORON_LIB_BASE_RING_H

#include <stdbool.h>
#include <stddef.h>

#include <evoron/plane.h>

/*
 * Whether a side crosses the line that runs east at `north`, and where. An end on that line counts
 * as south of it, so the line crosses every ring an even number of times.
 */
static inline bool ring_side_crosses(struct evoron_point a, struct evoron_point b, double north,
                                     double *east)
{
    if ((a.north > north) == (b.north > north))
        return false;
    *east = a.east + (north - a.north) / (b.north - a.north) * (b.east - a.east);
    return true;
}

static inline bool ring_contains(const struct evoron_point *points, size_t count,
                                 struct evoron_point point)
{
    bool is_inside = false;
    for (size_t i = 0, before = count - 1; i < count; before = i++) {
        double east;
        if (ring_side_crosses(points[before], points[i], point.north, &east))
            is_inside ^= point.east < east;
    }
    return is_inside;
}

#endif
