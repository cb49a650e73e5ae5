/* The key to whatever a map shows beyond cells and labelled vehicles. */
#ifndef EVORON_DAEMON_COMMON_RENDER_MAP_LEGEND_H
#define EVORON_DAEMON_COMMON_RENDER_MAP_LEGEND_H

#include <stdio.h>

#include "daemon/common/render/map/map.h"

/* In pixels; 0 if nothing needs explaining. */
double legend_height(const struct map *map);

void legend_draw(const struct map *map, double top, FILE *out);

#endif
