/* The pieces of SVG that the map and its legend share, so that they agree on how things look. */
#ifndef EVORON_DAEMON_COMMON_RENDER_MAP_SVG_H
#define EVORON_DAEMON_COMMON_RENDER_MAP_SVG_H

#include <stdio.h>

#include <evoron/client.h>

#include "daemon/common/render/map/colours.h"
#include "daemon/common/render/map/viewport.h"

/* Attributes. */
#define SVG_BORDER " stroke=\"" COLOURS_INK "\" stroke-opacity=\".3\" stroke-width=\".6\""
#define SVG_FOCUS " stroke=\"" COLOURS_INK "\" stroke-width=\"1.4\""
#define SVG_OUTER " fill=\"url(#hatch)\" stroke=\"" COLOURS_INK "\" stroke-width=\".5\""
#define SVG_DISK " fill=\"none\" stroke=\"" COLOURS_INK "\" stroke-dasharray=\"3 2\""
#define SVG_ZONE_INK "#a32020"
#define SVG_ZONE                                                             \
    " fill=\"" SVG_ZONE_INK "\" fill-opacity=\".18\" stroke=\"" SVG_ZONE_INK \
    "\" stroke-dasharray=\"5 3\""
#define SVG_VEHICLE " stroke=\"" COLOURS_INK "\""
#define SVG_LINE " fill=\"none\" stroke-linecap=\"round\""
#define SVG_ARROW SVG_LINE " stroke=\"#1d4a73\" stroke-opacity=\".5\""
#define SVG_ROUTE SVG_LINE " stroke-width=\"1.7\""
#define SVG_JOB " stroke=\"#fff\" stroke-width=\".8\""
#define SVG_LATE_JOB " stroke=\"#c81e1e\" stroke-width=\"2\""
#define SVG_UNREACHED SVG_LINE " stroke=\"" COLOURS_INK "\" stroke-width=\"1.5\""

/* Path data for a target, from its x, y and reach. */
#define SVG_DIAMOND "M%.1f %.1fl%g %g %g %g %g %gz"
#define SVG_DIAMOND_AT(x, y, reach) \
    (x), (y) - (reach), (reach), (reach), -(reach), (reach), -(reach), -(reach)

/* The same for one that no vehicle can reach. */
#define SVG_CROSS "M%.1f %.1fl%g %gm0 %gl%g %g"
#define SVG_CROSS_AT(x, y, reach) \
    (x) - (reach), (y) - (reach), 2 * (reach), 2 * (reach), -2 * (reach), -2 * (reach), 2 * (reach)

/* How much wider bold text is, in the usual sans-serif fonts. */
#define SVG_BOLD_WIDENING 1.12

/* A generous guess, since the reader's machine chooses the font. */
double svg_text_width(const char *text, double size);

/* Writes the attribute `d` for a reply's polygon, without the points that could not be seen. */
void svg_outline(FILE *out, const struct viewport *viewport, const struct evoron_value *polygon);

/* Writes path data for a reply's route. */
void svg_route(FILE *out, const struct viewport *viewport, const struct evoron_value *route);

#endif
