/*
 * Aligned text for people. Write rows with tabs between their cells, and listing_end() lines them
 * up:
 *
 *     listing_begin(&listing, out, "ID\tAREA", "<>");
 *     listing_add(&listing, "%s\t%s\n", id, units_area(area).text);
 *     return listing_end(&listing, error);
 *
 * The last cell of a row that is cut short, or aligned left, widens no column.
 */
#ifndef EVORON_DAEMON_COMMON_RENDER_TEXT_LISTING_H
#define EVORON_DAEMON_COMMON_RENDER_TEXT_LISTING_H

#include <stdbool.h>
#include <stdio.h>

#include <evoron/client.h>

#include "daemon/common/render/text/styled.h"
#include "lib/base/error.h"

enum { LISTING_COLUMNS_MAX = 8 };

/* It must not move between its beginning and its end. A failed allocation sticks. */
struct listing {
    struct styled_stream out;
    FILE *rows;
    char *text;
    size_t size;
    const char *alignment;
    bool has_heading;
};

/* `alignment` has '<' or '>' for each column. */
void listing_begin(struct listing *listing, struct styled_stream out, const char *heading,
                   const char *alignment);

/* Two columns, of labels and values. A first row of one cell is their title. */
void listing_begin_fields(struct listing *listing, struct styled_stream out);

void listing_add(struct listing *listing, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Adds the ids of a list, or "none", and ends the row. */
void listing_add_ids(struct listing *listing, const struct evoron_value *ids);

/* Prints the table, and frees it. */
bool listing_end(struct listing *listing, struct error *error);

#endif
