/* The columns of a file of positions. */
#ifndef EVORON_DAEMON_COMMON_INPUT_POSITIONS_PLACE_COLUMNS_H
#define EVORON_DAEMON_COMMON_INPUT_POSITIONS_PLACE_COLUMNS_H

#include "daemon/common/input/csv/roles.h"

#define PLACE_COLUMNS_PLANE (ROLE(EAST) | ROLE(NORTH))

/* A place and perhaps an id. The second may have a time too. */
extern const struct csv_form place_columns_untimed, place_columns_timed;

#endif
