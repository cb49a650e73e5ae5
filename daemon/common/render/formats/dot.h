/* A dominance graph for Graphviz. */
#ifndef EVORON_DAEMON_COMMON_RENDER_FORMATS_DOT_H
#define EVORON_DAEMON_COMMON_RENDER_FORMATS_DOT_H

#include <stdio.h>

#include <evoron/client.h>

/* Prints a `graph` reply that has its edges. The roots are filled. */
void dot_print_graph(FILE *out, const struct evoron_value *graph);

#endif
