/*
 * Nothing marks a header but its words, and nothing names the separator but that it makes a header
 * of some line. So each line at the top is tried with each separator. A title or a comment may
 * mention lat and lon too, so the header is the last such line before the first row.
 */
#include "daemon/input/csv/csv_file.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/values/words.h"

/* The search for a header gives up after this many cells, so a file without one fails quickly. */
enum { SEARCH_CELLS_MAX = 4 * ROLES_WIDTH_MAX };

struct header_search {
    const struct columns *named;
    bool wants_time;
    bool header_is_comment;
    size_t cells;
    struct list wrapped; /* char: the lines since a quote opened */
};

static bool is_comment(const char *line)
{
    line = words_skip_spaces(line);
    return *line == '#' || strncmp(line, "//", 2) == 0 || strncmp(line, "```", 3) == 0;
}

static bool is_blank(const char *line)
{
    return line[strspn(line, " \t,;|\"")] == '\0';
}

bool csv_file_blame_line(const struct csv_file *file, uint64_t line, struct error *error)
{
    if (error->code == ERROR_BAD_REQUEST)
        error->code = ERROR_BAD_FILE;
    return error_prefix(error, "%s:%" PRIu64 ": ", file->path, line);
}

bool csv_file_blame(const struct csv_file *file, enum column_role role, struct error *error)
{
    size_t index = file->roles.columns[role].index;
    error_prepend(error, "column %zu (%s): ", index + 1, cells_at(&file->header, index));
    return csv_file_blame_line(file, file->line, error);
}

static bool split_line(struct csv_file *file, const struct text_line *line, char separator,
                       struct error *error)
{
    file->line = line->number;
    cells_begin(&file->row, separator);
    return cells_feed(&file->row, line->text, line->length, error) ||
           csv_file_blame_line(file, file->line, error);
}

static bool has_header(const struct csv_file *file)
{
    return file->roles.kind != PLACE_NONE;
}

/* A later header replaces an earlier one. Until there is one, the nearest miss serves the error. */
static bool is_better(const struct csv_file *file, const struct roles *roles, uint64_t line)
{
    bool nearer = file->header_line == 0 || roles->roles_found > file->roles.roles_found;
    if (roles->kind == PLACE_NONE)
        return nearer && !has_header(file);
    return nearer || !has_header(file) || line != file->header_line;
}

static bool try_as_header(struct csv_file *file, const struct text_line *line,
                          struct header_search *search, struct error *error)
{
    for (const char *separator = ",;\t|"; *separator; separator++) {
        if (*separator != ',' && !memchr(line->text, *separator, line->length))
            continue;
        if (!split_line(file, line, *separator, error))
            return false;
        search->cells += cells_count(&file->row) + 1;
        struct roles roles = roles_guess(&file->row, search->named, search->wants_time);
        if (!file->row.complete)
            roles.kind = PLACE_NONE;
        if (!is_better(file, &roles, line->number))
            continue;
        struct cells spare = file->header;
        file->header = file->row;
        file->row = spare;
        file->roles = roles;
        file->separator = *separator;
        file->header_line = line->number;
        search->header_is_comment = is_comment(line->text);
    }
    return true;
}

/* A heading may be wrapped inside its quotes. A title's lone quote looks the same, so try both. */
static bool try_as_wrapped_header(struct csv_file *file, const struct text_line *line,
                                  struct header_search *search, struct error *error)
{
    struct list *wrapped = &search->wrapped;
    if (wrapped->count + line->length >= TEXT_LINE_MAX)
        return true;
    bool was_open = wrapped->count > 0, open = was_open;
    for (const char *at = line->text; *at; at++)
        open ^= *at == '"';
    if (!open && !was_open)
        return true;
    if (!list_append(wrapped, line->text, line->length + 1, 1, error))
        return false;
    if (open) {
        ((char *)wrapped->items)[wrapped->count - 1] = ' ';
        return true;
    }
    struct text_line joined = {wrapped->items, wrapped->count - 1, line->number};
    wrapped->count = 0;
    return try_as_header(file, &joined, search, error);
}

static bool find_header(struct csv_file *file, struct header_search *search, struct error *error)
{
    struct text_line line;
    enum read_status status = READ_END;
    while (search->cells <= SEARCH_CELLS_MAX &&
           (status = text_next_line(file->text, &line, error)) == READ_ITEM) {
        if (is_blank(line.text))
            continue;
        bool found = has_header(file), comment = is_comment(line.text);
        bool comment_below_header = found && comment && !search->header_is_comment;
        if (!comment_below_header && !try_as_header(file, &line, search, error))
            return false;
        if (!has_header(file) && !try_as_wrapped_header(file, &line, search, error))
            return false;
        if (comment_below_header || (found && !comment && file->header_line != line.number)) {
            text_repeat_line(file->text);
            break;
        }
    }
    return status != READ_FAILED;
}

bool csv_file_open(struct csv_file *file, const char *path, const struct columns *named,
                   bool wants_time, const struct reporter *reporter, struct error *error)
{
    static const struct columns none;
    *file = (struct csv_file){.path = path, .named = named, .reporter = reporter};
    cells_init(&file->header);
    cells_init(&file->row);
    struct header_search search = {.named = named ? named : &none, .wants_time = wants_time};
    file->text = text_open(path, reporter, error);
    bool searched = file->text && find_header(file, &search, error);
    free(search.wrapped.items);
    if (!searched)
        return false;
    if (file->header_line == 0)
        return error_set(error, ERROR_BAD_FILE,
                         "%s: the file is empty; it needs a header such as id,lat,lon", path);
    return roles_settle(&file->roles, &file->header, search.named, wants_time, error) ||
           csv_file_blame_line(file, file->header_line, error);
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
    for (size_t i = 0; i < cells_count(&file->header); i++)
        if (strcmp(cells_at(&file->row, i), cells_at(&file->header, i)) != 0)
            return false;
    return true;
}

static bool check_width(const struct csv_file *file, struct error *error)
{
    size_t width = cells_count(&file->header);
    if (cells_are_empty_from(&file->row, width))
        return true;
    error_format(error, ERROR_BAD_FILE,
                 "column %zu: the row has %zu cells and the header %zu; put quotes around a cell "
                 "that holds a separator%s",
                 width + 1, cells_count(&file->row), width,
                 file->separator == ',' ? " or a decimal comma" : "");
    return csv_file_blame_line(file, file->line, error);
}

/* "#3,54.5,10.2" may be a row that was switched off, or one whose id is #3. */
static bool may_be_row(const struct csv_file *file, const struct text_line *line)
{
    return cells_count(&file->row) == cells_count(&file->header) && line->text[1] != ' ' &&
           !repeats_header(file);
}

/* Such as "End of report". A row that was cut short is rarely more than one word. */
static bool is_remark(const struct csv_file *file)
{
    return cells_count(&file->row) == 1 && strchr(cells_at(&file->row, 0), ' ');
}

enum read_status csv_file_next(struct csv_file *file, struct error *error)
{
    struct text_line line;
    enum read_status status;
    while ((status = text_next_line(file->text, &line, error)) == READ_ITEM) {
        if (!split_line(file, &line, file->separator, error))
            return READ_FAILED;
        if (is_comment(line.text)) {
            if (may_be_row(file, &line))
                skipped_rows_add(&file->commented, line.number);
            continue;
        }
        if (!finish_quoted_row(file, error) || !check_width(file, error))
            return READ_FAILED;
        if (is_remark(file))
            skipped_rows_add(&file->remarks, file->line);
        else if (!cells_are_empty_from(&file->row, 0) && !repeats_header(file))
            return READ_ITEM;
    }
    if (status == READ_END) {
        csv_file_warn_skipped(file, &file->commented,
                              "commented out (put quotes around an id that starts with # or //)");
        csv_file_warn_skipped(file, &file->remarks, "of words with no separator");
    }
    return status;
}

void csv_file_close(struct csv_file *file)
{
    text_close(file->text);
    cells_free(&file->header);
    cells_free(&file->row);
}

const char *csv_file_cell(const struct csv_file *file, enum column_role role)
{
    if (!roles_have(&file->roles, role))
        return "";
    return cells_at(&file->row, file->roles.columns[role].index);
}

bool cells_is_no_value(const char *cell)
{
    return !isdigit((unsigned char)*cell) &&
           (!*cell || words_include("nan -nan nat na n/a #n/a null nil none - -- ?", cell));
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
