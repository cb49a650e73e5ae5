/* A CSV file's rows as ids, times and places: what fleets, tracks and targets have in common. */
#ifndef EVORON_DAEMON_COMMON_INPUT_POSITIONS_PLACE_ROWS_H
#define EVORON_DAEMON_COMMON_INPUT_POSITIONS_PLACE_ROWS_H

#include <stdbool.h>
#include <stdint.h>

#include "daemon/common/input/csv/csv_file.h"
#include "daemon/common/values/place.h"

#define PLACE_ROWS_WHY_OVERRULED \
    "where a later row has the vehicle at another place at the same time"

/* The start of a form for such rows. Its check must end with place_rows_check_header(). */
#define PLACE_ROWS_FORM                                                       \
    .groups = {ROLE(LAT) | ROLE(LON), ROLE(EAST) | ROLE(NORTH), ROLE(PLACE)}, \
    .by_hint_only = ROLE(PLACE), .can_be_named = true, .example = "id,lat,lon"

bool place_rows_check_header(struct roles *roles, const struct cells *header, struct error *error);

struct place_row {
    const char *id; /* unchecked, perhaps empty; it lasts until the next row */
    double time;    /* 0 without a time column */
    struct place place;
    uint64_t line;
    /* Timed, and at 0°, 0°, as a receiver is before its first fix. See place_rows_trust_zero. */
    bool at_zero;
};

struct place_rows {
    struct csv_file file;
    bool timed;
    uint64_t summed;
    double sums[2]; /* of each coordinate, to know a row of totals */
    struct skipped_rows fixless, zeros;
    bool near_zero, far_from_zero; /* where the other fixes have been */
};

/* Close the rows whether or not this succeeds. */
bool place_rows_open(struct place_rows *rows, const char *path, const struct columns *named,
                     bool wants_time, const struct reporter *reporter, struct error *error);

/* A row without a fix is counted and skipped if the file is timed, and an error if not. */
enum read_status place_rows_next(struct place_rows *rows, struct place_row *row,
                                 struct error *error);

/* For any CSV file: reads the row's cell in a role into its part of the place. */
bool place_rows_read_cell(struct csv_file *file, enum column_role role, struct place *place,
                          struct error *error);

/* Once all are read: whether the fleet may really have been at 0°, 0°. */
bool place_rows_trust_zero(const struct place_rows *rows);

void place_rows_close(struct place_rows *rows);

#endif
