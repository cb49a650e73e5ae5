/* Assigned targets as CSV that a spreadsheet opens. */
#ifndef EVORON_DAEMON_RENDER_FORMATS_CSV_H
#define EVORON_DAEMON_RENDER_FORMATS_CSV_H

#include <stdbool.h>

#include <evoron/client.h>

void csv_print_heading(void);

/* On a terminal, the control characters that a target's id may hold become '?'. */
void csv_print_target(const struct evoron_value *target, bool on_terminal);

#endif
