/* A table's time column, or its date column with the time of day beside it. */
#ifndef EVORON_DAEMON_CORE_FILES_TIMES_H
#define EVORON_DAEMON_CORE_FILES_TIMES_H

#include <stdbool.h>

#include "daemon/core/files/table.h"

bool times_are_missing(const struct table *table);

/* The row's time, in Unix seconds. */
bool times_read(struct table *table, double *seconds, struct error *error);

#endif
