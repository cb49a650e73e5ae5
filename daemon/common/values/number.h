/* Numbers as people type them. The locale plays no part. */
#ifndef EVORON_DAEMON_COMMON_VALUES_NUMBER_H
#define EVORON_DAEMON_COMMON_VALUES_NUMBER_H

#include <stdbool.h>

#include "lib/base/error.h"

/* What a file has shown about how it writes fractions. It settles whether 1,234 is above 1000. */
enum decimal_mark {
    DECIMAL_UNKNOWN,
    DECIMAL_LIKELY_COMMA, /* nothing shown yet, but semicolons part the cells */
    DECIMAL_POINT,
    DECIMAL_COMMA,
};

/* Reads a finite decimal number, with spaces around it or an exponent. No hex, NaN or infinity. */
bool number_parse(const char *text, double *number, struct error *error);

/* The same, from `least` to `most` inclusive. */
bool number_parse_within(const char *text, double least, double most, double *number,
                         struct error *error);

/*
 * Reads a spreadsheet's number, which may also have a decimal comma, or commas, points or spaces
 * between its thousands. `mark` carries what the file's earlier cells have shown.
 */
bool number_parse_cell(const char *text, enum decimal_mark *mark, double *number,
                       struct error *error);

/* For parsers of larger things. Each reads what it can at `*cursor`, and moves past it. */

/* Gives -1 for a minus, the typographic one included, 1 for a plus and 0 for neither. */
int number_scan_sign(const char **cursor);
/* Reads an unsigned finite number, with a decimal point or comma. */
bool number_scan(const char **cursor, double *number);

#endif
