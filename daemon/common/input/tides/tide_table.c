#include "daemon/common/input/tides/tide_table.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "daemon/common/input/tides/tide_rows.h"
#include "daemon/common/input/tides/turning_points.h"
#include "lib/base/array.h"

struct tide_table {
    ARRAY(struct tide_row) rows;
};

static bool refuse_length(const char *path, struct error *error)
{
    return error_set(error, ERROR_TOO_LARGE,
                     "%s: there are more rows than the limit of 10,000,000; cut the table down to "
                     "the days in use",
                     path);
}

/*
 * Reading up to the limit takes seconds, and counting lines does not. A line that starts with a
 * digit is a row, unless it is a title or the rest of a quoted cell.
 */
static bool is_plainly_too_long(const struct csv_file *file)
{
    struct stat status;
    bool may_be = strcmp(file->path, "-") != 0 && stat(file->path, &status) == 0 &&
                  S_ISREG(status.st_mode) && status.st_size > TIDE_TABLE_ROWS_MAX;
    FILE *stream = may_be ? fopen(file->path, "re") : NULL;
    if (!stream)
        return false;
    uint64_t line = 1, rows = 0;
    for (int byte, last = 0; rows <= TIDE_TABLE_ROWS_MAX && (byte = getc_unlocked(stream)) != EOF;
         last = byte) {
        if (last == '\n')
            rows += ++line > file->header.line && byte >= '0' && byte <= '9';
    }
    fclose(stream);
    return rows > TIDE_TABLE_ROWS_MAX;
}

static bool gather(struct tide_rows *rows, struct tide_table *table, struct error *error)
{
    if (is_plainly_too_long(&rows->file))
        return refuse_length(rows->file.path, error);
    struct tide_row row;
    enum read_status status;
    while ((status = tide_rows_next(rows, &row, error)) == READ_ITEM) {
        if (table->rows.count == TIDE_TABLE_ROWS_MAX)
            return refuse_length(rows->file.path, error);
        if (!ARRAY_PUSH(&table->rows, row))
            return error_no_memory(error);
    }
    return status == READ_END &&
           (table->rows.count > 0 ||
            error_set(error, ERROR_BAD_FILE, "%s: no row holds a time and a current",
                      rows->file.path));
}

static int compare_rows(const void *left, const void *right)
{
    const struct tide_row *a = left, *b = right;
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    return (a->line > b->line) - (a->line < b->line);
}

/* Of rows with one time, the file's last is kept. */
static void put_in_order(struct tide_table *table, const struct csv_file *file)
{
    struct tide_row *rows = table->rows.items;
    size_t kept = 1;
    while (kept < table->rows.count && rows[kept - 1].time < rows[kept].time)
        kept++;
    if (kept == table->rows.count)
        return;

    qsort(rows, table->rows.count, sizeof *rows, compare_rows);
    struct skipped_rows overruled = {0};
    kept = 1;
    for (size_t i = 1; i < table->rows.count; i++) {
        const struct tide_row *last = &rows[kept - 1];
        if (rows[i].time != last->time)
            kept++;
        else if (rows[i].velocity.east != last->velocity.east ||
                 rows[i].velocity.north != last->velocity.north)
            skipped_rows_add(&overruled, last->line);
        rows[kept - 1] = rows[i];
    }
    table->rows.count = kept;
    csv_file_warn_skipped(file, &overruled,
                          "where a later row has another current at the same time (a table holds "
                          "one station and one depth)");
}

static bool join_turning_points(struct tide_table *table, const struct tide_rows *rows,
                                struct error *error)
{
    size_t count = table->rows.count;
    enum table_kind kind = turning_points_judge(table->rows.items, count, rows->is_tidal);
    if (kind == TABLE_OF_EITHER)
        reporter_warn(
            rows->file.reporter,
            "%s: its rows are joined by straight lines; if they are the slacks and maxima "
            "of a tide, give each slack a row that says slack",
            rows->file.path);
    if (kind != TABLE_OF_TURNING_POINTS)
        return true;
    if (count > TIDE_TABLE_ROWS_MAX / TURNING_POINTS_STEPS)
        return error_set(error, ERROR_TOO_LARGE,
                         "%s: there are more slacks and maxima than the limit of 625,000; cut the "
                         "table down to the days in use",
                         rows->file.path);
    struct tide_table joined = {0};
    if (!ARRAY_RESERVE(&joined.rows, count * TURNING_POINTS_STEPS))
        return error_no_memory(error);
    joined.rows.count = turning_points_join(table->rows.items, count, joined.rows.items);
    free(table->rows.items);
    *table = joined;
    return true;
}

static struct currents *create(const struct tide_table *table, struct error *error)
{
    const struct tide_row *rows = table->rows.items;
    double *times = malloc(table->rows.count * sizeof *times);
    struct evoron_velocity *velocities = malloc(table->rows.count * sizeof *velocities);
    if (!times || !velocities) {
        free(times);
        free(velocities);
        (void)error_no_memory(error);
        return NULL;
    }
    for (size_t i = 0; i < table->rows.count; i++) {
        times[i] = rows[i].time;
        velocities[i] = rows[i].velocity;
    }
    return currents_create_tide_table(times, velocities, table->rows.count, error);
}

struct currents *tide_table_read(const char *path, double unit, const struct reporter *reporter,
                                 struct error *error)
{
    struct tide_rows rows;
    struct tide_table table = {0};
    struct currents *currents = NULL;
    if (tide_rows_open(&rows, path, unit, reporter, error) && gather(&rows, &table, error)) {
        put_in_order(&table, &rows.file);
        if (join_turning_points(&table, &rows, error))
            currents = create(&table, error);
    }
    tide_rows_close(&rows);
    free(table.rows.items);
    return currents;
}
