/* One CSV record split into cells by libcsv. Quotes may carry it over several lines. */
#ifndef EVORON_DAEMON_COMMON_INPUT_CSV_CELLS_H
#define EVORON_DAEMON_COMMON_INPUT_CSV_CELLS_H

#include <csv.h>
#include <stdbool.h>
#include <stddef.h>

#include "lib/base/array.h"
#include "lib/base/error.h"

struct cells {
    struct csv_parser parser;
    ARRAY(char) bytes;    /* the cells, each ending in a NUL */
    ARRAY(size_t) starts; /* where each cell starts in `bytes` */
    size_t length;        /* of the lines fed so far */
    bool complete;        /* false while a quote is open */
    bool out_of_memory;
};

void cells_init(struct cells *cells);
void cells_free(struct cells *cells);

/* Forgets the last record. */
void cells_begin(struct cells *cells, char separator);

/* Takes one line, without its line end. */
bool cells_feed(struct cells *cells, const char *line, size_t length, struct error *error);

/* The number of cells, the empty ones included. */
size_t cells_count(const struct cells *cells);

/* Unquoted and trimmed. Past the last cell it is "". */
const char *cells_at(const struct cells *cells, size_t index);

bool cells_are_empty_from(const struct cells *cells, size_t index);

/* What is written for want of a value: nothing, or words such as NaN, n/a or "No fix". */
bool cells_is_missing(const char *cell);

/* For free text, where such a word may also start a real one, as in "no-wake". */
bool cells_has_words(const char *cell);

/* Numbers such as -999 or 1e35, which mean nothing where no real value can be so large. */
bool cells_is_fill_value(const char *cell);

#endif
