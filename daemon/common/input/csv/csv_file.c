#include "daemon/common/input/csv/csv_file.h"

#include <inttypes.h>
#include <string.h>

#include "daemon/common/values/words.h"

#include "daemon/common/input/csv/vocabulary.h"

enum { LOOK_AHEAD_BYTES = 1 << 20 };

bool csv_file_blame_line(const struct csv_file *file, uint64_t line, struct error *error)
{
    if (error->code == ERROR_BAD_REQUEST)
        error->code = ERROR_BAD_FILE;
    return error_prefix(error, "%s:%" PRIu64 ": ", file->path, line);
}

bool csv_file_blame(const struct csv_file *file, enum column_role role, struct error *error)
{
    size_t index = file->header.roles.columns[role].index;
    error_prepend(error, "column %zu (%s): ", index + 1, cells_at(&file->header.cells, index));
    return csv_file_blame_line(file, file->line, error);
}

static bool split_line(struct csv_file *file, const struct text_line *line, struct error *error)
{
    file->line = line->number;
    cells_begin(&file->row, file->header.separator);
    return cells_feed(&file->row, line->text, line->length, error) ||
           csv_file_blame_line(file, file->line, error);
}

/* Words in brackets, such as "(local)" or "(miles)", may change what the numbers mean. */
void csv_file_warn_of_slips(const struct csv_file *file, enum column_role first,
                            enum column_role last, const char *other)
{
    const struct csv_header *header = &file->header;
    for (size_t i = 0; i < cells_count(&header->cells) && i < ROLES_WIDTH_MAX; i++) {
        if (roles_use_column(&header->roles, i))
            continue;
        struct suggestion suggestion = {.typed = cells_at(&header->cells, i)};
        for (enum column_role role = first; role <= last; role++)
            if (!csv_file_has(file, role))
                words_suggest(&suggestion, columns_role_name(role));
        if (other)
            words_suggest(&suggestion, other);
        if (words_suggested(&suggestion))
            reporter_warn(file->reporter,
                          "%s:%" PRIu64 ": column %zu (%s) is ignored; did you mean %s?",
                          file->path, header->line, i + 1, suggestion.typed, suggestion.nearest);
    }
}

void csv_file_warn_of_remarks(const struct csv_file *file)
{
    static const char *const readings[QUANTITY_PERIOD] = {
        [QUANTITY_DURATION] = "UTC; if that is wrong, write one such as (UTC+2)",
        [QUANTITY_ANGLE] = "degrees",
        [QUANTITY_BEARING] = "degrees from true north, toward which the water goes",
        [QUANTITY_LENGTH] = "metres",
    };
    for (enum column_role role = 0; role < COLUMN_ROLES; role++) {
        const struct role_column *column = &file->header.roles.columns[role];
        const char *reading = readings[vocabulary_of(role)->quantity];
        if (column->heading.remarked && reading)
            reporter_warn(file->reporter,
                          "%s:%" PRIu64 ": column %zu (%s): no known unit or zone is in the "
                          "brackets, so it is read as %s",
                          file->path, file->header.line, column->index + 1,
                          cells_at(&file->header.cells, column->index), reading);
    }
}

static bool check_header(struct csv_file *file, struct error *error)
{
    struct csv_header *header = &file->header;
    if (header->line == 0)
        return error_set(error, ERROR_BAD_FILE,
                         "%s: the file is empty; it needs a header such as %s", file->path,
                         file->form->example);
    return roles_settle(&header->roles, &header->cells, file->form, file->named, error) ||
           csv_file_blame_line(file, header->line, error);
}

/* As time_local does, or a column of zones, unless its first row has UTC. */
static bool header_leaves_zone_open(const struct csv_header *header, const struct stated_zone *zone)
{
    const struct role_column *time = &header->roles.columns[COLUMN_TIME];
    if (!roles_have(&header->roles, COLUMN_TIME) || time->heading.remarked)
        return false;
    return stated_zone_is_local(cells_at(&header->cells, time->index)) ||
           (zone->line > header->line && zone->offset != 0);
}

/* A zone in the heading counts before one above it, as one in a cell does before both. */
static void take_stated_zone(struct csv_file *file, const struct stated_zone *zone)
{
    struct heading *heading = &file->header.roles.columns[COLUMN_TIME].heading;
    uint64_t end = file->header.line;
    bool is_stated = zone->line > 0 && zone->line < end;
    uint64_t doubt = is_stated ? zone->rival_line : zone->unclear_line;
    file->unclear_zone_line = doubt < end ? doubt : 0;
    if (!is_stated && !file->unclear_zone_line && header_leaves_zone_open(&file->header, zone))
        file->unclear_zone_line = end;
    if (is_stated && !heading->is_zoned && !file->unclear_zone_line)
        heading->times.zone = zone->offset;
}

bool csv_file_open(struct csv_file *file, const char *path, const struct csv_form *form,
                   const struct columns *named, const struct reporter *reporter,
                   struct error *error)
{
    static const struct columns none;
    *file = (struct csv_file){path, form, named ? named : &none, .reporter = reporter};
    cells_init(&file->header.cells);
    cells_init(&file->row);
    file->text = text_open(path, reporter, error);
    struct stated_zone zone = {0};
    if (!file->text ||
        !header_search(&file->header, file->text, path, form, file->named, &zone, error) ||
        !check_header(file, error))
        return false;
    take_stated_zone(file, &zone);
    file->mark = file->header.separator == ';' ? DECIMAL_LIKELY_COMMA : DECIMAL_UNKNOWN;
    return true;
}

static bool finish_quoted_row(struct csv_file *file, struct error *error)
{
    while (!file->row.complete) {
        struct text_line line;
        enum read_status status = text_next_line(file->text, &line, error);
        if (status == READ_FAILED)
            return false;
        if (status == READ_END)
            error_format(error, ERROR_BAD_FILE, "a quote that opens here is not closed");
        if (status == READ_END || !cells_feed(&file->row, line.text, line.length, error))
            return csv_file_blame_line(file, file->line, error);
    }
    return true;
}

/* Files that were joined end to end repeat their header. */
static bool repeats_header(const struct csv_file *file)
{
    for (size_t i = 0; i < cells_count(&file->header.cells); i++)
        if (strcmp(cells_at(&file->row, i), cells_at(&file->header.cells, i)) != 0)
            return false;
    return true;
}

static bool check_width(const struct csv_file *file, struct error *error)
{
    size_t width = cells_count(&file->header.cells);
    if (cells_are_empty_from(&file->row, width))
        return true;
    error_format(error, ERROR_BAD_FILE,
                 "column %zu: the row has %zu cells and the header %zu; put quotes around a cell "
                 "that holds a separator%s",
                 width + 1, cells_count(&file->row), width,
                 file->header.separator == ',' ? " or a decimal comma" : "");
    return csv_file_blame_line(file, file->line, error);
}

/* "#3,54.5,10.2" may be a row that was switched off, or one whose id is #3. */
static bool may_be_row(const struct csv_file *file, const struct text_line *line)
{
    return cells_count(&file->row) == cells_count(&file->header.cells) && line->text[1] != ' ' &&
           !repeats_header(file);
}

/* Such as "End of report". A row that was cut short is rarely more than one word. */
static bool is_remark(const struct csv_file *file)
{
    return cells_count(&file->row) == 1 && strchr(cells_at(&file->row, 0), ' ');
}

/* Oceanographers' exports put the units in a row of their own, with a dash where there is none. */
static bool take_units(struct csv_file *file)
{
    struct roles roles = file->header.roles;
    const char *label =
        csv_file_cell(file, roles_have(&roles, COLUMN_ID) ? COLUMN_ID : COLUMN_TIME);
    bool dashed = (roles_have(&roles, COLUMN_ID) || roles.group & ROLE(TIME)) &&
                  (!*label || strcmp(label, "-") == 0);
    for (enum column_role role = COLUMN_TIME; role < COLUMN_ROLES; role++) {
        const char *cell = csv_file_cell(file, role);
        /* Elsewhere, an empty cell is more likely a fix that is missing. */
        bool has_no_unit = strcmp(cell, "-") == 0 || (!*cell && role >= COLUMN_VEHICLE_SPEED);
        if (roles_have(&roles, role) && !(dashed && has_no_unit) &&
            !heading_read_unit(cell, role, &roles.columns[role].heading) && role != COLUMN_TIME)
            return false;
    }
    file->header.roles = roles;
    return true;
}

static bool holds_values(struct csv_file *file)
{
    if (cells_are_empty_from(&file->row, 0) || repeats_header(file))
        return false;
    bool is_first = !file->has_started;
    file->has_started = true;
    return !(is_first && take_units(file));
}

enum read_status csv_file_next(struct csv_file *file, struct error *error)
{
    struct text_line line;
    enum read_status status;
    while ((status = text_next_line(file->text, &line, error)) == READ_ITEM) {
        if (!split_line(file, &line, error))
            return READ_FAILED;
        if (header_search_is_comment(line.text)) {
            if (may_be_row(file, &line))
                skipped_rows_add(&file->commented, line.number);
            continue;
        }
        if (!finish_quoted_row(file, error) || !check_width(file, error))
            return READ_FAILED;
        if (is_remark(file))
            skipped_rows_add(&file->remarks, file->line);
        else if (holds_values(file))
            return READ_ITEM;
    }
    if (status == READ_END) {
        csv_file_warn_skipped(file, &file->commented,
                              "commented out (put quotes around an id that starts with # or //)");
        csv_file_warn_skipped(file, &file->remarks, "of words with no separator");
    }
    return status;
}

bool csv_file_vet_hint(struct csv_file *file, enum column_role role,
                       bool (*test)(const struct csv_file *file, void *context), void *context,
                       struct error *error)
{
    if (!(file->header.roles.hinted & ROLE_BIT(role)))
        return true;
    struct csv_file ahead = *file;
    ahead.reporter = NULL;
    cells_init(&ahead.row);
    text_bookmark(file->text);
    enum read_status status = READ_END;
    bool all_pass = true;
    while (all_pass && text_bytes_past_bookmark(file->text) < LOOK_AHEAD_BYTES &&
           (status = csv_file_next(&ahead, error)) == READ_ITEM)
        all_pass = test(&ahead, context);
    cells_free(&ahead.row);
    if (status == READ_FAILED)
        return false;
    text_return_to_bookmark(file->text);
    if (!all_pass)
        roles_forget(&file->header.roles, ROLE_BIT(role));
    return true;
}

void csv_file_close(struct csv_file *file)
{
    text_close(file->text);
    cells_free(&file->header.cells);
    cells_free(&file->row);
}

const char *csv_file_cell(const struct csv_file *file, enum column_role role)
{
    if (!csv_file_has(file, role))
        return "";
    return cells_at(&file->row, file->header.roles.columns[role].index);
}

const struct heading *csv_file_heading(const struct csv_file *file, enum column_role role)
{
    return &file->header.roles.columns[role].heading;
}

bool csv_file_has(const struct csv_file *file, enum column_role role)
{
    return roles_have(&file->header.roles, role);
}

void skipped_rows_add(struct skipped_rows *skipped, uint64_t line)
{
    if (skipped->count++ == 0 || line < skipped->first_line)
        skipped->first_line = line;
}

void csv_file_warn_skipped(const struct csv_file *file, struct skipped_rows *skipped,
                           const char *why)
{
    if (skipped->count > 0)
        reporter_warn(file->reporter, "%s:%" PRIu64 ": skipped %" PRIu64 " %s %s%s", file->path,
                      skipped->first_line, skipped->count, skipped->count == 1 ? "row" : "rows",
                      why, skipped->count == 1 ? "" : "; this is the first");
    *skipped = (struct skipped_rows){0};
}
