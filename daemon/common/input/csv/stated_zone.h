/* A time zone that the lines above a header state for the whole file. */
#ifndef EVORON_DAEMON_COMMON_INPUT_CSV_STATED_ZONE_H
#define EVORON_DAEMON_COMMON_INPUT_CSV_STATED_ZONE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "daemon/common/input/text/text.h"

/* Starts as {0}. A line is 0 until there is one. */
struct stated_zone {
    int offset;            /* seconds ahead of UTC */
    uint64_t line;         /* the first that gives an offset */
    uint64_t unclear_line; /* the first that speaks of a zone, but gives none for the rows */
    uint64_t rival_line;   /* the first that gives another offset */
    /* A small table may stand above the main one. This is where its next row has the zone. */
    size_t column; /* from 1 */
    bool is_in_seconds;
};

/* Takes the file's lines in their order. */
void stated_zone_offer(struct stated_zone *zone, const struct text_line *line);

/* Whether the text speaks of a local time or a city's, and so gives no offset. */
bool stated_zone_is_local(const char *text);

#endif
