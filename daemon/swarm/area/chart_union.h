/* A chart's polygons, checked and joined, while still in longitude and latitude. */
#ifndef EVORON_DAEMON_SWARM_AREA_CHART_UNION_H
#define EVORON_DAEMON_SWARM_AREA_CHART_UNION_H

#include "daemon/swarm/area/geos.h"
#include "daemon/values/chart.h"
#include "lib/base/error.h"

/*
 * Gives the union of the polygons, with longitude as x. Longitudes run on past ±180 without a jump
 * for half a turn each side of `origin_lon`. A refusal names the file, the ring and the spot.
 */
GEOSGeometry *outline_join(struct geos *geos, const struct chart *chart, double origin_lon,
                           struct error *error);

#endif
