/* The parts of SVG that take more than a format string. */
#ifndef EVORON_DAEMON_COMMON_RENDER_MAP_SVG_H
#define EVORON_DAEMON_COMMON_RENDER_MAP_SVG_H

#include <stdio.h>

#include <evoron/client.h>

#include "daemon/common/render/map/viewport.h"

/* How much wider bold text is, in the usual sans-serif fonts. */
#define SVG_BOLD_WIDENING 1.12

/* A generous guess, since the reader's machine chooses the font. */
double svg_text_width(const char *text, double size);

/* Writes the attribute `d` for a reply's polygon, without the points that could not be seen. */
void svg_outline(FILE *out, const struct viewport *viewport, const struct evoron_value *polygon);

#endif
