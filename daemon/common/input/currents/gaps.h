/* The places where a forecast has no value within two of its cells. */
#ifndef EVORON_DAEMON_COMMON_INPUT_CURRENTS_GAPS_H
#define EVORON_DAEMON_COMMON_INPUT_CURRENTS_GAPS_H

#include "daemon/common/input/currents/answer.h"
#include "daemon/common/values/multipolygon.h"

/* The share of the water that is in a gap, from 0 to 1, as a mean over the forecast's times. */
bool gaps_measure(const struct forecast_answer *answer, const struct multipolygon *water,
                  double *share, struct error *error);

#endif
