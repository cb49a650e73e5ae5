/* What a file says of its map and its datum, put as PROJ wants it: section 5.6 and appendix F of
 * CF. */
#ifndef EVORON_DAEMON_HELPERS_FORECAST_CONVENTIONS_MAPPING_H
#define EVORON_DAEMON_HELPERS_FORECAST_CONVENTIONS_MAPPING_H

#include "daemon/helpers/forecast/file/dataset.h"

/* The variable whose attributes define the velocity's system of coordinates, or NULL. */
const struct variable *mapping_find(const struct dataset *dataset, const struct variable *velocity);

/* The system as the file states it whole, in WKT, as a PROJ string or by an EPSG code; or NULL. */
const char *mapping_stated(const struct variable *mapping);

/* The system as CF's parameters describe it, or NULL. A false origin is in units of `metres`. */
const char *mapping_described(const struct variable *mapping, double metres, struct error *error);

/* The name that the file gives a datum other than WGS 84, or an empty one. */
const char *mapping_datum_name(const struct variable *mapping);

/* False where the file plainly has WGS 84 or no datum at all, so that PROJ need not be asked. */
bool mapping_may_have_other_datum(const struct variable *mapping);

#endif
