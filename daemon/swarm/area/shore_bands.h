/*
 * An overlay in GEOS reads every point of the shore, however small the cell. So the area is also
 * kept in overlapping bands of several widths, and a cell meets only the narrowest that holds it.
 * The bands run along the y axis, and each is cut when first needed.
 */
#ifndef EVORON_DAEMON_SWARM_AREA_SHORE_BANDS_H
#define EVORON_DAEMON_SWARM_AREA_SHORE_BANDS_H

#include "daemon/swarm/area/geos.h"

/* The narrowest bands start at this many even steps across the area, and are two steps wide. */
enum { BANDS_STEPS = 64 };

/* Set `whole`, which stays the caller's, and zero the rest. */
struct bands {
    const GEOSGeometry *whole;
    GEOSGeometry *cut[2 * BANDS_STEPS]; /* those of a width with n steps are from index n on */
};

void bands_free(struct bands *bands, struct geos *geos);

/* Polygons that equal the area within the geometry's range of x; NULL on failure. */
const GEOSGeometry *bands_around(struct bands *bands, struct geos *geos,
                                 const GEOSGeometry *geometry);

#endif
