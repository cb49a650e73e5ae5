/* What surrounds the viewport, where it can hide nothing: title, arrows, scale bar and legend. */
#ifndef EVORON_DAEMON_COMMON_RENDER_MAP_MARGINS_H
#define EVORON_DAEMON_COMMON_RENDER_MAP_MARGINS_H

#include <stdio.h>

#include "daemon/common/render/map/map.h"

/* Pixels. */
enum {
    MARGINS_SIDE = 20,
    MARGINS_TOP = 68,
};

double margins_bottom(const struct map *map);

/* Draws in the viewport's coordinates. */
void margins_draw(const struct map *map, FILE *out);

#endif
