/* Numbers as people type them. The locale plays no part. */
#ifndef EVORON_DAEMON_CORE_FILES_NUMBER_H
#define EVORON_DAEMON_CORE_FILES_NUMBER_H

#include <stdbool.h>

#include "proto/error.h"

/* Reads a finite decimal number, with spaces around it or an exponent. No hex, NaN or infinity. */
bool number_parse(const char *text, double *number, struct error *error);

/* The same, from `least` to `most` inclusive. */
bool number_parse_within(const char *text, double least, double most, double *number,
                         struct error *error);

#endif
