/* The whole of the helper's work: one forecast in, one answer out. */
#ifndef EVORON_DAEMON_HELPERS_FORECAST_ORDER_H
#define EVORON_DAEMON_HELPERS_FORECAST_ORDER_H

#include "daemon/common/input/currents/protocol.h"

/* The answer, or the failure, goes to the descriptor `output`. */
void order_answer(const struct forecast_order *order, int file, int output);

#endif
