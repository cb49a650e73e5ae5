#include "daemon/common/render/map/arrows.h"

#include <math.h>

#include "daemon/common/render/map/svg.h"
#include "daemon/common/render/tree.h"

/* Pixels. */
enum { UNIFORM_PITCH = 56 };
static const double LONGEST = 32, SHORTEST = 3, HEAD = 5.5;

static const double LONGEST_IN_PITCHES = 0.95; /* so that arrows in line do not touch */
static const double HEAD_SPREAD = 0.45;        /* of its length, to each side */

double arrows_fastest(const struct map_subject *subject)
{
    const struct evoron_value *points = tree_get(subject->arrows, "points");
    double fastest = points ? 0 : tree_number(tree_get(subject->status, "flow"), "speed");
    TREE_EACH (point, points)
        fastest = fmax(fastest, tree_number(point.value, "speed"));
    return fastest;
}

bool arrows_have_gap(const struct map_subject *subject)
{
    const struct evoron_value *points = tree_get(subject->arrows, "points");
    TREE_EACH (point, points)
        if (tree_flag(point.value, "gap"))
            return true;
    return false;
}

/* Without these rings, water with no forecast would pass for slack, or for the forecast's. */
static void draw_gaps(const struct map_subject *subject, const struct viewport *viewport, FILE *out)
{
    const struct evoron_value *points = tree_get(subject->arrows, "points");
    fputs("<g id=\"gaps\"" SVG_ARROW ">", out);
    TREE_EACH (point, points) {
        struct pixel at = viewport_locate(viewport, tree_point(point.value));
        if (tree_flag(point.value, "gap") && viewport_holds(viewport, at))
            fprintf(out, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"3\"/>", at.x, at.y);
    }
    fputs("</g>\n", out);
}

static void draw_arrow(FILE *out, struct pixel middle, double length, double toward)
{
    struct pixel along = {sin(toward * M_PI / 180), -cos(toward * M_PI / 180)};
    struct pixel tip = {middle.x + along.x * length / 2, middle.y + along.y * length / 2};
    double head = fmin(HEAD, length / 2), spread = head * HEAD_SPREAD;
    struct pixel neck = {tip.x - along.x * head, tip.y - along.y * head};
    fprintf(out, "M%.1f %.1f %.1f %.1fM%.1f %.1f %.1f %.1f %.1f %.1f", tip.x - along.x * length,
            tip.y - along.y * length, tip.x, tip.y, neck.x - along.y * spread,
            neck.y + along.x * spread, tip.x, tip.y, neck.x + along.y * spread,
            neck.y - along.x * spread);
}

static void draw_samples(const struct map_subject *subject, const struct viewport *viewport,
                         FILE *out)
{
    const struct evoron_value *points = tree_get(subject->arrows, "points");
    double pitch = tree_number(subject->arrows, "spacing") * viewport->scale;
    double longest = fmin(LONGEST, pitch * LONGEST_IN_PITCHES), fastest = arrows_fastest(subject);
    TREE_EACH (point, points) {
        struct pixel at = viewport_locate(viewport, tree_point(point.value));
        double speed = tree_number(point.value, "speed");
        if (speed > 0 && viewport_holds(viewport, at))
            draw_arrow(out, at, fmax(longest * sqrt(speed / fastest), SHORTEST),
                       tree_number(point.value, "toward"));
    }
}

static void draw_uniform(const struct evoron_value *flow, const struct viewport *viewport,
                         FILE *out)
{
    for (int y = UNIFORM_PITCH / 2; y < viewport->height; y += UNIFORM_PITCH)
        for (int x = UNIFORM_PITCH / 2; x < viewport->width; x += UNIFORM_PITCH)
            draw_arrow(out, (struct pixel){x, y}, LONGEST, tree_number(flow, "toward"));
}

void arrows_draw(const struct map_subject *subject, const struct viewport *viewport, FILE *out)
{
    if (arrows_have_gap(subject))
        draw_gaps(subject, viewport, out);
    if (!(arrows_fastest(subject) > 0))
        return;
    if (subject->water)
        fputs(
            "<clipPath id=\"wet\"><use xlink:href=\"#shore\" clip-rule=\"evenodd\"/></clipPath>\n",
            out);
    fprintf(out, "<path id=\"arrows\"" SVG_ARROW "%s d=\"",
            subject->water ? " clip-path=\"url(#wet)\"" : "");
    if (subject->arrows)
        draw_samples(subject, viewport, out);
    else
        draw_uniform(tree_get(subject->status, "flow"), viewport, out);
    fputs("\"/>\n", out);
}
