/* From x and y on a map to latitude and longitude: appendix F of CF. */
#ifndef EVORON_DAEMON_HELPERS_FORECAST_CONVENTIONS_PROJECTION_H
#define EVORON_DAEMON_HELPERS_FORECAST_CONVENTIONS_PROJECTION_H

#include <evoron/plane.h>

#include "daemon/helpers/forecast/file/dataset.h"

/* Angles are in radians, and lengths in metres. */
struct projection {
    struct evoron_geographic (*invert)(const struct projection *projection, double x, double y);
    double radius, eccentricity;
    double lat, lon; /* of its origin, or of the rotated pole */
    double false_easting, false_northing;
    double scale;       /* metres on the map for each unit of its formulas */
    double cone;        /* 1 for a plane at the north pole, and less for a cone */
    double origin_y;    /* where the formulas put the origin */
    double pole_offset; /* the rotated longitude of the true pole */
};

/* `mapping` is the variable that a grid_mapping attribute names. */
bool projection_read(struct projection *projection, const struct variable *mapping,
                     struct error *error);

/* For a rotated pole, x and y are in degrees. */
struct evoron_geographic projection_invert(const struct projection *projection, double x, double y);

#endif
