/* A CSV file's time column, or its date column with the time of day beside it. */
#ifndef EVORON_DAEMON_COMMON_INPUT_CSV_TIME_CELLS_H
#define EVORON_DAEMON_COMMON_INPUT_CSV_TIME_CELLS_H

#include <stdbool.h>

#include "daemon/common/input/csv/csv_file.h"

bool time_cells_are_missing(const struct csv_file *file);

/* Whether the row's time is a date, rather than a duration or any other text. */
bool time_cells_hold_date(const struct csv_file *file);

/* The row's time, in Unix seconds. */
bool time_cells_read(struct csv_file *file, double *seconds, struct error *error);

#endif
