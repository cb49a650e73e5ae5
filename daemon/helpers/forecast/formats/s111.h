/* The surface currents of IHO S-111, as a regular grid or a set of points, by libhdf5. */
#ifndef EVORON_DAEMON_HELPERS_FORECAST_FORMATS_S111_H
#define EVORON_DAEMON_HELPERS_FORECAST_FORMATS_S111_H

#include "daemon/common/input/currents/protocol.h"
#include "daemon/helpers/forecast/file/dataset.h"

bool s111_is_in(const char *path);

bool s111_open(struct dataset *dataset, const char *path, const struct forecast_order *order,
               struct error *error);

#endif
