/* What a file of currents is, by its first bytes. Its name plays no part. */
#ifndef EVORON_DAEMON_COMMON_INPUT_CURRENTS_SNIFF_H
#define EVORON_DAEMON_COMMON_INPUT_CURRENTS_SNIFF_H

#include <stdbool.h>

#include "lib/base/error.h"

/*
 * Sets *forecast to the open file if it is NetCDF, or to -1 if it may be a tide table. Refuses what
 * is neither, and says what it is. It does not wait for a pipe or a device.
 */
bool sniff_currents(const char *path, int *forecast, struct error *error);

#endif
