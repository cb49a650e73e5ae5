/* Time zones, as seconds ahead of UTC. */
#ifndef EVORON_DAEMON_COMMON_INPUT_TEXT_ZONE_H
#define EVORON_DAEMON_COMMON_INPUT_TEXT_ZONE_H

#include <stdbool.h>

/* Knows UTC and abbreviations such as CEST, but not those with two meanings, such as IST. */
bool zone_find(const char *name, int *offset);

/* Reads +2, -0500 or +05:30 at `*cursor`, and moves past it. */
bool zone_scan_offset(const char **cursor, int *offset);

#endif
