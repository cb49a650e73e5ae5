/* Settles which system a model's coordinates are in, where the file has several accounts of it. */
#ifndef EVORON_DAEMON_HELPERS_FORECAST_CONVENTIONS_GEOREFERENCE_H
#define EVORON_DAEMON_HELPERS_FORECAST_CONVENTIONS_GEOREFERENCE_H

#include "daemon/helpers/forecast/conventions/coordinates.h"

/*
 * Makes coordinates that were found ready to be read. It may put x and y on a map in the place of
 * longitudes and latitudes that are on another datum.
 */
bool georeference_settle(struct site_coordinates *coordinates, const struct dataset *dataset,
                         struct error *error);

/* The map along whose x a velocity may point, even if the places are longitudes and latitudes. */
const struct projection *georeference_map(const struct site_coordinates *coordinates,
                                          struct error *error);

#endif
