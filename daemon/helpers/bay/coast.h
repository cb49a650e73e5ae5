/* The shores of a made-up bay, about 6 km long and open to the west. */
#ifndef EVORON_DAEMON_HELPERS_BAY_COAST_H
#define EVORON_DAEMON_HELPERS_BAY_COAST_H

#include <stdbool.h>
#include <stddef.h>

#include <evoron/evoron.h>

/* In metres from the middle. The mouth lies along the western side of this box. */
enum { COAST_WEST = -3000, COAST_EAST = 3150, COAST_SOUTH = -1725, COAST_NORTH = 1725 };

enum { COAST_RINGS = 3, COAST_POINTS_MAX = 400 };

/* The shore, then the islands. The last point of a ring does not repeat its first. */
struct coast {
    struct coast_ring {
        struct evoron_point points[COAST_POINTS_MAX];
        size_t count;
    } rings[COAST_RINGS];
};

void coast_draw(struct coast *coast);

bool coast_is_water(const struct coast *coast, struct evoron_point point);

/* Where on the Earth a point of the bay is said to be. */
struct evoron_geographic coast_locate(struct evoron_point point);

#endif
