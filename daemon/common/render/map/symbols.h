/* How each thing looks, which the map and its legend must agree on. */
#ifndef EVORON_DAEMON_COMMON_RENDER_MAP_SYMBOLS_H
#define EVORON_DAEMON_COMMON_RENDER_MAP_SYMBOLS_H

#include "daemon/common/render/map/colours.h"

/* Attributes. */
#define SYMBOLS_BORDER " stroke=\"" COLOURS_INK "\" stroke-opacity=\".3\" stroke-width=\".6\""
#define SYMBOLS_FOCUS " stroke=\"" COLOURS_INK "\" stroke-width=\"1.4\""
#define SYMBOLS_OUTER " fill=\"url(#hatch)\" stroke=\"" COLOURS_INK "\" stroke-width=\".5\""
#define SYMBOLS_DISK " fill=\"none\" stroke=\"" COLOURS_INK "\" stroke-dasharray=\"3 2\""
#define SYMBOLS_VEHICLE " stroke=\"" COLOURS_INK "\""
#define SYMBOLS_LINE " fill=\"none\" stroke-linecap=\"round\""
#define SYMBOLS_ARROW SYMBOLS_LINE " stroke=\"#1d4a73\" stroke-opacity=\".5\""
#define SYMBOLS_ROUTE SYMBOLS_LINE " stroke-width=\"1.7\""
#define SYMBOLS_UNREACHED SYMBOLS_LINE " stroke=\"" COLOURS_INK "\" stroke-width=\"1.5\""

/* Path data for a target, from its x, y and reach. */
#define SYMBOLS_DIAMOND "M%.1f %.1fl%g %g %g %g %g %gz"
#define SYMBOLS_DIAMOND_AT(x, y, reach) \
    (x), (y) - (reach), (reach), (reach), -(reach), (reach), -(reach), -(reach)

/* The same for one that no vehicle can reach. */
#define SYMBOLS_CROSS "M%.1f %.1fl%g %gm0 %gl%g %g"
#define SYMBOLS_CROSS_AT(x, y, reach) \
    (x) - (reach), (y) - (reach), 2 * (reach), 2 * (reach), -2 * (reach), -2 * (reach), 2 * (reach)

#endif
