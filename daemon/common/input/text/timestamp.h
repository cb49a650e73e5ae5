/* Dates and times as people and loggers write them. */
#ifndef EVORON_DAEMON_COMMON_INPUT_TEXT_TIMESTAMP_H
#define EVORON_DAEMON_COMMON_INPUT_TEXT_TIMESTAMP_H

#include <stdbool.h>

#include "lib/base/error.h"

enum date_order {
    DATE_ORDER_UNKNOWN,
    DATE_DAY_FIRST,
    DATE_MONTH_FIRST,
};

/* What a file has said about its times. Zeroed, it has said nothing. */
struct timestamp_style {
    int zone;              /* seconds ahead of UTC, for times that name no zone */
    double unit;           /* seconds in 1, for bare numbers; 0 to tell from their size */
    enum date_order order; /* a date such as 30/06/2020 settles it for those that follow */
};

/*
 * Reads ISO 8601, Unix time or a date with a month's name, as seconds since 1970 in UTC. A time
 * without a zone is in UTC. A date that could have its day or its month first is refused.
 */
bool timestamp_parse(const char *text, double *seconds, struct error *error);

bool timestamp_parse_styled(const char *text, struct timestamp_style *style, double *seconds,
                            struct error *error);

/* Gives seconds ahead of UTC. Knows names such as CEST, but none with two meanings, as IST has. */
bool timestamp_find_zone(const char *name, int *offset);

/* Reads +2, -0500 or +05:30 at `*cursor` as seconds ahead of UTC, and moves past it. */
bool timestamp_scan_offset(const char **cursor, int *offset);

#endif
