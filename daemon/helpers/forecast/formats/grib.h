/* GRIB, editions 1 and 2, by ecCodes. */
#ifndef EVORON_DAEMON_HELPERS_FORECAST_FORMATS_GRIB_H
#define EVORON_DAEMON_HELPERS_FORECAST_FORMATS_GRIB_H

#include "daemon/common/input/currents/protocol.h"
#include "daemon/helpers/forecast/file/dataset.h"

bool grib_open(struct dataset *dataset, const char *path, const struct forecast_order *order,
               struct error *error);

#endif
