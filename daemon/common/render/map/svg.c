#include "daemon/common/render/map/svg.h"

#include <math.h>
#include <string.h>

#include "daemon/common/render/text/styled.h"
#include "daemon/common/render/tree.h"
#include "lib/base/utf8.h"

/* Pixels. */
static const double UNSEEN = 0.05;
static const double BLEED = 4;           /* more than any stroke reaches */
static const double SHORTEST_STEP = 0.4; /* a shorter one hides under the thinnest stroke */
static const double WIDEST_SWING = 0.8;  /* of a step's end by a turn; more would clip a spike */

/* Widths of characters, in ems. */
static const double NARROW = 0.4, ORDINARY = 0.64, CAPITAL = 0.76, WIDE = 1;

/* Reads a character, or one byte of a broken one as U+FFFD, and steps past it. */
static uint32_t take_character(const char **text)
{
    uint32_t character = 0;
    size_t length = utf8_decode(*text, strnlen(*text, 4), &character);
    *text += length > 0 ? length : 1;
    return length > 0 ? character : 0xfffd;
}

double svg_text_width(const char *text, double size)
{
    double ems = 0;
    while (*text) {
        const char *start = text;
        uint32_t character = take_character(&text);
        if (strchr(" fijlrtI.,:;'!|()-", *start))
            ems += NARROW;
        else if (strchr("mwMW@%", *start) || styled_width(start, (size_t)(text - start)) > 1)
            ems += WIDE;
        else
            ems += character >= 0x80 || (character >= 'A' && character <= 'Z') ? CAPITAL : ORDINARY;
    }
    return ems * size;
}

static struct pixel corner_at(const struct viewport *viewport, const struct evoron_value *ring,
                              size_t index)
{
    return viewport_locate(viewport, tree_point(evoron_value_at(ring, index)));
}

/* Whether going straight from `from` to `to` would pass the corner unseen. */
static bool is_idle(struct pixel from, struct pixel corner, struct pixel to)
{
    struct pixel in = {corner.x - from.x, corner.y - from.y};
    struct pixel out = {to.x - corner.x, to.y - corner.y};
    double off = fabs(in.x * out.y - in.y * out.x) / hypot(in.x + out.x, in.y + out.y);
    double turn = fabs(atan2(in.x * out.y - in.y * out.x, in.x * out.x + in.y * out.y));
    return hypot(in.x, in.y) < SHORTEST_STEP ||
           (off < UNSEEN && turn * hypot(in.x, in.y) < WIDEST_SWING);
}

/* A bit for each side of the viewport that the pixel is well beyond. */
static int sides_beyond(const struct viewport *viewport, struct pixel pixel)
{
    return (pixel.x < -BLEED) | (pixel.x > viewport->width + BLEED) << 1 | (pixel.y < -BLEED) << 2 |
           (pixel.y > viewport->height + BLEED) << 3;
}

static void write_ring(FILE *out, const struct viewport *viewport, const struct evoron_value *ring)
{
    struct pixel last = corner_at(viewport, ring, 0);
    fprintf(out, "M%.1f %.1f", last.x, last.y);
    for (size_t i = 1; i + 1 < evoron_value_count(ring); i++) {
        struct pixel corner = corner_at(viewport, ring, i);
        struct pixel next = corner_at(viewport, ring, i + 1);
        if ((sides_beyond(viewport, last) & sides_beyond(viewport, corner) &
             sides_beyond(viewport, next)) ||
            is_idle(last, corner, next))
            continue;
        fprintf(out, " %.1f %.1f", corner.x, corner.y);
        last = corner;
    }
    putc('Z', out);
}

void svg_outline(FILE *out, const struct viewport *viewport, const struct evoron_value *polygon)
{
    fputs(" d=\"", out);
    TREE_EACH (piece, polygon)
        TREE_EACH (ring, piece.value)
            write_ring(out, viewport, ring.value);
    putc('"', out);
}

void svg_route(FILE *out, const struct viewport *viewport, const struct evoron_value *route)
{
    TREE_EACH (point, route) {
        struct pixel at = viewport_locate(viewport, tree_point(point.value));
        fprintf(out, "%c%.1f %.1f", point.index == 0 ? 'M' : ' ', at.x, at.y);
    }
}
