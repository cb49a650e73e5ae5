#include "daemon/input/positions/place_rows.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "daemon/input/csv/time_cells.h"
#include "daemon/values/words.h"

enum { JOINED_SIZE = 128 };

static const double NEAR_ZERO_DEGREES = 5;

/* Words in brackets, such as "(local)" or "(miles)", may change what the numbers mean. */
static void warn_of_remarks(const struct csv_file *file)
{
    for (enum column_role role = COLUMN_TIME; role < COLUMN_ROLES; role++) {
        const struct role_column *column = &file->roles.columns[role];
        if (roles_have(&file->roles, role) && column->heading.remarked)
            reporter_warn(file->reporter,
                          "%s:%" PRIu64 ": column %zu (%s): no known unit or zone is in the "
                          "brackets, so it is read as %s",
                          file->path, file->header_line, column->index + 1,
                          cells_at(&file->header, column->index),
                          role == COLUMN_TIME  ? "UTC; if that is wrong, write one such as (UTC+2)"
                          : role < COLUMN_EAST ? "degrees"
                                               : "metres");
    }
}

bool place_rows_open(struct place_rows *rows, const char *path, const struct columns *named,
                     bool wants_time, const struct reporter *reporter, struct error *error)
{
    *rows = (struct place_rows){0};
    struct csv_file *file = &rows->file;
    if (!csv_file_open(file, path, named, wants_time, reporter, error))
        return false;
    rows->timed = roles_have(&file->roles, COLUMN_TIME);
    rows->mark = file->separator == ';' ? DECIMAL_LIKELY_COMMA : DECIMAL_UNKNOWN;
    warn_of_remarks(file);
    return true;
}

void place_rows_close(struct place_rows *rows)
{
    csv_file_close(&rows->file);
}

/* The role of the first coordinate. The second has the next role. */
static enum column_role first_coordinate(const struct csv_file *file)
{
    return file->roles.kind == PLACE_GEOGRAPHIC ? COLUMN_LAT : COLUMN_EAST;
}

/* Oceanographers' exports put the units in a row of their own, with a dash where there is none. */
static bool take_units(struct csv_file *file)
{
    struct roles roles = file->roles;
    const char *id = csv_file_cell(file, COLUMN_ID);
    bool dashed = roles_have(&roles, COLUMN_ID) && (!*id || strcmp(id, "-") == 0);
    for (enum column_role role = COLUMN_TIME; role < COLUMN_ROLES; role++) {
        const char *cell = csv_file_cell(file, role);
        if (roles_have(&roles, role) && !(dashed && strcmp(cell, "-") == 0) &&
            !heading_read_unit(cell, role, &roles.columns[role].heading) && role != COLUMN_TIME)
            return false;
    }
    file->roles = roles;
    return true;
}

/* Numbers that no angle can be, which AIS and loggers write for want of a fix. */
static bool is_fill_value(const char *cell, enum column_role role)
{
    double value;
    struct error unused;
    if (!number_parse_cell(cell, &(enum decimal_mark){0}, &value, &unused))
        return false;
    double whole = trunc(fabs(value));
    return whole == 999 || whole == 9999 || whole == 99999 || whole > 1e30 ||
           (role == COLUMN_LAT && value == 91);
}

/* The letter that the heading or the next column gives to an angle, or 0. */
static char find_hemisphere(const struct csv_file *file, enum column_role role)
{
    const struct role_column *column = &file->roles.columns[role];
    const char *next = cells_at(&file->row, column->index + 1);
    if (next[0] && !next[1] && strchr(role == COLUMN_LAT ? "NSns" : "EWew", *next) &&
        heading_is_hemisphere(cells_at(&file->header, column->index + 1)))
        return *next;
    return column->heading.hemisphere;
}

static bool read_angle(const struct csv_file *file, enum column_role role, double *degrees,
                       struct error *error)
{
    const char *cell = csv_file_cell(file, role);
    char hemisphere = find_hemisphere(file, role), joined[JOINED_SIZE];
    if (hemisphere && !strpbrk(cell, "NSEWnsw") &&
        snprintf(joined, sizeof joined, "%s %c", cell, hemisphere) < JOINED_SIZE)
        cell = joined;
    if (role == COLUMN_LAT ? !place_parse_latitude(cell, degrees, error)
                           : !place_parse_longitude(cell, degrees, error))
        return false;

    double unit = file->roles.columns[role].heading.unit;
    if (unit == 0)
        return true;
    if (fabs(*degrees * unit) > (role == COLUMN_LAT ? 90 : 360))
        return error_set(error, ERROR_BAD_FILE, "%s is too large to be in radians",
                         words_quote(cell).text);
    *degrees = remainder(*degrees * unit, 360);
    return true;
}

static bool read_length(struct place_rows *rows, enum column_role role, double *metres,
                        struct error *error)
{
    const char *cell = csv_file_cell(&rows->file, role);
    double unit = rows->file.roles.columns[role].heading.unit;
    if (!number_parse_cell(cell, &rows->mark, metres, error))
        return false;
    *metres *= unit != 0 ? unit : 1;
    return isfinite(*metres) ||
           error_set(error, ERROR_TOO_LARGE, "%s is beyond the limit of 500 km",
                     words_quote(cell).text);
}

/* Leaves the kind at none for a timed row without a fix. */
static bool read_place(struct place_rows *rows, struct place *place, struct error *error)
{
    const struct csv_file *file = &rows->file;
    bool geographic = file->roles.kind == PLACE_GEOGRAPHIC;
    double *values[] = {geographic ? &place->lat : &place->east,
                        geographic ? &place->lon : &place->north};
    for (unsigned i = 0; i < 2; i++) {
        enum column_role role = first_coordinate(file) + i;
        const char *cell = csv_file_cell(file, role);
        if (geographic ? read_angle(file, role, values[i], error)
                       : read_length(rows, role, values[i], error))
            continue;
        if (rows->timed && (cells_is_no_value(cell) || (geographic && is_fill_value(cell, role))))
            return true;
        if (!*cell)
            error_format(error, ERROR_BAD_FILE, "the cell is empty; fill it in or remove the row");
        return csv_file_blame(file, role, error);
    }
    place->kind = file->roles.kind;
    return true;
}

/* A spreadsheet's last row may add up the columns. A vehicle may also be called Total. */
static bool is_total(const struct place_rows *rows)
{
    const struct csv_file *file = &rows->file;
    if (rows->summed < 2 || !words_include("total totals sum", csv_file_cell(file, COLUMN_ID)))
        return false;
    for (unsigned i = 0; i < 2; i++) {
        enum column_role role = first_coordinate(file) + i;
        double unit = file->roles.columns[role].heading.unit, sum;
        enum decimal_mark mark = rows->mark;
        if (!number_parse_cell(csv_file_cell(file, role), &mark, &sum, &(struct error){0}) ||
            fabs(sum * (unit != 0 ? unit : 1) - rows->sums[i]) > 1e-3 * fabs(rows->sums[i]))
            return false;
    }
    return true;
}

static void add_to_sums(struct place_rows *rows, const struct place *place)
{
    rows->sums[0] += place->lat + place->east;
    rows->sums[1] += place->lon + place->north;
    rows->summed++;
}

static void note_zero(struct place_rows *rows, struct place_row *row)
{
    if (row->place.kind != PLACE_GEOGRAPHIC)
        return;
    double away = fmax(fabs(row->place.lat), fabs(row->place.lon));
    row->at_zero = away == 0;
    if (row->at_zero)
        skipped_rows_add(&rows->zeros, row->line);
    else if (away < NEAR_ZERO_DEGREES)
        rows->near_zero = true;
    else
        rows->far_from_zero = true;
}

bool place_rows_trust_zero(const struct place_rows *rows)
{
    return rows->near_zero || !rows->far_from_zero;
}

enum read_status place_rows_next(struct place_rows *rows, struct place_row *row,
                                 struct error *error)
{
    struct csv_file *file = &rows->file;
    enum read_status status;
    while ((status = csv_file_next(file, error)) == READ_ITEM) {
        bool first = !rows->started;
        rows->started = true;
        if (first && take_units(file))
            continue;
        if (is_total(rows)) {
            csv_file_warn_skipped(file, &(struct skipped_rows){1, file->line}, "of totals");
            continue;
        }
        *row = (struct place_row){.id = csv_file_cell(file, COLUMN_ID), .line = file->line};
        if (!read_place(rows, &row->place, error))
            return READ_FAILED;
        add_to_sums(rows, &row->place);
        if (!rows->timed)
            return READ_ITEM;
        if (row->place.kind != PLACE_NONE && !time_cells_are_missing(file)) {
            note_zero(rows, row);
            return time_cells_read(file, &row->time, error) ? READ_ITEM : READ_FAILED;
        }
        skipped_rows_add(&rows->fixless, row->line);
    }
    if (status == READ_END) {
        csv_file_warn_skipped(file, &rows->fixless, "without a fix");
        if (!place_rows_trust_zero(rows))
            csv_file_warn_skipped(file, &rows->zeros, "without a fix, written as 0, 0");
    }
    return status;
}
