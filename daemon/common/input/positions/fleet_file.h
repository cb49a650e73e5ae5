/* A CSV file of positions, read as the fleet at one moment. */
#ifndef EVORON_DAEMON_COMMON_INPUT_POSITIONS_FLEET_FILE_H
#define EVORON_DAEMON_COMMON_INPUT_POSITIONS_FLEET_FILE_H

#include <stdbool.h>

#include "daemon/common/input/csv/columns.h"
#include "daemon/common/values/fleet.h"
#include "daemon/common/values/reporter.h"
#include "lib/base/error.h"

/*
 * Puts each vehicle at its last fix up to `at`, in Unix seconds, and leaves out those that have
 * none by then. With INFINITY the fleet's moment is that of the file's last fix. Without a time
 * column `at` plays no part. Memory grows with the vehicles, not the rows. The path "-" is standard
 * input, here and for tracks and targets. After a failure there is nothing to free.
 */
bool fleet_read(struct fleet *fleet, const char *path, const struct columns *columns, double at,
                const struct reporter *reporter, struct error *error);

#endif
