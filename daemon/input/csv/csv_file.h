/* The rows of a CSV file, without the titles, comments and empty rows around them. */
#ifndef EVORON_DAEMON_INPUT_CSV_CSV_FILE_H
#define EVORON_DAEMON_INPUT_CSV_CSV_FILE_H

#include <stdbool.h>
#include <stdint.h>

#include "daemon/input/csv/cells.h"
#include "daemon/input/csv/columns.h"
#include "daemon/input/csv/roles.h"
#include "daemon/input/text/text.h"
#include "daemon/values/reporter.h"
#include "lib/base/error.h"

/* Rows that were passed over, to be warned of once. */
struct skipped_rows {
    uint64_t count, first_line;
};

struct csv_file {
    const char *path;
    const struct columns *named;
    const struct reporter *reporter;
    struct text *text;
    char separator;
    struct roles roles;
    struct cells header, row;
    uint64_t header_line;
    uint64_t line; /* where `row` starts */
    struct skipped_rows commented, remarks;
};

/* Finds the header, and with it the separator. Close the table whether or not this succeeds. */
bool csv_file_open(struct csv_file *file, const char *path, const struct columns *named,
                   bool wants_time, const struct reporter *reporter, struct error *error);

/* Puts the next row in `table->row`. */
enum read_status csv_file_next(struct csv_file *file, struct error *error);

void csv_file_close(struct csv_file *file);

/* The row's cell in that role, or "" if no column has it. */
const char *csv_file_cell(const struct csv_file *file, enum column_role role);

/* Whether a cell is empty, or holds a word for nothing such as NaN or n/a. */
bool cells_is_no_value(const char *cell);

/* Puts the file, the row's line and the role's column before an error. Returns false. */
bool csv_file_blame(const struct csv_file *file, enum column_role role, struct error *error);

/* Puts the file and a line before an error. Returns false. */
bool csv_file_blame_line(const struct csv_file *file, uint64_t line, struct error *error);

void skipped_rows_add(struct skipped_rows *skipped, uint64_t line);

/* Warns "skipped 3 rows WHY", if there were any, and starts the count again. */
void csv_file_warn_skipped(const struct csv_file *file, struct skipped_rows *skipped,
                           const char *why);

#endif
