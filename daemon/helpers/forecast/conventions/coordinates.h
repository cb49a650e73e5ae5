/* Where on the Earth the values of a variable lie: sections 4.1, 4.2 and 5 of CF. */
#ifndef EVORON_DAEMON_HELPERS_FORECAST_CONVENTIONS_COORDINATES_H
#define EVORON_DAEMON_HELPERS_FORECAST_CONVENTIONS_COORDINATES_H

#include "daemon/helpers/forecast/conventions/projection.h"
#include "daemon/helpers/forecast/file/selection.h"

struct site_coordinates {
    const struct variable *x, *y; /* the longitude and the latitude, unless it is projected */
    bool is_projected;
    const struct variable *mapping; /* it defines the file's system of coordinates, or is NULL */
    /* These two are for georeference_settle() to fill in. */
    double scales[2];
    const struct projection *projection; /* NULL for the degrees of WGS 84 */
    int dimensions[2];                   /* rows and columns; for a list of points, only columns */
};

struct coordinate_search {
    const int *dimensions; /* the coordinates may vary only along these */
    int count;
    const char *preferred; /* names, as in a `coordinates` attribute */
    const struct variable *mapping;
};

/* `x` is NULL if there are none. */
struct site_coordinates coordinates_find(const struct dataset *dataset,
                                         const struct coordinate_search *search);

/* Whether the file also has x and y on a map for these longitudes and latitudes. */
bool coordinates_find_on_map(struct site_coordinates *on_map,
                             const struct site_coordinates *coordinates,
                             const struct dataset *dataset);

/* How many rows or columns there are. */
size_t coordinates_length(const struct site_coordinates *coordinates, int axis);

/* Whether they are a row of longitudes and a column of latitudes. */
bool coordinates_are_axes(const struct site_coordinates *coordinates);

/* Gives a new array. An unknown place has NAN for both parts, and longitudes are within ±180. */
struct evoron_geographic *coordinates_read(const struct site_coordinates *coordinates,
                                           const struct selection *selection, struct error *error);

/* A difference of longitudes within ±540, taken the short way round. */
static inline double coordinates_wrap(double degrees)
{
    return degrees > 180 ? degrees - 360 : degrees < -180 ? degrees + 360 : degrees;
}

#endif
