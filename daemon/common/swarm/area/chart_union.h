/* A chart's polygons, checked and joined, while still in longitude and latitude. */
#ifndef EVORON_DAEMON_COMMON_SWARM_AREA_CHART_UNION_H
#define EVORON_DAEMON_COMMON_SWARM_AREA_CHART_UNION_H

#include "daemon/common/swarm/area/geos.h"
#include "daemon/common/values/chart.h"
#include "daemon/common/values/reporter.h"
#include "lib/base/error.h"

/*
 * Gives the union of the polygons, with longitude as x. Longitudes run on past ±180 without a jump
 * for half a turn each side of `origin_lon`. A refusal names the file, the ring and the spot.
 */
GEOSGeometry *chart_union(struct geos *geos, const struct chart *chart, double origin_lon,
                          const struct reporter *reporter, struct error *error);

#endif
