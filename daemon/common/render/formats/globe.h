/* Polygons of the plane, in longitude and latitude as RFC 7946 wants them. */
#ifndef EVORON_DAEMON_COMMON_RENDER_FORMATS_GLOBE_H
#define EVORON_DAEMON_COMMON_RENDER_FORMATS_GLOBE_H

#include <stdbool.h>

#include <evoron/client.h>
#include <evoron/evoron.h>

#include "daemon/common/swarm/area/geos.h"
#include "daemon/common/values/multipolygon.h"
#include "daemon/common/values/plane.h"
#include "lib/base/error.h"

struct globe {
    struct evoron_geographic origin;
    struct geos geos;
    struct multipolygon shape;
};

/* Call globe_close() whatever the result. */
bool globe_open(struct globe *globe, const struct plane *plane, struct error *error);
void globe_close(struct globe *globe);

/*
 * Turns a reply's polygon into valid ones with longitude as east and latitude as north, cut at
 * 180°, their shores counter-clockwise. The result lasts until the next call; NULL on failure.
 */
const struct multipolygon *globe_unproject(struct globe *globe, const struct evoron_value *polygon,
                                           struct error *error);

#endif
