/* The current, drawn over the water. An arrow's length is in proportion to its speed. */
#ifndef EVORON_DAEMON_RENDER_MAP_ARROWS_H
#define EVORON_DAEMON_RENDER_MAP_ARROWS_H

#include <stdio.h>

#include "daemon/render/map/map.h"
#include "daemon/render/map/viewport.h"

/* The speed of the longest arrow. */
double arrows_fastest(const struct map_subject *subject);

void arrows_draw(const struct map_subject *subject, const struct viewport *viewport, FILE *out);

#endif
