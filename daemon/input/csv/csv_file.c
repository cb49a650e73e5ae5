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
enum { SEARCH_CELLS_MAX = 4 * LAYOUT_WIDTH_MAX };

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

bool table_blame_line(const struct csv_table *table, uint64_t line, struct error *error)
{
    if (error->code == ERROR_BAD_REQUEST)
        error->code = ERROR_BAD_FILE;
    return error_prefix(error, "%s:%" PRIu64 ": ", table->path, line);
}

bool table_blame(const struct csv_table *table, enum column_role role, struct error *error)
{
    size_t index = table->layout.columns[role].index;
    error_prepend(error, "column %zu (%s): ", index + 1, record_cell(&table->header, index));
    return table_blame_line(table, table->line, error);
}

static bool split_line(struct csv_table *table, const struct text_line *line, char separator,
                       struct error *error)
{
    table->line = line->number;
    record_begin(&table->row, separator);
    return record_feed(&table->row, line->text, line->length, error) ||
           table_blame_line(table, table->line, error);
}

static bool has_header(const struct csv_table *table)
{
    return table->layout.kind != PLACE_NONE;
}

/* A later header replaces an earlier one. Until there is one, the nearest miss serves the error. */
static bool is_better(const struct csv_table *table, const struct layout *layout, uint64_t line)
{
    bool nearer = table->header_line == 0 || layout->roles_found > table->layout.roles_found;
    if (layout->kind == PLACE_NONE)
        return nearer && !has_header(table);
    return nearer || !has_header(table) || line != table->header_line;
}

static bool try_as_header(struct csv_table *table, const struct text_line *line,
                          struct header_search *search, struct error *error)
{
    for (const char *separator = ",;\t|"; *separator; separator++) {
        if (*separator != ',' && !memchr(line->text, *separator, line->length))
            continue;
        if (!split_line(table, line, *separator, error))
            return false;
        search->cells += record_width(&table->row) + 1;
        struct layout layout = layout_guess(&table->row, search->named, search->wants_time);
        if (!table->row.complete)
            layout.kind = PLACE_NONE;
        if (!is_better(table, &layout, line->number))
            continue;
        struct csv_record spare = table->header;
        table->header = table->row;
        table->row = spare;
        table->layout = layout;
        table->separator = *separator;
        table->header_line = line->number;
        search->header_is_comment = is_comment(line->text);
    }
    return true;
}

/* A heading may be wrapped inside its quotes. A title's lone quote looks the same, so try both. */
static bool try_as_wrapped_header(struct csv_table *table, const struct text_line *line,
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
    return try_as_header(table, &joined, search, error);
}

static bool find_header(struct csv_table *table, struct header_search *search, struct error *error)
{
    struct text_line line;
    enum read_status status = READ_END;
    while (search->cells <= SEARCH_CELLS_MAX &&
           (status = text_next_line(table->text, &line, error)) == READ_ITEM) {
        if (is_blank(line.text))
            continue;
        bool found = has_header(table), comment = is_comment(line.text);
        bool comment_below_header = found && comment && !search->header_is_comment;
        if (!comment_below_header && !try_as_header(table, &line, search, error))
            return false;
        if (!has_header(table) && !try_as_wrapped_header(table, &line, search, error))
            return false;
        if (comment_below_header || (found && !comment && table->header_line != line.number)) {
            text_repeat_line(table->text);
            break;
        }
    }
    return status != READ_FAILED;
}

bool table_open(struct csv_table *table, const char *path, const struct columns *named,
                bool wants_time, const struct reporter *reporter, struct error *error)
{
    static const struct columns none;
    *table = (struct csv_table){.path = path, .named = named, .reporter = reporter};
    record_init(&table->header);
    record_init(&table->row);
    struct header_search search = {.named = named ? named : &none, .wants_time = wants_time};
    table->text = text_open(path, reporter, error);
    bool searched = table->text && find_header(table, &search, error);
    free(search.wrapped.items);
    if (!searched)
        return false;
    if (table->header_line == 0)
        return error_set(error, ERROR_BAD_FILE,
                         "%s: the file is empty; it needs a header such as id,lat,lon", path);
    return layout_settle(&table->layout, &table->header, search.named, wants_time, error) ||
           table_blame_line(table, table->header_line, error);
}

static bool finish_quoted_row(struct csv_table *table, struct error *error)
{
    while (!table->row.complete) {
        struct text_line line;
        enum read_status status = text_next_line(table->text, &line, error);
        if (status == READ_FAILED)
            return false;
        if (status == READ_END)
            error_format(error, ERROR_BAD_FILE, "a quote that opens here is not closed");
        if (status == READ_END || !record_feed(&table->row, line.text, line.length, error))
            return table_blame_line(table, table->line, error);
    }
    return true;
}

/* Files that were joined end to end repeat their header. */
static bool repeats_header(const struct csv_table *table)
{
    for (size_t i = 0; i < record_width(&table->header); i++)
        if (strcmp(record_cell(&table->row, i), record_cell(&table->header, i)) != 0)
            return false;
    return true;
}

static bool check_width(const struct csv_table *table, struct error *error)
{
    size_t width = record_width(&table->header);
    if (record_is_empty_from(&table->row, width))
        return true;
    error_format(error, ERROR_BAD_FILE,
                 "column %zu: the row has %zu cells and the header %zu; put quotes around a cell "
                 "that holds a separator%s",
                 width + 1, record_width(&table->row), width,
                 table->separator == ',' ? " or a decimal comma" : "");
    return table_blame_line(table, table->line, error);
}

/* "#3,54.5,10.2" may be a row that was switched off, or one whose id is #3. */
static bool may_be_row(const struct csv_table *table, const struct text_line *line)
{
    return record_width(&table->row) == record_width(&table->header) && line->text[1] != ' ' &&
           !repeats_header(table);
}

/* Such as "End of report". A row that was cut short is rarely more than one word. */
static bool is_remark(const struct csv_table *table)
{
    return record_width(&table->row) == 1 && strchr(record_cell(&table->row, 0), ' ');
}

enum read_status table_next(struct csv_table *table, struct error *error)
{
    struct text_line line;
    enum read_status status;
    while ((status = text_next_line(table->text, &line, error)) == READ_ITEM) {
        if (!split_line(table, &line, table->separator, error))
            return READ_FAILED;
        if (is_comment(line.text)) {
            if (may_be_row(table, &line))
                table_skip(&table->commented, line.number);
            continue;
        }
        if (!finish_quoted_row(table, error) || !check_width(table, error))
            return READ_FAILED;
        if (is_remark(table))
            table_skip(&table->remarks, table->line);
        else if (!record_is_empty_from(&table->row, 0) && !repeats_header(table))
            return READ_ITEM;
    }
    if (status == READ_END) {
        table_warn_skipped(table, &table->commented,
                           "commented out (put quotes around an id that starts with # or //)");
        table_warn_skipped(table, &table->remarks, "of words with no separator");
    }
    return status;
}

void table_close(struct csv_table *table)
{
    text_close(table->text);
    record_free(&table->header);
    record_free(&table->row);
}

const char *table_cell(const struct csv_table *table, enum column_role role)
{
    if (!layout_has(&table->layout, role))
        return "";
    return record_cell(&table->row, table->layout.columns[role].index);
}

bool table_is_no_value(const char *cell)
{
    return !isdigit((unsigned char)*cell) &&
           (!*cell || words_include("nan -nan nat na n/a #n/a null nil none - -- ?", cell));
}

void table_skip(struct skipped_rows *skipped, uint64_t line)
{
    if (skipped->count++ == 0 || line < skipped->first_line)
        skipped->first_line = line;
}

void table_warn_skipped(const struct csv_table *table, struct skipped_rows *skipped,
                        const char *why)
{
    if (skipped->count > 0)
        reporter_warn(table->reporter, "%s:%" PRIu64 ": skipped %" PRIu64 " %s %s%s", table->path,
                      skipped->first_line, skipped->count, skipped->count == 1 ? "row" : "rows",
                      why, skipped->count == 1 ? "" : "; this is the first");
    *skipped = (struct skipped_rows){0};
}
