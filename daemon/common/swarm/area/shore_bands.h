/*
 * An overlay in GEOS reads every point of the shore, however small the cell. So the area is also
 * kept in overlapping bands of several widths, and a cell meets only the narrowest that holds it.
 * The bands run along the y axis, and each is cut when first needed.
 */
#ifndef EVORON_DAEMON_COMMON_SWARM_AREA_SHORE_BANDS_H
#define EVORON_DAEMON_COMMON_SWARM_AREA_SHORE_BANDS_H

#include "daemon/common/swarm/area/geos.h"

/* The narrowest bands start at this many even steps across the area, and are two steps wide. */
enum { SHORE_BANDS_STEPS = 64 };

/* Set `whole`, which stays the caller's, and zero the rest. */
struct shore_bands {
    const GEOSGeometry *whole;
    GEOSGeometry
        *cut[2 * SHORE_BANDS_STEPS]; /* those of a width with n steps are from index n on */
};

void shore_bands_free(struct shore_bands *bands, struct geos *geos);

/* Polygons that equal the area within the geometry's range of x; NULL on failure. */
const GEOSGeometry *shore_bands_around(struct shore_bands *bands, struct geos *geos,
                                       const GEOSGeometry *geometry);

#endif
