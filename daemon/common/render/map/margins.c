#include "daemon/common/render/map/margins.h"

#include <math.h>
#include <string.h>

#include "daemon/common/render/map/arrows.h"
#include "daemon/common/render/map/colours.h"
#include "daemon/common/render/map/layout.h"
#include "daemon/common/render/map/legend.h"
#include "daemon/common/render/map/svg.h"
#include "daemon/common/render/text/units.h"
#include "daemon/common/render/text/xml.h"
#include "daemon/common/render/tree.h"
#include "daemon/common/values/date.h"

enum {
    INSTRUMENTS_HEIGHT = 62, /* of the row with the arrows and the scale bar */
    TITLE_SIZE = 19,
    SCALE_BAR_MAX = 200,
    SCALE_BAR_PARTS = 4,
};

static const char FLOW_COLOUR[] = "#1b62a5";

static void draw_title(const struct map *map, FILE *out)
{
    const char *id = map->has_focus ? map->labels[map->focus].text : "";
    double total = 0;
    TREE_EACH (cell, map->subject.cells)
        total += tree_number(cell.value, "area");

    struct phrase vehicles = units_count((double)map->count, "vehicle");
    struct phrase rest;
    if (map->has_focus) {
        double area = tree_number(evoron_value_at(map->subject.cells, map->focus), "area");
        rest = units_phrase(" holds %s of %s", units_area(area).text, units_area(total).text);
    } else {
        rest = units_phrase("%s %s %s%s", vehicles.text, map->count == 1 ? "holds" : "share",
                            map->subject.water ? "" : "a box of ", units_area(total).text);
    }
    double ems = SVG_BOLD_WIDENING * (svg_text_width(id, 1) + svg_text_width(rest.text, 1));
    fprintf(out, "<text y=\"-35\" font-size=\"%.1f\" font-weight=\"bold\">",
            fmin(TITLE_SIZE, map->viewport.width / ems));
    xml_escape(out, id);
    fprintf(out, "%s</text>\n", rest.text);
}

static void draw_subtitle(const struct map *map, FILE *out)
{
    const struct evoron_value *status = map->subject.status;
    fputs("<text y=\"-14\" font-size=\"13\" fill=\"" COLOURS_FAINT_INK "\">Divided by ", out);
    bool is_by_distance = arrows_fastest(&map->subject) == 0 && !tree_is_described(status);
    xml_escape(out, is_by_distance ? "distance" : units_metric(status).text);
    if (tree_get(status, "resolution"))
        fputs(", round land", out);
    if (tree_get(status, "origin"))
        fprintf(out, " · origin %s", units_place(tree_get(status, "origin")).text);
    fputs(map->viewport.is_detail ? " · shown in part</text>\n" : "</text>\n", out);
}

/* A current that varies has no one direction, so its dial shows waves. */
static void draw_flow(const struct map_subject *subject, FILE *out)
{
    const struct evoron_value *flow = tree_get(subject->status, "flow");
    fputs("<g id=\"flow\" transform=\"translate(21 0)\">"
          "<circle r=\"20\" fill=\"#e6f0f9\" stroke=\"#b5cde3\"/>",
          out);
    if (subject->arrows)
        fprintf(out,
                "<path d=\"M-12-5q6-6 12 0t12 0M-12 5q6-6 12 0t12 0\" fill=\"none\" stroke=\"%s\""
                " stroke-width=\"2.5\"/>",
                FLOW_COLOUR);
    else if (tree_number(flow, "speed") > 0)
        fprintf(out,
                "<path d=\"M0-16 8-3H2.5V15H-2.5V-3H-8z\" transform=\"rotate(%g)\" fill=\"%s\"/>",
                tree_number(flow, "toward"), FLOW_COLOUR);

    struct phrase caption = units_phrase("Flow"), value = units_flow(flow);
    if (subject->arrows || strcmp(tree_text(flow, "source"), "currents") == 0)
        caption = units_phrase(
            "Current at %s",
            date_format(tree_number(tree_get(subject->status, "currents"), "date")).text);
    if (subject->arrows)
        value =
            units_phrase("up to %s, as the arrows show", units_speed(arrows_fastest(subject)).text);
    fprintf(out,
            "<text x=\"30\" y=\"-4\" fill=\"" COLOURS_FAINT_INK "\">%s</text>"
            "<text x=\"30\" y=\"13\" font-size=\"14\">%s</text></g>\n",
            caption.text, value.text);
}

static void draw_north(double x, FILE *out)
{
    fprintf(out,
            "<g id=\"north\" transform=\"translate(%g 0)\">"
            "<path d=\"M0-7 8 19 0 13-8 19z\" fill=\"#fff\" stroke=\"" COLOURS_INK "\"/>"
            "<path d=\"M0-7V13L-8 19z\"/>"
            "<text y=\"-11\" text-anchor=\"middle\" font-weight=\"bold\">N</text></g>\n",
            x);
}

/* The longest of 1, 2 or 5 times a power of ten that fits. */
static double round_down(double metres)
{
    double power = pow(10, floor(log10(metres)));
    return power * (metres >= 5 * power ? 5 : metres >= 2 * power ? 2 : 1);
}

static void draw_scale_bar(const struct viewport *viewport, double right, FILE *out)
{
    double metres = round_down(SCALE_BAR_MAX / viewport->scale);
    double length = metres * viewport->scale, part = length / SCALE_BAR_PARTS;
    fprintf(out,
            "<g id=\"scale\" transform=\"translate(%.1f 0)\" text-anchor=\"middle\">"
            "<rect y=\"6\" width=\"%.1f\" height=\"6\" fill=\"#fff\" stroke=\"" COLOURS_INK "\"/>"
            "<path d=\"M0 9h%.1f\" stroke=\"" COLOURS_INK "\" stroke-width=\"6\""
            " stroke-dasharray=\"%.2f\"/>"
            "<text>0</text><text x=\"%.1f\">%g %s</text></g>\n",
            right - length, length, length - part, part, length,
            metres >= 1000 ? metres / 1000 : metres, metres >= 1000 ? "km" : "m");
}

double margins_bottom(const struct map *map)
{
    return INSTRUMENTS_HEIGHT + legend_height(map);
}

void margins_draw(const struct map *map, FILE *out)
{
    const struct viewport *viewport = &map->viewport;
    draw_title(map, out);
    draw_subtitle(map, out);
    fprintf(out, "<g transform=\"translate(0 %g)\" font-size=\"12\">\n",
            viewport->height + INSTRUMENTS_HEIGHT / 2.0);
    draw_flow(&map->subject, out);
    draw_scale_bar(viewport, viewport->width - 70, out);
    draw_north(viewport->width - 12, out);
    fputs("</g>\n", out);
    legend_draw(map, viewport->height + INSTRUMENTS_HEIGHT, out);
}
