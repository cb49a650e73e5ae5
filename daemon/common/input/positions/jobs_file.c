#include "daemon/common/input/positions/jobs_file.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "daemon/common/input/csv/time_cells.h"
#include "daemon/common/input/positions/place_rows.h"
#include "daemon/common/values/duration.h"

#define DEADLINE "deadline"

static bool is_of_vehicle(const struct cells *header, size_t index)
{
    return strcasestr(cells_at(header, index), "vehicle");
}

/* A `date` is no deadline, and a `vehicle` is no job's id, although they are so in a fleet file. */
static bool check_header(struct roles *roles, const struct cells *header, struct error *error)
{
    const struct role_column *time = &roles->columns[COLUMN_TIME];
    struct role_column *id = &roles->columns[COLUMN_ID];
    if (time->heading.fit != HEADING_CERTAIN &&
        !strcasestr(cells_at(header, time->index), DEADLINE))
        roles_forget(roles, ROLE(TIME));
    if (id->has_rival && is_of_vehicle(header, id->rival_index))
        id->has_rival = false;
    else if (id->has_rival && is_of_vehicle(header, id->index))
        *id = (struct role_column){.heading = id->rival, .index = id->rival_index};
    if (id->heading.fit != HEADING_CERTAIN && is_of_vehicle(header, id->index))
        roles_forget(roles, ROLE(ID));
    for (size_t i = 0; i < cells_count(header) && i < ROLES_WIDTH_MAX; i++)
        if (id->heading.fit != HEADING_CERTAIN &&
            words_include("job station site", cells_at(header, i))) {
            *id = (struct role_column){.heading = {.fit = HEADING_CERTAIN}, .index = i};
            roles->found |= ROLE(ID);
        }
    for (enum column_role role = COLUMN_WITHIN; role <= COLUMN_DURATION; role++)
        if (roles->columns[role].heading.remarked)
            return error_set(error, ERROR_BAD_FILE,
                             "column %zu (%s): no known unit is in the brackets; use s, min or h",
                             roles->columns[role].index + 1,
                             cells_at(header, roles->columns[role].index));
    return place_rows_check_header(roles, header, error);
}

static const struct csv_form JOBS_FORM = {
    PLACE_ROWS_FORM,
    .extras = ROLE(ID) | ROLE(TIME) | ROLE(WITHIN) | ROLE(DURATION) | ROLE(NEEDS) | ROLE(ONLY) |
              ROLE(NOTE),
    .check = check_header,
};

static bool read_duration(struct csv_file *file, enum column_role role, double least,
                          double *seconds, struct error *error)
{
    const char *cell = csv_file_cell(file, role);
    if (!*cell || (cells_is_missing(cell) && !strpbrk(cell, "0123456789")))
        return true;
    double number, unit = csv_file_heading(file, role)->unit;
    char plain[32];
    if (number_parse_cell(cell, &file->mark, &number, error)) {
        snprintf(plain, sizeof plain, "%.15g", number * (unit != 0 ? unit : 1));
        cell = plain;
    } else if (cell[strspn(cell, "0123456789.,+-")] == '\0') {
        return csv_file_blame(file, role, error); /* Its decimal mark is in doubt. */
    }
    return duration_parse(cell, least, JOB_SECONDS_MAX, seconds, error) ||
           csv_file_blame(file, role, error);
}

static bool read_deadline(struct csv_file *file, double now, struct job *job, struct error *error)
{
    double date;
    if (time_cells_are_missing(file))
        return true;
    if (!time_cells_read(file, &date, error))
        return false;
    const struct quoted cell = words_quote(csv_file_cell(file, COLUMN_TIME));
    if (isfinite(job->within))
        error_format(error, ERROR_BAD_FILE, "the row has a within too; keep one of the two");
    else if (fabs(date - now) > JOB_SECONDS_MAX)
        error_format(error, ERROR_BAD_FILE,
                     "%s is no date within a year of now; a duration goes under the heading within",
                     cell.text);
    else {
        job->within = date - now;
        return true;
    }
    return csv_file_blame(file, COLUMN_TIME, error);
}

/* Without the apostrophe that keeps a spreadsheet from running it, as `jobs --csv` writes one. */
static const char *text_in(const struct csv_file *file, enum column_role role)
{
    const char *cell = csv_file_cell(file, role);
    return cell + (*cell == '\'' && words_start_a_formula(cell + 1));
}

static bool read_texts(const struct csv_file *file, struct job *job, struct error *error)
{
    const char *id = text_in(file, COLUMN_ID);
    if (*id && !job_take_id(job->id, id, error))
        return csv_file_blame(file, COLUMN_ID, error);
    if (cells_has_words(csv_file_cell(file, COLUMN_NEEDS)) &&
        !abilities_parse(&job->needs, text_in(file, COLUMN_NEEDS), error))
        return csv_file_blame(file, COLUMN_NEEDS, error);
    if (cells_has_words(csv_file_cell(file, COLUMN_ONLY)) &&
        !job_take_id(job->only, text_in(file, COLUMN_ONLY), error))
        return csv_file_blame(file, COLUMN_ONLY, error);
    return job_take_text(job->note, text_in(file, COLUMN_NOTE), error) ||
           csv_file_blame(file, COLUMN_NOTE, error);
}

/* A row that only repeats an earlier one is left out. */
static bool add_row(struct jobs_file *jobs, const struct csv_file *file, const struct job_row *row,
                    struct error *error)
{
    for (size_t i = 0; row->job.id[0] && i < jobs->rows.count; i++) {
        const struct job_row *earlier = &jobs->rows.items[i];
        if (strcmp(earlier->job.id, row->job.id) != 0)
            continue;
        if (job_equal(&earlier->job, &row->job) && place_equal(&earlier->place, &row->place))
            return true;
        error_format(error, ERROR_BAD_FILE,
                     "another job has the id %s, on line %" PRIu64 "; give each its own",
                     words_quote(row->job.id).text, earlier->line);
        return csv_file_blame_line(file, row->line, error);
    }
    if (jobs->rows.count < JOBS_UNFINISHED_MAX)
        return ARRAY_PUSH(&jobs->rows, *row) || error_no_memory(error);
    error_format(error, ERROR_TOO_LARGE, "there are more jobs than the limit of 2,000");
    return csv_file_blame_line(file, row->line, error);
}

static bool read_rows(struct jobs_file *jobs, struct place_rows *rows, double now,
                      struct error *error)
{
    struct csv_file *file = &rows->file;
    csv_file_warn_of_remarks(file);
    csv_file_warn_of_slips(file, COLUMN_WITHIN, COLUMN_NOTE,
                           csv_file_has(file, COLUMN_TIME) ? NULL : DEADLINE);
    struct place_row placed;
    enum read_status status;
    while ((status = place_rows_next(rows, &placed, error)) == READ_ITEM) {
        struct job_row row = {{.within = INFINITY}, placed.place, placed.line};
        if (!read_texts(file, &row.job, error) ||
            !read_duration(file, COLUMN_WITHIN, -JOB_SECONDS_MAX, &row.job.within, error) ||
            !read_duration(file, COLUMN_DURATION, 0, &row.job.duration, error) ||
            !read_deadline(file, now, &row.job, error) || !add_row(jobs, file, &row, error))
            return false;
    }
    return status == READ_END &&
           (jobs->rows.count > 0 ||
            error_set(error, ERROR_BAD_FILE, "%s: no job is below the header", file->path));
}

bool jobs_file_read(struct jobs_file *jobs, const char *path, const struct columns *named,
                    double now, const struct reporter *reporter, struct error *error)
{
    *jobs = (struct jobs_file){0};
    /* The deadlines are read as the file's times, under a name that may be absent. */
    bool found[COLUMN_ROLES] = {false};
    struct columns columns = named ? *named : (struct columns){0};
    columns.found = found;
    if (!columns.names[COLUMN_TIME][0] || (named && named->found))
        snprintf(columns.names[COLUMN_TIME], COLUMN_NAME_SIZE, DEADLINE);

    struct place_rows rows = {0};
    bool is_read = csv_file_open(&rows.file, path, &JOBS_FORM, &columns, reporter, error);
    for (enum column_role role = 0; is_read && named && role < COLUMN_ROLES; role++)
        if (named->names[role][0] && !found[role] && !(named->found && named->found[role]))
            is_read =
                columns_refuse_absent(named, role, error) || error_prefix(error, "%s: ", path);
    is_read = is_read && read_rows(jobs, &rows, now, error);
    place_rows_close(&rows);
    return is_read;
}
