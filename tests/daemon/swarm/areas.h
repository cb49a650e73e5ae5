/* Areas for tests, from GeoJSON text. */
#ifndef EVORON_TESTS_DAEMON_SWARM_AREAS_H
#define EVORON_TESTS_DAEMON_SWARM_AREAS_H

#include "tests/daemon/swarm/asking.h"

struct loaded {
    struct area *area; /* NULL if it was refused */
    struct error error;
    char warning[512]; /* the last, or empty */
};

/* The GeoJSON may have single quotes. */
struct loaded load_area(struct plane plane, const char *geojson);

/* One ring, whose corners are given in metres on the plane. */
struct area *area_with_corners(struct plane plane, const struct evoron_point *corners,
                               size_t count);

/* In square metres. */
double size_of(const struct area *area);

/* A fleet file's view, which keeps the area for as long as it needs it. */
struct view *view_in(struct plane plane, struct area *area, struct view_settings settings);

#endif
