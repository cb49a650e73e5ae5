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
static void warn_of_remarks(const struct csv_table *table)
{
    for (enum column_role role = COLUMN_TIME; role < COLUMN_ROLES; role++) {
        const struct layout_column *column = &table->layout.columns[role];
        if (layout_has(&table->layout, role) && column->heading.remarked)
            reporter_warn(table->reporter,
                          "%s:%" PRIu64 ": column %zu (%s): no known unit or zone is in the "
                          "brackets, so it is read as %s",
                          table->path, table->header_line, column->index + 1,
                          record_cell(&table->header, column->index),
                          role == COLUMN_TIME  ? "UTC; if that is wrong, write one such as (UTC+2)"
                          : role < COLUMN_EAST ? "degrees"
                                               : "metres");
    }
}

bool rows_open(struct rows *rows, const char *path, const struct columns *named, bool wants_time,
               const struct reporter *reporter, struct error *error)
{
    *rows = (struct rows){0};
    struct csv_table *table = &rows->table;
    if (!table_open(table, path, named, wants_time, reporter, error))
        return false;
    rows->timed = layout_has(&table->layout, COLUMN_TIME);
    rows->mark = table->separator == ';' ? DECIMAL_LIKELY_COMMA : DECIMAL_UNKNOWN;
    warn_of_remarks(table);
    return true;
}

void rows_close(struct rows *rows)
{
    table_close(&rows->table);
}

/* The role of the first coordinate. The second has the next role. */
static enum column_role first_coordinate(const struct csv_table *table)
{
    return table->layout.kind == PLACE_GEOGRAPHIC ? COLUMN_LAT : COLUMN_EAST;
}

/* Oceanographers' exports put the units in a row of their own, with a dash where there is none. */
static bool take_units(struct csv_table *table)
{
    struct layout layout = table->layout;
    const char *id = table_cell(table, COLUMN_ID);
    bool dashed = layout_has(&layout, COLUMN_ID) && (!*id || strcmp(id, "-") == 0);
    for (enum column_role role = COLUMN_TIME; role < COLUMN_ROLES; role++) {
        const char *cell = table_cell(table, role);
        if (layout_has(&layout, role) && !(dashed && strcmp(cell, "-") == 0) &&
            !heading_read_unit(cell, role, &layout.columns[role].heading) && role != COLUMN_TIME)
            return false;
    }
    table->layout = layout;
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
static char find_hemisphere(const struct csv_table *table, enum column_role role)
{
    const struct layout_column *column = &table->layout.columns[role];
    const char *next = record_cell(&table->row, column->index + 1);
    if (next[0] && !next[1] && strchr(role == COLUMN_LAT ? "NSns" : "EWew", *next) &&
        heading_is_hemisphere(record_cell(&table->header, column->index + 1)))
        return *next;
    return column->heading.hemisphere;
}

static bool read_angle(const struct csv_table *table, enum column_role role, double *degrees,
                       struct error *error)
{
    const char *cell = table_cell(table, role);
    char hemisphere = find_hemisphere(table, role), joined[JOINED_SIZE];
    if (hemisphere && !strpbrk(cell, "NSEWnsw") &&
        snprintf(joined, sizeof joined, "%s %c", cell, hemisphere) < JOINED_SIZE)
        cell = joined;
    if (role == COLUMN_LAT ? !place_parse_latitude(cell, degrees, error)
                           : !place_parse_longitude(cell, degrees, error))
        return false;

    double unit = table->layout.columns[role].heading.unit;
    if (unit == 0)
        return true;
    if (fabs(*degrees * unit) > (role == COLUMN_LAT ? 90 : 360))
        return error_set(error, ERROR_BAD_FILE, "%s is too large to be in radians",
                         words_quote(cell).text);
    *degrees = remainder(*degrees * unit, 360);
    return true;
}

static bool read_length(struct rows *rows, enum column_role role, double *metres,
                        struct error *error)
{
    const char *cell = table_cell(&rows->table, role);
    double unit = rows->table.layout.columns[role].heading.unit;
    if (!number_parse_cell(cell, &rows->mark, metres, error))
        return false;
    *metres *= unit != 0 ? unit : 1;
    return isfinite(*metres) ||
           error_set(error, ERROR_TOO_LARGE, "%s is beyond the limit of 500 km",
                     words_quote(cell).text);
}

/* Leaves the kind at none for a timed row without a fix. */
static bool read_place(struct rows *rows, struct place *place, struct error *error)
{
    const struct csv_table *table = &rows->table;
    bool geographic = table->layout.kind == PLACE_GEOGRAPHIC;
    double *values[] = {geographic ? &place->lat : &place->east,
                        geographic ? &place->lon : &place->north};
    for (unsigned i = 0; i < 2; i++) {
        enum column_role role = first_coordinate(table) + i;
        const char *cell = table_cell(table, role);
        if (geographic ? read_angle(table, role, values[i], error)
                       : read_length(rows, role, values[i], error))
            continue;
        if (rows->timed && (table_is_no_value(cell) || (geographic && is_fill_value(cell, role))))
            return true;
        if (!*cell)
            error_format(error, ERROR_BAD_FILE, "the cell is empty; fill it in or remove the row");
        return table_blame(table, role, error);
    }
    place->kind = table->layout.kind;
    return true;
}

/* A spreadsheet's last row may add up the columns. A vehicle may also be called Total. */
static bool is_total(const struct rows *rows)
{
    const struct csv_table *table = &rows->table;
    if (rows->summed < 2 || !words_include("total totals sum", table_cell(table, COLUMN_ID)))
        return false;
    for (unsigned i = 0; i < 2; i++) {
        enum column_role role = first_coordinate(table) + i;
        double unit = table->layout.columns[role].heading.unit, sum;
        enum decimal_mark mark = rows->mark;
        if (!number_parse_cell(table_cell(table, role), &mark, &sum, &(struct error){0}) ||
            fabs(sum * (unit != 0 ? unit : 1) - rows->sums[i]) > 1e-3 * fabs(rows->sums[i]))
            return false;
    }
    return true;
}

static void add_to_sums(struct rows *rows, const struct place *place)
{
    rows->sums[0] += place->lat + place->east;
    rows->sums[1] += place->lon + place->north;
    rows->summed++;
}

static void note_zero(struct rows *rows, struct row *row)
{
    if (row->place.kind != PLACE_GEOGRAPHIC)
        return;
    double away = fmax(fabs(row->place.lat), fabs(row->place.lon));
    row->at_zero = away == 0;
    if (row->at_zero)
        table_skip(&rows->zeros, row->line);
    else if (away < NEAR_ZERO_DEGREES)
        rows->near_zero = true;
    else
        rows->far_from_zero = true;
}

bool rows_trust_zero(const struct rows *rows)
{
    return rows->near_zero || !rows->far_from_zero;
}

enum read_status rows_next(struct rows *rows, struct row *row, struct error *error)
{
    struct csv_table *table = &rows->table;
    enum read_status status;
    while ((status = table_next(table, error)) == READ_ITEM) {
        bool first = !rows->started;
        rows->started = true;
        if (first && take_units(table))
            continue;
        if (is_total(rows)) {
            table_warn_skipped(table, &(struct skipped_rows){1, table->line}, "of totals");
            continue;
        }
        *row = (struct row){.id = table_cell(table, COLUMN_ID), .line = table->line};
        if (!read_place(rows, &row->place, error))
            return READ_FAILED;
        add_to_sums(rows, &row->place);
        if (!rows->timed)
            return READ_ITEM;
        if (row->place.kind != PLACE_NONE && !times_are_missing(table)) {
            note_zero(rows, row);
            return times_read(table, &row->time, error) ? READ_ITEM : READ_FAILED;
        }
        table_skip(&rows->fixless, row->line);
    }
    if (status == READ_END) {
        table_warn_skipped(table, &rows->fixless, "without a fix");
        if (!rows_trust_zero(rows))
            table_warn_skipped(table, &rows->zeros, "without a fix, written as 0, 0");
    }
    return status;
}
