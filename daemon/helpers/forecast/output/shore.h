/* Sends the outline of the cells that have a value at some time. */
#ifndef EVORON_DAEMON_HELPERS_FORECAST_OUTPUT_SHORE_H
#define EVORON_DAEMON_HELPERS_FORECAST_OUTPUT_SHORE_H

#include "daemon/helpers/forecast/model/forecast.h"

bool shore_send(const struct forecast *forecast, struct error *error);

#endif
