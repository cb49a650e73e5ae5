/* Lines for shell scripts. Ids hold no tabs or line ends, so nothing is quoted. */
#ifndef EVORON_DAEMON_COMMON_RENDER_FORMATS_TSV_H
#define EVORON_DAEMON_COMMON_RENDER_FORMATS_TSV_H

#include <stdio.h>

#include <evoron/client.h>

/* Prints the id of a `neighbours` or `cell` reply, then the id of each neighbour. */
void tsv_print_neighbours(FILE *out, const struct evoron_value *vehicle);

/* Prints such a line for each cell of a `partition` reply. */
void tsv_print_partition(FILE *out, const struct evoron_value *reply);

/* Prints a line for the origin of a `positions` reply, then each vehicle's id, east and north. */
void tsv_print_positions(FILE *out, const struct evoron_value *reply);

#endif
