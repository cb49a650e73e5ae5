/* From x and y in some system of coordinates to latitude and longitude on WGS 84, by PROJ. */
#ifndef EVORON_DAEMON_HELPERS_FORECAST_CONVENTIONS_PROJECTION_H
#define EVORON_DAEMON_HELPERS_FORECAST_CONVENTIONS_PROJECTION_H

#include <math.h>
#include <stdbool.h>

#include <evoron/plane.h>

#include "lib/angle.h"
#include "lib/base/error.h"

struct projection;

/*
 * NULL after a failure. `metres` is the unit of x and y on a map, or 0 for the system's own. Its
 * latitudes and longitudes pass for those of WGS 84 until the datum is shifted.
 */
struct projection *projection_open(const char *definition, double metres, struct error *error);

/*
 * Takes the datum into account, by the best transformation near a place. `name` may name one for a
 * definition that has none. Gives whether places move. Warns if the datum is not known.
 */
bool projection_shift_datum(struct projection *projection, const char *name,
                            struct evoron_geographic near);

/* Whether x and y are lengths, and not the degrees of a globe, whose pole may be rotated. */
bool projection_is_map(const struct projection *projection);

/* Whether they are plain longitudes and latitudes. */
bool projection_is_geographic(const struct projection *projection);

/* Not finite where there is no such place. */
struct evoron_geographic projection_invert(const struct projection *projection, double x, double y);

/* A place some metres further along x, to show where that points. */
struct evoron_geographic projection_step(const struct projection *projection,
                                         struct evoron_geographic from);

/* Roughly, in metres. */
static inline double projection_distance(struct evoron_geographic a, struct evoron_geographic b)
{
    const double metres_per_degree = 111000;
    return metres_per_degree *
           hypot(a.lat - b.lat, remainder(a.lon - b.lon, 360) * cos(a.lat * RADIANS_PER_DEGREE));
}

#endif
