/* The roles of a table's columns, worked out from its header. */
#ifndef EVORON_DAEMON_INPUT_CSV_ROLES_H
#define EVORON_DAEMON_INPUT_CSV_ROLES_H

#include <stdbool.h>
#include <stddef.h>

#include "daemon/input/csv/cells.h"
#include "daemon/input/csv/columns.h"
#include "daemon/input/csv/heading.h"
#include "daemon/values/place.h"
#include "lib/base/error.h"

/* Only this many columns, a spreadsheet's most, are searched for roles. */
enum { ROLES_WIDTH_MAX = 16384 };

struct role_column {
    struct heading heading; /* unfit if no column has the role */
    size_t index;
    bool has_rival; /* another column fits as well */
    size_t rival_index;
    struct heading rival;
};

struct roles {
    struct role_column columns[COLUMN_ROLES];
    enum place_kind kind; /* none if this cannot be a header */
    size_t roles_found;
};

/* Finds the best column for each role, as if `record` were the header. */
struct roles roles_guess(const struct cells *cells, const struct columns *named, bool wants_time);

/*
 * Refuses a roles that lacks or doubles a column. The one rival that may remain is a time of day
 * beside a date, and then the date is the column and the time its rival.
 */
bool roles_settle(struct roles *roles, const struct cells *header, const struct columns *named,
                  bool wants_time, struct error *error);

bool roles_have(const struct roles *roles, enum column_role role);

/* The error for a role that has a rival. */
bool roles_refuse_rival(const struct roles *roles, const struct cells *header,
                        enum column_role role, struct error *error);

#endif
