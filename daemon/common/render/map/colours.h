/* The map's palette, and a choice from it in which no two neighbours look alike. */
#ifndef EVORON_DAEMON_COMMON_RENDER_MAP_COLOURS_H
#define EVORON_DAEMON_COMMON_RENDER_MAP_COLOURS_H

#include <stdbool.h>
#include <stdint.h>

#include <evoron/client.h>

#include "lib/base/error.h"

#define COLOURS_INK "#1f2933"
#define COLOURS_FAINT_INK "#5f6b78"
#define COLOURS_LAND "#f3efe6"

enum {
    COLOURS_COUNT = 8,
    COLOURS_NEUTRAL = COLOURS_COUNT, /* one more entry, which is never chosen */
};

/* Three strengths of one hue. */
struct colour {
    const char *water, *deep_water, *mark;
};

extern const struct colour colours_palette[COLOURS_COUNT + 1];

/* Writes an index into the palette for each cell. */
bool colours_choose(const struct evoron_value *cells, uint8_t *colours, struct error *error);

#endif
