/* The rows of a CSV file, without the titles, comments and empty rows around them. */
#ifndef EVORON_DAEMON_COMMON_INPUT_CSV_CSV_FILE_H
#define EVORON_DAEMON_COMMON_INPUT_CSV_CSV_FILE_H

#include <stdbool.h>
#include <stdint.h>

#include "daemon/common/input/csv/cells.h"
#include "daemon/common/input/csv/columns.h"
#include "daemon/common/input/csv/header_search.h"
#include "daemon/common/input/csv/roles.h"
#include "daemon/common/input/text/text.h"
#include "daemon/common/values/number.h"
#include "daemon/common/values/reporter.h"
#include "lib/base/error.h"

/* Rows that were passed over, to be warned of once. */
struct skipped_rows {
    uint64_t count, first_line;
};

struct csv_file {
    const char *path;
    const struct csv_form *form;
    const struct columns *named;
    const struct reporter *reporter;
    struct text *text;
    struct csv_header header;
    struct cells row;
    uint64_t line; /* where `row` starts */
    bool has_started;
    uint64_t unclear_zone_line; /* above the header, until it has been warned of; or 0 */
    enum decimal_mark mark;     /* for number_parse_cell() */
    struct skipped_rows commented, remarks;
};

/* Reads up to the header. Close the file whether or not this succeeds. */
bool csv_file_open(struct csv_file *file, const char *path, const struct csv_form *form,
                   const struct columns *named, const struct reporter *reporter,
                   struct error *error);

/* Warns of headings whose brackets hold neither a unit nor a zone. */
void csv_file_warn_of_remarks(const struct csv_file *file);

/*
 * Other columns are ignored, but a misspelt battery must not lift its limit unseen. This warns of a
 * heading that is nearly the name of an absent role in that range, or nearly `other`, if not NULL.
 */
void csv_file_warn_of_slips(const struct csv_file *file, enum column_role first,
                            enum column_role last, const char *other);

/* Puts the next row in `file->row`. A row of units is applied to the headings, and not given. */
enum read_status csv_file_next(struct csv_file *file, struct error *error);

/*
 * If a column has the role by a hint, it keeps it only if each row of the next mebibyte passes the
 * test. Those rows are left to be read.
 */
bool csv_file_vet_hint(struct csv_file *file, enum column_role role,
                       bool (*test)(const struct csv_file *file, void *context), void *context,
                       struct error *error);

void csv_file_close(struct csv_file *file);

bool csv_file_has(const struct csv_file *file, enum column_role role);
const struct heading *csv_file_heading(const struct csv_file *file, enum column_role role);

/* The row's cell in that role, or "" if no column has it. */
const char *csv_file_cell(const struct csv_file *file, enum column_role role);

/* Puts the file, the row's line and the role's column before an error. Returns false. */
bool csv_file_blame(const struct csv_file *file, enum column_role role, struct error *error);

/* Puts the file and a line before an error. Returns false. */
bool csv_file_blame_line(const struct csv_file *file, uint64_t line, struct error *error);

void skipped_rows_add(struct skipped_rows *skipped, uint64_t line);

/* Warns "skipped 3 rows WHY", if there were any, and starts the count again. */
void csv_file_warn_skipped(const struct csv_file *file, struct skipped_rows *skipped,
                           const char *why);

#endif
