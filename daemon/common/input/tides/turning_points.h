/* Tables that give only slack water and the greatest flood and ebb, as most of NOAA's stations do.
 */
#ifndef EVORON_DAEMON_COMMON_INPUT_TIDES_TURNING_POINTS_H
#define EVORON_DAEMON_COMMON_INPUT_TIDES_TURNING_POINTS_H

#include <stddef.h>

#include "daemon/common/input/tides/tide_rows.h"

/* Each row but the last becomes at most so many. The straight lines then keep to 0.2 % of the sine.
 */
enum { TURNING_POINTS_STEPS = 16 };

enum table_kind {
    TABLE_OF_SAMPLES,
    TABLE_OF_TURNING_POINTS,
    TABLE_OF_EITHER, /* its rows are all turning points, but may be so by chance */
};

/* The rows are in order. `is_tidal` says that the file speaks of slack water, flood or ebb. */
enum table_kind turning_points_judge(const struct tide_row *rows, size_t count, bool is_tidal);

/* Writes the rows with a sine between them, and gives how many that makes. */
size_t turning_points_join(const struct tide_row *rows, size_t count, struct tide_row *joined);

#endif
