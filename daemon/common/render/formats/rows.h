/*
 * Replies as rows: CSV that a spreadsheet opens, and TSV for shell scripts. A vehicle's id holds no
 * tab or line end, so TSV quotes nothing.
 */
#ifndef EVORON_DAEMON_COMMON_RENDER_FORMATS_ROWS_H
#define EVORON_DAEMON_COMMON_RENDER_FORMATS_ROWS_H

#include <stdbool.h>
#include <stdio.h>

#include <evoron/client.h>

#include "daemon/common/values/plane.h"

/* One cell, and the comma after it. */
void rows_csv_text(FILE *out, const char *text, bool hides_controls);

void rows_csv_heading(FILE *out);

/* `hides_controls` turns the control characters that a target's id may hold into '?'. */
void rows_csv_target(FILE *out, const struct evoron_value *target, bool hides_controls);

/* A `jobs` reply, with its heading. It reads back as a file of jobs. */
void rows_csv_jobs(FILE *out, const struct evoron_value *reply, const struct plane *plane,
                   bool hides_controls);

/* Prints the id of a `neighbours` or `cell` reply, then the id of each neighbour. */
void rows_tsv_neighbours(FILE *out, const struct evoron_value *vehicle);

/* Prints such a line for each cell of a `partition` reply. */
void rows_tsv_partition(FILE *out, const struct evoron_value *reply);

/* Prints a line for the origin of a `positions` reply, then each vehicle's id, east and north. */
void rows_tsv_positions(FILE *out, const struct evoron_value *reply);

/* Prints a line for each vehicle of a `lost` reply: id, state, age, east, north, lat and lon. */
void rows_tsv_lost(FILE *out, const struct evoron_value *reply);

#endif
