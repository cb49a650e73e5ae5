/*
 * How a ring runs round the Earth. Longitudes repeat every turn, so an edge from 179 to -179 could
 * go either way. The ring alone settles it: the origin plays no part.
 */
#ifndef EVORON_DAEMON_COMMON_SWARM_AREA_RING_COURSE_H
#define EVORON_DAEMON_COMMON_SWARM_AREA_RING_COURSE_H

#include <stdbool.h>
#include <stddef.h>

#include "daemon/common/swarm/area/geos.h"
#include "daemon/common/values/chart.h"
#include "daemon/common/values/multipolygon.h"

/* In degrees. An edge that goes further than this the short way may be meant the long way. */
#define RING_SURE_JUMP_MOST 90

/* How to read an edge whose longitudes differ by more than half a turn, which is called a jump. */
enum ring_way {
    RING_AS_WRITTEN,
    RING_SHORT_WAY,     /* but a jump of a whole turn goes round the Earth */
    RING_ALL_SHORT_WAY, /* and a jump of a whole turn stays where it is */
};

struct ring_course {
    const struct chart_ring *ring;
    enum ring_way way;
    int winding;         /* turns round the axis; if not 0, the ring holds the nearer pole */
    double west, east;   /* degrees, running on past ±180 without a jump */
    double south, north; /* degrees */
    double widest_jump;  /* in degrees, of the edges that go the short way; 0 if none does */
};

/* If no reading gives a ring that is free of crossings, it is the most natural one. */
struct ring_course ring_course_find(struct geos *geos, const struct chart_ring *ring, bool is_hole);

/* Adds the ring, with longitude as x, moved east by whole turns. */
void ring_course_trace(const struct ring_course *course, int turns, bool is_hole,
                       struct multipolygon *shape);

#endif
