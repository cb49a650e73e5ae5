#include "daemon/common/input/csv/time_cells.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "daemon/common/input/text/timestamp.h"
#include "daemon/common/values/words.h"

enum { JOINED_SIZE = 128 };

/* 1980-01-06. No fix is older, so a smaller number counts something else. */
static const double GPS_EPOCH = 315964800;

bool time_cells_are_missing(const struct csv_file *file)
{
    const struct role_column *column = &file->header.roles.columns[COLUMN_TIME];
    return cells_is_missing(csv_file_cell(file, COLUMN_TIME)) ||
           (column->has_rival && cells_is_missing(cells_at(&file->row, column->rival_index)));
}

/* A spreadsheet's date that lost its format: days since 1900, here from 1954 to 2119. */
static bool check_not_day_count(const struct csv_file *file, double seconds, struct error *error)
{
    const struct role_column *column = &file->header.roles.columns[COLUMN_TIME];
    const char *cell = csv_file_cell(file, COLUMN_TIME);
    if (seconds < 20000 || seconds > 80000 || column->heading.unit != 0 || strchr(cell, ':') ||
        !strcasestr(cells_at(&file->header.cells, column->index), "date"))
        return true;
    return error_set(error, ERROR_BAD_FILE,
                     "%s looks like a spreadsheet's count of days, not Unix seconds; format the "
                     "column as yyyy-mm-dd hh:mm:ss and save it again",
                     words_quote(cell).text);
}

/* Reads the file a second time, up to a date such as 24/04/2023. A pipe cannot be read twice. */
static enum date_order look_ahead_for_order(const struct csv_file *file)
{
    struct stat status;
    if (strcmp(file->path, "-") == 0 || stat(file->path, &status) != 0 || !S_ISREG(status.st_mode))
        return DATE_ORDER_UNKNOWN;

    struct csv_file ahead;
    struct error unused;
    enum date_order order = DATE_ORDER_UNKNOWN;
    bool is_open = csv_file_open(&ahead, file->path, file->form, file->named, NULL, &unused);
    while (is_open && order == DATE_ORDER_UNKNOWN && csv_file_next(&ahead, &unused) == READ_ITEM) {
        struct timestamp_style style = {0};
        if (timestamp_parse_styled(csv_file_cell(&ahead, COLUMN_TIME), &style, &(double){0},
                                   &unused))
            order = style.order;
    }
    csv_file_close(&ahead);
    return order;
}

static bool is_date_in(enum date_order order, const char *text)
{
    return timestamp_parse_styled(text, &(struct timestamp_style){.order = order}, &(double){0},
                                  &(struct error){0});
}

/* Of two candidates for the time, one must hold only a date and the other only a time of day. */
static bool is_rival_a_clock(const struct csv_file *file)
{
    const char *clock = cells_at(&file->row, file->header.roles.columns[COLUMN_TIME].rival_index);
    size_t hour_digits = strspn(clock, "0123456789");
    return !strchr(csv_file_cell(file, COLUMN_TIME), ':') &&
           (clock[hour_digits] == ':' || hour_digits == 6);
}

bool time_cells_hold_date(const struct csv_file *file)
{
    if (file->header.roles.columns[COLUMN_TIME].has_rival && !is_rival_a_clock(file))
        return false;
    const char *text = csv_file_cell(file, COLUMN_TIME);
    for (enum date_order order = DATE_DAY_FIRST; order <= DATE_MONTH_FIRST; order++) {
        struct timestamp_style style = {0, csv_file_heading(file, COLUMN_TIME)->unit, order};
        double seconds;
        if (timestamp_parse_styled(text, &style, &seconds, &(struct error){0}))
            return seconds >= GPS_EPOCH;
    }
    return false;
}

static bool parse(struct csv_file *file, const char *text, double *seconds, struct error *error)
{
    struct heading *heading = &file->header.roles.columns[COLUMN_TIME].heading;
    struct timestamp_style *style = &heading->times;
    style->unit = heading->unit;
    if (timestamp_parse_styled(text, style, seconds, error))
        return true;
    if (style->order != DATE_ORDER_UNKNOWN ||
        !(is_date_in(DATE_DAY_FIRST, text) || is_date_in(DATE_MONTH_FIRST, text)))
        return false;
    style->order = look_ahead_for_order(file);
    if (style->order != DATE_ORDER_UNKNOWN)
        return timestamp_parse_styled(text, style, seconds, error);
    return error_set(error, ERROR_BAD_FILE,
                     "%s is ambiguous: the day or the month could be first; add (dd/mm/yyyy) or "
                     "(mm/dd/yyyy) to the heading, or write dates as 2020-06-30",
                     words_quote(text).text);
}

/* Only if the time would be another in another zone. */
static void warn_of_unclear_zone(struct csv_file *file, const char *text, double seconds)
{
    const struct heading *heading = csv_file_heading(file, COLUMN_TIME);
    struct timestamp_style other = heading->times;
    other.zone += 3600;
    double shifted = seconds;
    timestamp_parse_styled(text, &other, &shifted, &(struct error){0});
    if (heading->is_zoned || shifted == seconds)
        return;
    reporter_warn(file->reporter,
                  "%s:%" PRIu64
                  ": this line speaks of a time zone, but leaves open how far the rows "
                  "are from UTC, so they are read as UTC; add one such as (UTC+2) to the heading "
                  "of the times",
                  file->path, file->unclear_zone_line);
    file->unclear_zone_line = 0;
}

bool time_cells_read(struct csv_file *file, double *seconds, struct error *error)
{
    const struct role_column *column = &file->header.roles.columns[COLUMN_TIME];
    const char *text = csv_file_cell(file, COLUMN_TIME);
    char joined[JOINED_SIZE];
    if (column->has_rival) {
        const char *clock = cells_at(&file->row, column->rival_index);
        if (!is_rival_a_clock(file)) {
            roles_refuse_rival(&file->header.roles, &file->header.cells, COLUMN_TIME, error);
            return csv_file_blame_line(file, file->header.line, error);
        }
        if (snprintf(joined, sizeof joined, "%s %s", text, clock) >= JOINED_SIZE)
            joined[0] = '\0';
        text = joined;
    }
    if (!parse(file, text, seconds, error) || !check_not_day_count(file, *seconds, error))
        return csv_file_blame(file, COLUMN_TIME, error);
    if (file->unclear_zone_line)
        warn_of_unclear_zone(file, text, *seconds);
    return true;
}
