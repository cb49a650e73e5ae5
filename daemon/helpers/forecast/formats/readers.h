/* The formats of forecasts. Each has a reader, which is built only if its library is installed. */
#ifndef EVORON_DAEMON_HELPERS_FORECAST_FORMATS_READERS_H
#define EVORON_DAEMON_HELPERS_FORECAST_FORMATS_READERS_H

#include "daemon/common/input/currents/protocol.h"
#include "daemon/helpers/forecast/file/dataset.h"

/* Picks the reader by the file's content. What it opens stays open until the pool is emptied. */
bool readers_open(struct dataset *dataset, int file, const struct forecast_order *order,
                  struct error *error);

#endif
