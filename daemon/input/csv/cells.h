/* One CSV record split into cells by libcsv. Quotes may carry it over several lines. */
#ifndef EVORON_DAEMON_INPUT_CSV_CELLS_H
#define EVORON_DAEMON_INPUT_CSV_CELLS_H

#include <csv.h>
#include <stdbool.h>
#include <stddef.h>

#include "daemon/input/text/list.h"
#include "lib/base/error.h"

struct csv_record {
    struct csv_parser parser;
    struct list bytes;  /* the cells, each ending in a NUL */
    struct list starts; /* size_t: where each cell starts in `bytes` */
    size_t length;      /* of the lines fed so far */
    bool complete;      /* false while a quote is open */
    bool out_of_memory;
};

void record_init(struct csv_record *record);
void record_free(struct csv_record *record);

/* Forgets the last record. */
void record_begin(struct csv_record *record, char separator);

/* Takes one line, without its line end. */
bool record_feed(struct csv_record *record, const char *line, size_t length, struct error *error);

/* The number of cells, the empty ones included. */
size_t record_width(const struct csv_record *record);

/* Unquoted and trimmed. Past the last cell it is "". */
const char *record_cell(const struct csv_record *record, size_t index);

bool record_is_empty_from(const struct csv_record *record, size_t index);

#endif
