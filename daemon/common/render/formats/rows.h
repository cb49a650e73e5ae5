/* Assigned targets as CSV that a spreadsheet opens. */
#ifndef EVORON_DAEMON_COMMON_RENDER_FORMATS_ROWS_H
#define EVORON_DAEMON_COMMON_RENDER_FORMATS_ROWS_H

#include <stdbool.h>
#include <stdio.h>

#include <evoron/client.h>

void csv_print_heading(FILE *out);

/* `hides_controls` turns the control characters that a target's id may hold into '?'. */
void csv_print_target(FILE *out, const struct evoron_value *target, bool hides_controls);

#endif
