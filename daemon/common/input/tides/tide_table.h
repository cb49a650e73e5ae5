/* A CSV file of the current at a series of times, the same all over the water. */
#ifndef EVORON_DAEMON_COMMON_INPUT_TIDES_TIDE_TABLE_H
#define EVORON_DAEMON_COMMON_INPUT_TIDES_TIDE_TABLE_H

#include "daemon/common/values/currents.h"
#include "daemon/common/values/reporter.h"
#include "lib/base/error.h"

enum { TIDE_TABLE_ROWS_MAX = 10000000 };

/*
 * `unit` is the m/s in one of the file's numbers, for a file that names no unit, or 0. The rows may
 * be out of order or repeated. Returns NULL on failure.
 */
struct currents *tide_table_read(const char *path, double unit, const struct reporter *reporter,
                                 struct error *error);

#endif
