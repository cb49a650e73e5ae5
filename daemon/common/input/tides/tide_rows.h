/* A tide table's rows as times and velocities, in whichever form it writes them. */
#ifndef EVORON_DAEMON_COMMON_INPUT_TIDES_TIDE_ROWS_H
#define EVORON_DAEMON_COMMON_INPUT_TIDES_TIDE_ROWS_H

#include <stdbool.h>
#include <stdint.h>

#include <evoron/field.h>

#include "daemon/common/input/csv/csv_file.h"

struct tide_row {
    double time; /* Unix seconds */
    struct evoron_velocity velocity;
    uint32_t line;
    bool says_slack;
};

struct tide_rows {
    struct csv_file file;
    double unit; /* for columns that name none; 0 if the user gave none either */
    struct skipped_rows gaps;
    bool is_tidal; /* it has a heading of flood and ebb, or a cell that says slack */
};

/* Close the rows whether or not this succeeds. */
bool tide_rows_open(struct tide_rows *rows, const char *path, double unit,
                    const struct reporter *reporter, struct error *error);

/* A row without a time or a current is counted and skipped. */
enum read_status tide_rows_next(struct tide_rows *rows, struct tide_row *row, struct error *error);

void tide_rows_close(struct tide_rows *rows);

#endif
