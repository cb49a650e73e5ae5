/* Whether a NetCDF or HDF5 file is all there. libnetcdf reads the lost end of a classic one as
 * zeros. */
#ifndef EVORON_DAEMON_HELPERS_FORECAST_FORMATS_TRUNCATION_H
#define EVORON_DAEMON_HELPERS_FORECAST_FORMATS_TRUNCATION_H

#include <stdbool.h>

#include "lib/base/error.h"

/* Refuses a file that is shorter than its header says, or that its writer still has locked. */
bool truncation_check(int file, struct error *error);

#endif
