/* Units of time such as "hours since 1950-01-01 0:0:0": section 4.4 of CF. */
#ifndef EVORON_DAEMON_HELPERS_FORECAST_CONVENTIONS_EPOCH_H
#define EVORON_DAEMON_HELPERS_FORECAST_CONVENTIONS_EPOCH_H

#include <stdbool.h>

#include "lib/base/error.h"

struct epoch {
    double start; /* Unix seconds */
    double ahead; /* seconds by which its clock is ahead of UTC */
    double step;  /* seconds in one unit */
};

/* Whether the units count from some date, however they spell it. */
bool epoch_is_named(const char *units);

/* `calendar` may be empty. One whose dates are not those of the world is refused. */
bool epoch_parse(struct epoch *epoch, const char *units, const char *calendar, struct error *error);

#endif
