/* How likely a variable is to hold a part of the current, by what it is called. */
#ifndef EVORON_DAEMON_HELPERS_FORECAST_CONVENTIONS_RATING_H
#define EVORON_DAEMON_HELPERS_FORECAST_CONVENTIONS_RATING_H

#include <limits.h>

#include "daemon/helpers/forecast/file/dataset.h"

enum { NOT_A_CURRENT = INT_MAX };

enum current_part { PART_U, PART_V, PART_SPEED, PART_DIRECTION };

enum pair_axes {
    AXES_UNSAID,
    AXES_EAST_AND_NORTH,
    AXES_OF_GRID,
    AXES_OF_GRID_BY_HINT, /* in a description, such as "x velocity" */
};

/* The fewer, the likelier. A total of the current's parts is preferred if it has `total_rank`. */
int rating_demerits(const struct variable *variable, enum current_part part, int total_rank);

enum pair_axes rating_axes(const struct variable *variable);

/* Whether its description gives other axes than those that count. */
bool rating_disputes_axes(const struct variable *variable);

/* Whether it is the sum of the current's parts, only the tide's part, or only another part. */
bool rating_is_total(const struct variable *variable);
bool rating_is_tide(const struct variable *variable);
bool rating_is_other_part(const struct variable *variable);

#endif
