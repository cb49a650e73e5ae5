/* What loggers and people write in a cell for want of a value. */
#ifndef EVORON_DAEMON_COMMON_INPUT_CSV_NO_VALUE_H
#define EVORON_DAEMON_COMMON_INPUT_CSV_NO_VALUE_H

#include <stdbool.h>

/* An empty cell, or words such as NaN, n/a or "No fix". */
bool no_value_is_word(const char *cell);

/* Numbers such as -999 or 1e35, which mean nothing where no real value can be so large. */
bool no_value_is_number(const char *cell);

#endif
