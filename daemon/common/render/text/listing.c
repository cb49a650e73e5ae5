#include "daemon/common/render/text/listing.h"

#include <assert.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/common/render/tree.h"

enum { GUTTER = 2 };

struct listing_cell {
    const char *text;
    size_t size, width, column;
    bool ends_row, is_padded;
};

void listing_begin(struct listing *listing, struct styled_stream out, const char *heading,
                   const char *alignment)
{
    assert(strlen(alignment) <= LISTING_COLUMNS_MAX);
    *listing = (struct listing){.out = out, .alignment = alignment, .has_heading = heading != NULL};
    listing->rows = open_memstream(&listing->text, &listing->size);
    if (heading)
        listing_add(listing, "%s\n", heading);
}

void listing_begin_fields(struct listing *listing, struct styled_stream out)
{
    listing_begin(listing, out, NULL, "<<");
}

void listing_add(struct listing *listing, const char *format, ...)
{
    if (!listing->rows)
        return;
    va_list arguments;
    va_start(arguments, format);
    vfprintf(listing->rows, format, arguments);
    va_end(arguments);
}

void listing_add_ids(struct listing *listing, const struct evoron_value *ids)
{
    TREE_EACH (id, ids)
        listing_add(listing, "%s%s", id.index > 0 ? ", " : "", tree_id(id.value));
    listing_add(listing, "%s\n", evoron_value_count(ids) > 0 ? "" : "none");
}

/* Steps to the next cell, or from a zeroed one to the first. */
static bool next_cell(const struct listing *listing, struct listing_cell *cell)
{
    const char *text = cell->text ? cell->text + cell->size + 1 : listing->text;
    if (text >= listing->text + listing->size)
        return false;
    size_t column = cell->text && !cell->ends_row ? cell->column + 1 : 0;
    bool is_last_column = listing->alignment[column + 1] == '\0';
    size_t size = strcspn(text, is_last_column ? "\n" : "\t\n");
    bool ends_row = text[size] != '\t';
    *cell = (struct listing_cell){
        .text = text,
        .size = size,
        .width = styled_width(text, size),
        .column = column,
        .ends_row = ends_row,
        .is_padded = !ends_row || (is_last_column && listing->alignment[column] == '>'),
    };
    return true;
}

static void print_rows(const struct listing *listing, const size_t *widths)
{
    bool is_first_row = true;
    size_t owed = 0; /* spaces, held back so that no line ends in them */
    for (struct listing_cell cell = {0}; next_cell(listing, &cell);) {
        size_t padding = cell.is_padded ? widths[cell.column] - cell.width : 0;
        bool pads_left = listing->alignment[cell.column] == '>';
        bool is_title = cell.column == 0 && cell.ends_row;
        bool is_bold = is_first_row && (listing->has_heading || is_title);

        owed += pads_left ? padding : 0;
        if (cell.size > 0) {
            fprintf(listing->out.file, "%*s", (int)owed, "");
            styled_write(listing->out, is_bold ? STYLE_BOLD : STYLE_PLAIN, cell.text, cell.size);
            owed = 0;
        }
        owed += GUTTER + (pads_left ? 0 : padding);
        if (cell.ends_row) {
            putc('\n', listing->out.file);
            owed = 0;
            is_first_row = false;
        }
    }
}

bool listing_end(struct listing *listing, struct error *error)
{
    bool whole = listing->rows && !ferror(listing->rows);
    if (listing->rows && fclose(listing->rows) != 0)
        whole = false;
    if (whole) {
        size_t widths[LISTING_COLUMNS_MAX] = {0};
        for (struct listing_cell cell = {0}; next_cell(listing, &cell);)
            if (cell.is_padded && cell.width > widths[cell.column])
                widths[cell.column] = cell.width;
        print_rows(listing, widths);
    }
    free(listing->text);
    return whole || error_no_memory(error);
}
