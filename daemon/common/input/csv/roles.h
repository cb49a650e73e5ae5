/* Which of a file's columns has each role, worked out from its header. */
#ifndef EVORON_DAEMON_COMMON_INPUT_CSV_ROLES_H
#define EVORON_DAEMON_COMMON_INPUT_CSV_ROLES_H

#include <stdbool.h>
#include <stddef.h>

#include "daemon/common/input/csv/cells.h"
#include "daemon/common/input/csv/columns.h"
#include "daemon/common/input/csv/heading.h"
#include "lib/base/error.h"

enum {
    ROLES_WIDTH_MAX = 16384, /* only this many columns, a spreadsheet's most, are searched */
    ROLES_GROUPS_MAX = 3,
};

struct role_column {
    struct heading heading; /* unfit if no column has the role */
    size_t index;
    bool has_rival; /* another column fits as well */
    size_t rival_index;
    struct heading rival;
};

struct roles {
    struct role_column columns[COLUMN_ROLES];
    role_set found, hinted; /* the second is a part of the first */
    role_set group;         /* the first of the form's that is whole; 0 if this is no header */
    bool can_be_named;
};

/* What one kind of file holds. */
struct csv_form {
    role_set groups[ROLES_GROUPS_MAX]; /* a header has every role of one of these */
    role_set extras;                   /* and perhaps some of these */
    role_set by_hint_only;             /* roles whose names are as likely to stand in a title */
    bool can_be_named;                 /* by --columns */
    const char *example;               /* of a header */
    /* Refuses a header, as it must one without a group. It may also choose another group. */
    bool (*check)(struct roles *roles, const struct cells *header, struct error *error);
};

/* Finds the best column for each role by its name, as if the cells were the header. */
struct roles roles_find(const struct cells *cells, const struct csv_form *form,
                        const struct columns *named);

/* Also gives each role that is left to the only column that hints at it, if there is one. */
struct roles roles_guess(const struct cells *cells, const struct csv_form *form,
                         const struct columns *named);

/*
 * Refuses a header that lacks or doubles a column, and forgets the groups that are not used. The
 * one rival that may remain is a time of day beside a date, and then the date is the column.
 */
bool roles_settle(struct roles *roles, const struct cells *header, const struct csv_form *form,
                  const struct columns *named, struct error *error);

bool roles_have(const struct roles *roles, enum column_role role);
bool roles_have_all(const struct roles *roles, role_set set);
bool roles_use_column(const struct roles *roles, size_t index);
void roles_forget(struct roles *roles, role_set set);

/* The error for a role that has a rival. */
bool roles_refuse_rival(const struct roles *roles, const struct cells *header,
                        enum column_role role, struct error *error);

#endif
