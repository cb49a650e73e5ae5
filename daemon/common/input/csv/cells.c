#include "daemon/common/input/csv/cells.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/common/input/text/text.h"
#include "daemon/common/values/number.h"
#include "daemon/common/values/words.h"

static int is_space(unsigned char byte)
{
    return byte == ' ';
}

void cells_init(struct cells *cells)
{
    *cells = (struct cells){0};
    csv_init(&cells->parser, 0);
    csv_set_space_func(&cells->parser, is_space);
    csv_set_blk_size(&cells->parser, 1 << 16);
}

void cells_free(struct cells *cells)
{
    csv_free(&cells->parser);
    free(cells->bytes.items);
    free(cells->starts.items);
}

void cells_begin(struct cells *cells, char separator)
{
    csv_fini(&cells->parser, NULL, NULL, NULL);
    csv_set_opts(&cells->parser, CSV_APPEND_NULL | CSV_REPALL_NL);
    csv_set_delim(&cells->parser, (unsigned char)separator);
    cells->bytes.count = cells->starts.count = cells->length = 0;
    cells->complete = false;
}

static void on_cell(void *cell, size_t length, void *context)
{
    struct cells *cells = context;
    size_t start = cells->bytes.count + (size_t)(words_trim(cell) - (char *)cell);
    if (!ARRAY_APPEND(&cells->bytes, cell, length + 1) || !ARRAY_PUSH(&cells->starts, start))
        cells->out_of_memory = true;
}

static void on_end(int terminator, void *context)
{
    (void)terminator;
    ((struct cells *)context)->complete = true;
}

bool cells_feed(struct cells *cells, const char *line, size_t length, struct error *error)
{
    /*
     * One line may use quotes loosely, as in 74°03'00"W. Past its end a stray quote would swallow
     * rows unseen, so from there on the rules hold strictly.
     */
    if (cells->length > 0)
        csv_set_opts(&cells->parser, CSV_APPEND_NULL | CSV_REPALL_NL | CSV_STRICT);
    if (cells->length + length > TEXT_LINE_MAX)
        return error_set(error, ERROR_TOO_LARGE,
                         "a quote that opens here is not closed within the limit of 1 MiB");
    cells->length += length + 1;

    bool parsed = csv_parse(&cells->parser, line, length, on_cell, on_end, cells) == length &&
                  csv_parse(&cells->parser, "\n", 1, on_cell, on_end, cells) == 1;
    if (!parsed && csv_error(&cells->parser) == CSV_EPARSE)
        return error_set(error, ERROR_BAD_FILE, "a quote that opens here is not closed");
    return (parsed && !cells->out_of_memory) || error_no_memory(error);
}

size_t cells_count(const struct cells *cells)
{
    return cells->starts.count;
}

const char *cells_at(const struct cells *cells, size_t index)
{
    if (index >= cells->starts.count)
        return "";
    return cells->bytes.items + cells->starts.items[index];
}

bool cells_are_empty_from(const struct cells *cells, size_t index)
{
    for (; index < cells->starts.count; index++)
        if (*cells_at(cells, index))
            return false;
    return true;
}

bool cells_is_missing(const char *cell)
{
    if (isdigit((unsigned char)*cell))
        return false;
    char first[16];
    snprintf(first, sizeof first, "%.*s", (int)strcspn(cell, " _-"), cell);
    return !cell[strspn(cell, "-?*")] ||
           words_include("nan -nan nat na n/a n.a. #n/a null nil none \\N \u2013 \u2014", cell) ||
           words_include("no not nofix nodata invalid unknown unavailable missing", first);
}

bool cells_has_words(const char *cell)
{
    return !cells_is_missing(cell) || (*cell != '-' && strpbrk(cell, " _-"));
}

bool cells_is_fill_value(const char *cell)
{
    double value;
    if (!number_parse_cell(cell, &(enum decimal_mark){0}, &value, &(struct error){0}))
        return false;
    double whole = trunc(fabs(value));
    return whole == 999 || whole == 9999 || whole == 99999 || whole > 1e30;
}
