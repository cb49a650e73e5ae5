/* The page, and the layers inside its viewport from the bottom up. */
#include <math.h>

#include "daemon/common/render/map/arrows.h"
#include "daemon/common/render/map/layout.h"
#include "daemon/common/render/map/margins.h"
#include "daemon/common/render/map/svg.h"
#include "daemon/common/render/map/tours.h"
#include "daemon/common/render/text/units.h"
#include "daemon/common/render/text/xml.h"
#include "daemon/common/render/tree.h"

enum {
    BORDERED_CELLS_MAX = 500, /* among more, the borders would hide the colours */
};

static const double DOT_RIM = 0.3; /* of its radius, so that a small dot still shows its colour */
static const double FEW_TARGETS_REACH = 4.5, MANY_TARGETS_REACH = 2; /* pixels */

static const struct evoron_value *cell_at(const struct map *map, size_t index)
{
    return evoron_value_at(map->subject.cells, index);
}

static const struct colour *colour_of(const struct map *map, size_t index)
{
    return &colours_palette[map->colours[index]];
}

static void begin_path(const struct map *map, FILE *out, const struct evoron_value *polygon)
{
    fputs("<path", out);
    svg_outline(out, &map->viewport, polygon);
}

/* Ends an element with the title that a browser shows under the pointer. */
static void end_with_title(const struct map *map, FILE *out, size_t index, const char *element)
{
    const struct evoron_value *cell = cell_at(map, index);
    fputs("><title>", out);
    xml_escape(out, tree_id(cell));
    xml_escape(out, map->labels[index].note);
    fprintf(out, ": %s</title></%s>\n", units_area(tree_number(cell, "area")).text, element);
}

static void draw_cells(const struct map *map, FILE *out)
{
    fputs(map->in_view <= BORDERED_CELLS_MAX ? "<g id=\"cells\"" SVG_BORDER ">\n"
                                             : "<g id=\"cells\">\n",
          out);
    for (size_t i = 0; i < map->count; i++) {
        const struct evoron_value *polygon = tree_get(cell_at(map, i), "polygon");
        if (evoron_value_count(polygon) == 0)
            continue;
        begin_path(map, out, polygon);
        fprintf(out, " fill=\"%s\"", colour_of(map, i)->water);
        end_with_title(map, out, i, "path");
    }
    fputs("</g>\n", out);
}

/* The outer bound holds the cell, which holds the inner, so each is painted over the last. */
static void draw_focus(const struct map *map, FILE *out)
{
    const struct evoron_value *bounds = map->subject.bounds;
    const struct evoron_value *polygon = tree_get(cell_at(map, map->focus), "polygon");
    const struct colour *colour = colour_of(map, map->focus);
    if (bounds) {
        begin_path(map, out, tree_get(bounds, "outer"));
        fputs(" id=\"outer\"" SVG_OUTER "/>\n", out);
        begin_path(map, out, polygon);
        fprintf(out, " fill=\"%s\"/>\n", colour->water);
        begin_path(map, out, tree_get(bounds, "inner"));
        fprintf(out, " id=\"inner\" fill=\"%s\"/>\n", colour->deep_water);
    }
    begin_path(map, out, polygon);
    fprintf(out, " id=\"focus\" fill=\"%s\"" SVG_FOCUS "/>\n",
            bounds ? "none" : colour->deep_water);

    struct pixel dot = map->labels[map->focus].dot;
    double radius = tree_number(bounds, "disk_radius") * map->viewport.scale;
    if (radius > 0)
        fprintf(out, "<circle id=\"disk\" cx=\"%.1f\" cy=\"%.1f\" r=\"%.1f\"" SVG_DISK "/>\n",
                dot.x, dot.y, radius);
}

/* A name stands at the mean of the first ring's corners, or as near to it as the frame allows. */
static void draw_zone_name(const struct map *map, const struct evoron_value *zone, FILE *out)
{
    enum { FONT_SIZE = 11 };
    const struct evoron_value *ring =
        evoron_value_at(evoron_value_at(tree_get(zone, "polygon"), 0), 0);
    double corners = (double)evoron_value_count(ring) - 1;
    struct pixel middle = {0};
    TREE_EACH (corner, ring) {
        struct pixel at = viewport_locate(&map->viewport, tree_point(corner.value));
        middle.x += corner.index > 0 ? fmin(fmax(at.x, 0), map->viewport.width) / corners : 0;
        middle.y += corner.index > 0 ? fmin(fmax(at.y, 0), map->viewport.height) / corners : 0;
    }
    fprintf(out,
            "<text x=\"%.1f\" y=\"%.1f\" font-size=\"%d\" text-anchor=\"middle\""
            " fill=\"" SVG_ZONE_INK "\">",
            middle.x, middle.y + FONT_SIZE / 3.0, FONT_SIZE);
    xml_escape(out, tree_id(zone));
    fputs("</text>\n", out);
}

static void draw_zones(const struct map *map, FILE *out)
{
    const struct evoron_value *zones = map->subject.zones;
    fputs("<g id=\"zones\">\n", out);
    TREE_EACH (zone, zones) {
        begin_path(map, out, tree_get(zone.value, "polygon"));
        fputs(SVG_ZONE "/>\n", out);
        draw_zone_name(map, zone.value, out);
    }
    fputs("</g>\n", out);
}

static void draw_routes(const struct map *map, FILE *out)
{
    fputs("<g id=\"routes\"" SVG_ROUTE ">\n", out);
    for (const struct route_line *route = map->routes; route < map->routes + map->route_count;
         route++) {
        fprintf(out, "<path stroke=\"%s\" d=\"", colours_palette[route->colour].mark);
        svg_route(out, &map->viewport, route->points);
        fputs("\"/>\n", out);
    }
    fputs("</g>\n", out);
}

static double target_reach(const struct map *map)
{
    return map->target_marks <= LAYOUT_FEW_TARGETS ? FEW_TARGETS_REACH : MANY_TARGETS_REACH;
}

static void draw_unreached_targets(const struct map *map, FILE *out)
{
    double reach = target_reach(map) * M_SQRT1_2; /* as long across as a diamond */
    fputs("<path id=\"unreached\"" SVG_UNREACHED " d=\"", out);
    for (size_t i = 0; i < LAYOUT_TARGET_SLOTS; i++) {
        const struct target_mark *mark = &map->targets[i];
        if (mark->is_used && mark->colour == LAYOUT_UNREACHED)
            fprintf(out, SVG_CROSS, SVG_CROSS_AT(mark->at.x, mark->at.y, reach));
    }
    fputs("\"/>\n", out);
}

static void draw_targets(const struct map *map, FILE *out)
{
    double reach = target_reach(map);
    fprintf(out, "<g id=\"targets\" stroke=\"#fff\" stroke-width=\"%g\">\n",
            reach > MANY_TARGETS_REACH ? 0.6 : 0);
    for (size_t colour = 0; colour <= COLOURS_NEUTRAL; colour++) {
        size_t drawn = 0;
        for (size_t i = 0; i < LAYOUT_TARGET_SLOTS; i++) {
            const struct target_mark *mark = &map->targets[i];
            if (!mark->is_used || mark->colour != colour)
                continue;
            if (drawn++ == 0)
                fprintf(out, "<path fill=\"%s\" d=\"", colours_palette[colour].mark);
            fprintf(out, SVG_DIAMOND, SVG_DIAMOND_AT(mark->at.x, mark->at.y, reach));
        }
        if (drawn > 0)
            fputs("\"/>\n", out);
    }
    fputs("</g>\n", out);
}

static void draw_vehicles(const struct map *map, FILE *out)
{
    fputs("<g id=\"leaders\" stroke=\"" COLOURS_INK "\" stroke-width=\".7\">\n", out);
    for (const struct map_label *label = map->labels; label < map->labels + map->count; label++)
        if (label->has_leader)
            fprintf(out, "<path d=\"M%.1f %.1f %.1f %.1f\"/>\n", label->dot.x, label->dot.y,
                    label->leader_end.x, label->leader_end.y);

    fputs("</g>\n<g id=\"vehicles\"" SVG_VEHICLE ">\n", out);
    for (size_t i = 0; i < map->count; i++) {
        const struct map_label *label = &map->labels[i];
        const char *fill = tree_is_idle(cell_at(map, i)) ? COLOURS_FAINT_INK
                           : tree_get(cell_at(map, i), "shadowed_by")
                               ? "#fff"
                               : colour_of(map, i)->deep_water;
        fprintf(out, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%.1f\" stroke-width=\"%.1f\" fill=\"%s\"",
                label->dot.x, label->dot.y, label->dot_radius * (1 - DOT_RIM / 2),
                label->dot_radius * DOT_RIM, fill);
        if (map->roles[i] == ROLE_BYSTANDER)
            fputs(" stroke=\"" COLOURS_FAINT_INK "\"", out);
        end_with_title(map, out, i, "circle");
    }
    fputs("</g>\n", out);
}

/* The halo is a copy underneath, since word processors ignore paint-order. */
static void draw_labels(const struct map *map, FILE *out)
{
    fputs("<use xlink:href=\"#labels\" stroke=\"#fff\" stroke-width=\"3.5\" opacity=\".85\"/>\n"
          "<g id=\"labels\" xml:space=\"preserve\">\n",
          out);
    for (size_t i = 0; i < map->count; i++) {
        const struct map_label *label = &map->labels[i];
        if (!label->is_placed)
            continue;
        fprintf(out, "<text x=\"%.1f\" y=\"%.1f\" font-size=\"%g\" text-anchor=\"%s\"%s%s>",
                label->baseline.x, label->baseline.y, label->size, label->anchor,
                label->is_bold ? " font-weight=\"bold\"" : "",
                map->roles[i] == ROLE_BYSTANDER ? " fill=\"" COLOURS_FAINT_INK "\"" : "");
        xml_escape(out, label->text);
        xml_escape(out, label->note);
        fputs("</text>\n", out);
    }
    fputs("</g>\n", out);
}

static void draw_viewport(const struct map *map, FILE *out)
{
    const struct evoron_value *water = map->subject.water;
    fprintf(out, "<g clip-path=\"url(#frame)\" fill-rule=\"evenodd\" stroke-linejoin=\"round\">\n");
    fprintf(out, "<use xlink:href=\"#edge\" fill=\"%s\"/>\n", water ? COLOURS_LAND : "#fff");
    if (map->has_unreached_water) {
        begin_path(map, out, water);
        fputs(" fill=\"#fff\"/>\n", out);
    }
    draw_cells(map, out);
    if (water) {
        begin_path(map, out, water);
        fputs(" id=\"shore\" fill=\"none\" stroke=\"#5b6b78\" stroke-width=\".8\"/>\n", out);
    }
    if (evoron_value_count(map->subject.zones) > 0)
        draw_zones(map, out);
    if (map->has_focus)
        draw_focus(map, out);
    if (map->subject.shows_sea)
        arrows_draw(&map->subject, &map->viewport, out);
    if (map->route_count > 0)
        draw_routes(map, out);
    if (map->targets)
        draw_targets(map, out);
    if (map->targets && map->targets_unreached > 0)
        draw_unreached_targets(map, out);
    tours_draw(map, out);
    draw_vehicles(map, out);
    draw_labels(map, out);
    fputs("</g>\n<use xlink:href=\"#edge\" fill=\"none\" stroke=\"" COLOURS_FAINT_INK "\"/>\n",
          out);
}

void map_draw(const struct map *map, FILE *out)
{
    double width = map->viewport.width + 2 * MARGINS_SIDE;
    double height = MARGINS_TOP + map->viewport.height + margins_bottom(map);
    fprintf(out,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
            "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\""
            " width=\"%g\" height=\"%g\" viewBox=\"0 0 %g %g\""
            " font-family=\"Helvetica, Arial, sans-serif\" fill=\"" COLOURS_INK "\">\n"
            "<defs>\n<rect id=\"edge\" width=\"%g\" height=\"%g\"/>\n"
            "<clipPath id=\"frame\"><use xlink:href=\"#edge\"/></clipPath>\n"
            "<pattern id=\"hatch\" width=\"6\" height=\"6\" patternUnits=\"userSpaceOnUse\">"
            "<path d=\"M-1 1 1-1M0 6 6 0M5 7 7 5\" stroke=\"" COLOURS_INK "\""
            " stroke-opacity=\".55\" stroke-width=\".8\"/></pattern>\n</defs>\n"
            "<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n"
            "<g transform=\"translate(%d %d)\">\n",
            width, height, width, height, map->viewport.width, map->viewport.height, MARGINS_SIDE,
            MARGINS_TOP);
    draw_viewport(map, out);
    margins_draw(map, out);
    fputs("</g>\n</svg>\n", out);
}
