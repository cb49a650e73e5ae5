/* What a file of currents is, by its first bytes. Its name plays no part. */
#ifndef EVORON_DAEMON_COMMON_INPUT_CURRENTS_SNIFF_H
#define EVORON_DAEMON_COMMON_INPUT_CURRENTS_SNIFF_H

#include <stdbool.h>

#include "lib/base/error.h"

/* What a forecast may come in. HDF5 holds NetCDF-4 or S-111. */
enum container { CONTAINER_NONE, CONTAINER_CLASSIC_NETCDF, CONTAINER_HDF5, CONTAINER_GRIB };

enum container sniff_container(int file);

/*
 * Sets *forecast to the open file if it is one, or to -1 if it may be a tide table. Refuses what
 * is neither, and says what it is. It does not wait for a pipe or a device.
 */
bool sniff_currents(const char *path, int *forecast, struct error *error);

#endif
