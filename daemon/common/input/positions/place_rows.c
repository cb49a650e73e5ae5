#include "daemon/common/input/positions/place_rows.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "daemon/common/input/csv/time_cells.h"
#include "daemon/common/input/positions/place_text.h"
#include "daemon/common/values/words.h"

enum { JOINED_SIZE = 128 };

static const double NEAR_ZERO_DEGREES = 5;

static bool refuse_missing(const struct roles *roles, const struct cells *header,
                           struct error *error)
{
    for (size_t i = 0; i < cells_count(header) && i < ROLES_WIDTH_MAX; i++)
        if (heading_read(cells_at(header, i), COLUMN_EAST, "x").fit != HEADING_UNFIT)
            return error_set(error, ERROR_BAD_FILE,
                             "trades disagree on what x and y mean; say which with --columns "
                             "east=x,north=y (metres) or --columns lon=x,lat=y (degrees)");
    for (enum column_role role = COLUMN_LAT; role <= COLUMN_NORTH; role++) {
        enum column_role partner = (role - COLUMN_LAT) % 2 == 0 ? role + 1 : role - 1;
        if (roles_have(roles, role))
            return error_set(error, ERROR_BAD_FILE,
                             "the header has %s but no %s column; name it with --columns "
                             "%s=HEADING",
                             columns_role_name(role), columns_role_name(partner),
                             columns_role_name(partner));
    }
    return error_set(error, ERROR_BAD_FILE,
                     "no header with lat and lon, or east and north; add one such as id,lat,lon, "
                     "or name the columns with --columns id=A,lat=B,lon=C");
}

bool place_rows_check_header(struct roles *roles, const struct cells *header, struct error *error)
{
    role_set both = ROLE(LAT) | ROLE(LON) | ROLE(EAST) | ROLE(NORTH);
    if (!roles->group)
        return refuse_missing(roles, header, error);
    bool is_one_named = !(roles->hinted & roles->group) && (roles->hinted & both);
    return !roles_have_all(roles, both) || is_one_named ||
           error_set(error, ERROR_BAD_FILE,
                     "there are columns for both lat and lon, and east and north; choose with "
                     "--columns lat=HEADING or --columns east=HEADING");
}

static const struct csv_form UNTIMED_FORM = {PLACE_ROWS_FORM, .check = place_rows_check_header,
                                             .extras = ROLE(ID)};
static const struct csv_form TIMED_FORM = {PLACE_ROWS_FORM, .check = place_rows_check_header,
                                           .extras = ROLE(ID) | ROLE(TIME)};

/* The role of the first coordinate. The second has the next role, unless they share a cell. */
static enum column_role first_coordinate(const struct csv_file *file)
{
    return csv_file_has(file, COLUMN_LAT)    ? COLUMN_LAT
           : csv_file_has(file, COLUMN_EAST) ? COLUMN_EAST
                                             : COLUMN_PLACE;
}

static bool has_digits(const char *cell)
{
    return strpbrk(cell, "0123456789") != NULL;
}

/* "Fix time" and "dive time" look alike, and only the cells can tell a date from a duration. */
static bool is_dated_if_placed(const struct csv_file *file, void *context)
{
    (void)context;
    const char *place = csv_file_cell(file, first_coordinate(file));
    return !has_digits(place) || cells_is_missing(place) || time_cells_hold_date(file);
}

bool place_rows_open(struct place_rows *rows, const char *path, const struct columns *named,
                     bool wants_time, const struct reporter *reporter, struct error *error)
{
    *rows = (struct place_rows){0};
    const struct csv_form *form = wants_time ? &TIMED_FORM : &UNTIMED_FORM;
    if (!csv_file_open(&rows->file, path, form, named, reporter, error) ||
        !csv_file_vet_hint(&rows->file, COLUMN_TIME, is_dated_if_placed, NULL, error))
        return false;
    rows->timed = csv_file_has(&rows->file, COLUMN_TIME);
    csv_file_warn_of_remarks(&rows->file);
    return true;
}

void place_rows_close(struct place_rows *rows)
{
    csv_file_close(&rows->file);
}

static bool is_latitude(enum column_role role)
{
    return columns_plain_role(role) == COLUMN_LAT;
}

/* The letter that the heading or the next column gives to an angle, or 0. */
static char find_hemisphere(const struct csv_file *file, enum column_role role)
{
    const struct role_column *column = &file->header.roles.columns[role];
    const char *next = cells_at(&file->row, column->index + 1);
    if (next[0] && !next[1] && strchr(is_latitude(role) ? "NSns" : "EWew", *next) &&
        heading_is_hemisphere(cells_at(&file->header.cells, column->index + 1)))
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
    if (is_latitude(role) ? !place_parse_latitude(cell, degrees, error)
                          : !place_parse_longitude(cell, degrees, error))
        return false;

    double unit = csv_file_heading(file, role)->unit;
    if (unit == 0)
        return true;
    if (fabs(*degrees * unit) > (is_latitude(role) ? 90 : 360))
        return error_set(error, ERROR_BAD_FILE, "%s is too large to be in radians",
                         words_quote(cell).text);
    *degrees = remainder(*degrees * unit, 360);
    return true;
}

static bool read_length(struct csv_file *file, enum column_role role, double *metres,
                        struct error *error)
{
    const char *cell = csv_file_cell(file, role);
    double unit = csv_file_heading(file, role)->unit;
    if (!number_parse_cell(cell, &file->mark, metres, error))
        return false;
    *metres *= unit != 0 ? unit : 1;
    return isfinite(*metres) ||
           error_set(error, ERROR_TOO_LARGE, "%s is beyond the limit of 500 km",
                     words_quote(cell).text);
}

/* Numbers that no angle can be. Ships' transponders write the latitude 91. */
static bool is_fill_angle(const char *cell, enum column_role role)
{
    double value;
    return cells_is_fill_value(cell) ||
           (role == COLUMN_LAT &&
            number_parse_cell(cell, &(enum decimal_mark){0}, &value, &(struct error){0}) &&
            value == 91);
}

/* Whether a coordinate that could not be read stands for the want of a fix. */
static bool means_no_fix(const struct csv_file *file, enum column_role role)
{
    const char *cell = csv_file_cell(file, role);
    enum column_role first = first_coordinate(file);
    if (cells_is_missing(cell))
        return true;
    /* Words in any language, unless the other coordinate shows that they are a slip. */
    if (!has_digits(csv_file_cell(file, first)) && !has_digits(csv_file_cell(file, first + 1)))
        return true;
    if (role != COLUMN_PLACE)
        return first == COLUMN_LAT && is_fill_angle(cell, role);
    char leading[JOINED_SIZE];
    snprintf(leading, sizeof leading, "%.*s", (int)strcspn(cell, ",;/ "), cell);
    return cells_is_missing(leading) || is_fill_angle(leading, COLUMN_LAT);
}

bool place_rows_read_cell(struct csv_file *file, enum column_role role, struct place *place,
                          struct error *error)
{
    enum column_role plain = columns_plain_role(role);
    switch (plain) {
    case COLUMN_LAT:
    case COLUMN_LON:
        return read_angle(file, role, plain == COLUMN_LAT ? &place->lat : &place->lon, error);
    case COLUMN_EAST:
    case COLUMN_NORTH:
        return read_length(file, role, plain == COLUMN_EAST ? &place->east : &place->north, error);
    default:
        return place_text_parse(csv_file_cell(file, role), csv_file_heading(file, role)->order,
                                place, error);
    }
}

/* Leaves the kind at none for a timed row without a fix. */
static bool read_place(struct place_rows *rows, struct place *place, struct error *error)
{
    struct csv_file *file = &rows->file;
    enum column_role first = first_coordinate(file);
    for (enum column_role role = first; role <= first + 1 && csv_file_has(file, role); role++) {
        if (place_rows_read_cell(file, role, place, error))
            continue;
        place->kind = PLACE_NONE;
        if (rows->timed && means_no_fix(file, role))
            return true;
        if (!*csv_file_cell(file, role))
            error_format(error, ERROR_BAD_FILE, "the cell is empty; fill it in or remove the row");
        return csv_file_blame(file, role, error);
    }
    place->kind = first == COLUMN_EAST ? PLACE_PLANE : PLACE_GEOGRAPHIC;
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
        double unit = csv_file_heading(file, role)->unit, sum;
        enum decimal_mark mark = file->mark;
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
