/* A plan on the map: each vehicle's route in its colour, and a square for each job. */
#ifndef EVORON_DAEMON_COMMON_RENDER_MAP_TOURS_H
#define EVORON_DAEMON_COMMON_RENDER_MAP_TOURS_H

#include <stdio.h>

#include "daemon/common/render/map/layout.h"

struct tour_counts {
    size_t planned, late, unplanned;
};

struct tour_counts tours_count(const struct evoron_value *plan);

void tours_draw(const struct map *map, FILE *out);

#endif
