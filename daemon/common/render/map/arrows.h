/*
 * The current, drawn over the water. An arrow's length goes with the square root of its speed, so
 * that a race in one strait does not shrink all the others to specks.
 */
#ifndef EVORON_DAEMON_COMMON_RENDER_MAP_ARROWS_H
#define EVORON_DAEMON_COMMON_RENDER_MAP_ARROWS_H

#include <stdio.h>

#include "daemon/common/render/map/map.h"
#include "daemon/common/render/map/viewport.h"

/* The speed of the longest arrow. */
double arrows_fastest(const struct map_subject *subject);

/* Whether the forecast has no value at one of them. */
bool arrows_have_gap(const struct map_subject *subject);

void arrows_draw(const struct map_subject *subject, const struct viewport *viewport, FILE *out);

#endif
