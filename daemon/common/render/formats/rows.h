/*
 * Replies as rows: CSV that a spreadsheet opens, and TSV for shell scripts. A vehicle's id holds no
 * tab or line end, so TSV quotes nothing.
 */
#ifndef EVORON_DAEMON_COMMON_RENDER_FORMATS_ROWS_H
#define EVORON_DAEMON_COMMON_RENDER_FORMATS_ROWS_H

#include <stdbool.h>
#include <stdio.h>

#include <evoron/client.h>

/* One cell, and the comma after it. */
void rows_csv_id(FILE *out, const char *id, bool hides_controls);

void rows_csv_heading(FILE *out);

/* `hides_controls` turns the control characters that a target's id may hold into '?'. */
void rows_csv_target(FILE *out, const struct evoron_value *target, bool hides_controls);

/* Prints the id of a `neighbours` or `cell` reply, then the id of each neighbour. */
void rows_tsv_neighbours(FILE *out, const struct evoron_value *vehicle);

/* Prints such a line for each cell of a `partition` reply. */
void rows_tsv_partition(FILE *out, const struct evoron_value *reply);

/* Prints a line for the origin of a `positions` reply, then each vehicle's id, east and north. */
void rows_tsv_positions(FILE *out, const struct evoron_value *reply);

/* Prints a line for each vehicle of a `lost` reply: id, state, age, east, north, lat and lon. */
void rows_tsv_lost(FILE *out, const struct evoron_value *reply);

#endif
