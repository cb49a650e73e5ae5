/* Classic NetCDF and NetCDF-4, by libnetcdf. */
#ifndef EVORON_DAEMON_HELPERS_FORECAST_FORMATS_NETCDF_H
#define EVORON_DAEMON_HELPERS_FORECAST_FORMATS_NETCDF_H

#include "daemon/common/input/currents/protocol.h"
#include "daemon/helpers/forecast/file/dataset.h"

bool netcdf_open(struct dataset *dataset, const char *path, const struct forecast_order *order,
                 struct error *error);

#endif
