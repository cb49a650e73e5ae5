/*
 * A GEOS context, and the few operations that we need. They take NULL for a geometry that could not
 * be made, and give NULL in turn, so a chain of them needs one check at its end.
 */
#ifndef EVORON_DAEMON_COMMON_SWARM_AREA_GEOS_H
#define EVORON_DAEMON_COMMON_SWARM_AREA_GEOS_H

#define GEOS_USE_ONLY_R_API
#include <geos_c.h>

#include "daemon/common/values/multipolygon.h"
#include "lib/base/error.h"

/* It must not move while open, and belongs with its geometries to one thread at a time. */
struct geos {
    GEOSContextHandle_t handle;
    char complaint[256];
};

bool geos_open(struct geos *geos, struct error *error);
/* Also accepts a zeroed struct. */
void geos_close(struct geos *geos);

/* Explains the last NULL. Returns false. */
bool geos_fail(const struct geos *geos, struct error *error);

void geos_destroy(struct geos *geos, GEOSGeometry *geometry);

struct evoron_box geos_envelope(struct geos *geos, const GEOSGeometry *geometry);

GEOSGeometry *geos_line(struct geos *geos, const struct evoron_point *points, size_t count);
/* A MultiPolygon, valid or not. */
GEOSGeometry *geos_from_shape(struct geos *geos, const struct multipolygon *shape);
/* A copy without the rings that are clear of the box. Inside the box, it is the same water. */
GEOSGeometry *geos_near(struct geos *geos, const GEOSGeometry *polygons, struct evoron_box box);

/* The rest consume their geometries, but for those that are const. */

/* Replaces the shape with the geometry's polygons. Points and lines are left out. */
bool geos_to_shape(struct geos *geos, GEOSGeometry *geometry, struct multipolygon *shape,
                   struct error *error);

/* Makes polygons valid where they touch themselves, as rounding can make them do. */
GEOSGeometry *geos_mend(struct geos *geos, GEOSGeometry *geometry);
GEOSGeometry *geos_intersect(struct geos *geos, GEOSGeometry *geometry, const GEOSGeometry *other);
/* The same intersection, for polygons with many rings that lie far from the geometry. */
GEOSGeometry *geos_clip(struct geos *geos, GEOSGeometry *geometry, const GEOSGeometry *polygons);
GEOSGeometry *geos_subtract(struct geos *geos, GEOSGeometry *geometry, GEOSGeometry *other);
/* The array itself stays the caller's. */
GEOSGeometry *geos_unite(struct geos *geos, GEOSGeometry **parts, size_t count);

#endif
