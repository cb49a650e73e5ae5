/* Where on the Earth the values of a variable lie: sections 4.1, 4.2 and 5 of CF. */
#ifndef EVORON_DAEMON_HELPERS_FORECAST_CONVENTIONS_COORDINATES_H
#define EVORON_DAEMON_HELPERS_FORECAST_CONVENTIONS_COORDINATES_H

#include "daemon/helpers/forecast/conventions/projection.h"
#include "daemon/helpers/forecast/file/selection.h"

struct site_coordinates {
    const struct variable *x, *y; /* the longitude and the latitude, unless it is projected */
    bool is_projected;
    struct projection projection;
    int dimensions[2]; /* rows and columns; for a list of points, only columns */
};

struct coordinate_search {
    const int *dimensions; /* the coordinates may vary only along these */
    int count;
    int time;                        /* but some writers repeat them for each time */
    const char *preferred;           /* names, as in a `coordinates` attribute */
    const struct variable *velocity; /* it may name a projection */
};

/* `x` stays NULL if there are none. It fails only on a projection that cannot be undone. */
bool coordinates_find(struct site_coordinates *coordinates, const struct dataset *dataset,
                      const struct coordinate_search *search, struct error *error);

/* Whether they are a row of longitudes and a column of latitudes. */
bool coordinates_are_axes(const struct site_coordinates *coordinates);

/*
 * Gives a new array. An unknown place has NAN for both parts, and longitudes are within ±180. With
 * `is_nudged`, each place on a map is moved a little along its x axis, to show where that points.
 */
struct evoron_geographic *coordinates_read(const struct site_coordinates *coordinates,
                                           const struct selection *selection, bool is_nudged,
                                           struct error *error);

/* A difference of longitudes within ±540, taken the short way round. */
static inline double coordinates_wrap(double degrees)
{
    return degrees > 180 ? degrees - 360 : degrees < -180 ? degrees + 360 : degrees;
}

#endif
