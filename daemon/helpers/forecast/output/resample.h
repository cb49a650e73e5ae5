/* Sends a forecast as a regular grid on the swarm's plane. */
#ifndef EVORON_DAEMON_HELPERS_FORECAST_OUTPUT_RESAMPLE_H
#define EVORON_DAEMON_HELPERS_FORECAST_OUTPUT_RESAMPLE_H

#include "daemon/helpers/forecast/model/forecast.h"

bool resample_send(const struct forecast *forecast, const struct forecast_order *order,
                   struct error *error);

#endif
