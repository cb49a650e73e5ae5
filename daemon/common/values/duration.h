/* Lengths of time as people read them, and type them on the command line, in YAML and in CSV. */
#ifndef EVORON_DAEMON_COMMON_VALUES_DURATION_H
#define EVORON_DAEMON_COMMON_VALUES_DURATION_H

#include <stdbool.h>

#include "lib/base/error.h"

/*
 * Reads 90, 90s, 15 min, 1.5h, 1 h 30 min, 2 days or 1:30:00, perhaps with a sign, as seconds from
 * `least` to `most` inclusive. 1:30 could be hours or minutes, and is refused.
 */
bool duration_parse(const char *text, double least, double most, double *seconds,
                    struct error *error);

struct duration_text {
    char text[48];
};

/* "4.5 s", "12 min 05 s" or "3 h 20 min", for a number that is finite. */
struct duration_text duration_format(double seconds);

#endif
