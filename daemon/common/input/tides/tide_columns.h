/* The columns of a tide table. */
#ifndef EVORON_DAEMON_COMMON_INPUT_TIDES_TIDE_COLUMNS_H
#define EVORON_DAEMON_COMMON_INPUT_TIDES_TIDE_COLUMNS_H

#include "daemon/common/input/csv/roles.h"

/* A time, with u and v, a speed and a direction, or NOAA's signed speed and two directions. */
extern const struct csv_form tide_columns;

#endif
