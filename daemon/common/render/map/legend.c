#include "daemon/common/render/map/legend.h"

#include <inttypes.h>

#include "daemon/common/render/map/arrows.h"
#include "daemon/common/render/map/layout.h"
#include "daemon/common/render/map/svg.h"
#include "daemon/common/render/map/tours.h"
#include "daemon/common/render/text/units.h"
#include "daemon/common/render/tree.h"

enum {
    FONT_SIZE = 12,
    ROW_HEIGHT = 22,
    SYMBOL_WIDTH = 24,
    GAP = 4,
};

enum symbol {
    SYMBOL_CELL,
    SYMBOL_INNER,
    SYMBOL_OUTER,
    SYMBOL_DISK,
    SYMBOL_BYSTANDER,
    SYMBOL_TARGET,
    SYMBOL_ROUTE,
    SYMBOL_UNREACHED_TARGET,
    SYMBOL_JOB,
    SYMBOL_LATE_JOB,
    SYMBOL_UNPLANNED_JOB,
    SYMBOL_UNREACHED_WATER,
    SYMBOL_ZONE,
    SYMBOL_GAP,
    SYMBOL_SHADOWED,
    SYMBOL_IDLE,
    SYMBOL_VEHICLE,
};

enum { SYMBOL_KINDS = SYMBOL_VEHICLE + 1 };

struct legend {
    struct entry {
        enum symbol symbol;
        struct phrase meaning;
        struct pixel at;
    } entries[SYMBOL_KINDS];
    size_t count;
    double width;
    struct pixel next;
};

static void add(struct legend *legend, enum symbol symbol, struct phrase meaning)
{
    double width = SYMBOL_WIDTH + svg_text_width(meaning.text, FONT_SIZE);
    if (legend->next.x + width > legend->width)
        legend->next = (struct pixel){0, legend->next.y + ROW_HEIGHT};
    legend->entries[legend->count++] = (struct entry){symbol, meaning, legend->next};
    legend->next.x += width + GAP;
}

static void add_focus(struct legend *legend, const struct map *map)
{
    double radius = tree_number(map->subject.bounds, "disk_radius");
    bool is_hidden = radius * map->viewport.scale < map->labels[map->focus].dot_radius;
    add(legend, SYMBOL_CELL, units_phrase("its cell"));
    if (map->subject.bounds) {
        add(legend, SYMBOL_INNER, units_phrase("inner approximation"));
        add(legend, SYMBOL_OUTER, units_phrase("outer approximation"));
    }
    if (radius > 0)
        add(legend, SYMBOL_DISK,
            units_phrase("disk, radius %s%s", units_length(radius).text,
                         is_hidden ? " (under its dot)" : ""));
    if (map->has_bystanders)
        add(legend, SYMBOL_BYSTANDER, units_phrase("not a neighbour"));
}

static void add_targets(struct legend *legend, const struct map *map)
{
    struct phrase targets = units_count((double)map->target_count, "target");
    if (map->targets_off_map > 0)
        targets = units_phrase("%s (%" PRIu64 " off the map)", targets.text, map->targets_off_map);
    add(legend, SYMBOL_TARGET, units_phrase("%s, coloured by owner", targets.text));
    if (map->route_count > 0)
        add(legend, SYMBOL_ROUTE, units_phrase("the owner's route"));
    else if (map->subject.shows_sea && map->target_count - map->targets_unreached > MAP_ROUTES_MAX)
        add(legend, SYMBOL_ROUTE, units_phrase("no routes for over %d targets", MAP_ROUTES_MAX));
    if (map->targets_unreached > 0)
        add(legend, SYMBOL_UNREACHED_TARGET,
            units_phrase("%" PRIu64 " out of reach", map->targets_unreached));
}

static void add_jobs(struct legend *legend, struct tour_counts counts)
{
    if (counts.planned > 0)
        add(legend, SYMBOL_JOB,
            units_phrase("%s, coloured by vehicle",
                         units_count((double)counts.planned, "planned job").text));
    if (counts.late > 0)
        add(legend, SYMBOL_LATE_JOB, units_phrase("%zu late", counts.late));
    if (counts.unplanned > 0)
        add(legend, SYMBOL_UNPLANNED_JOB, units_phrase("%zu in no plan", counts.unplanned));
}

static struct legend compose(const struct map *map)
{
    struct legend legend = {.width = map->viewport.width};
    if (map->has_focus)
        add_focus(&legend, map);
    if (map->targets)
        add_targets(&legend, map);
    add_jobs(&legend, tours_count(map->subject.plan));
    if (map->has_unreached_water)
        add(&legend, SYMBOL_UNREACHED_WATER, units_phrase("water out of reach"));
    if (evoron_value_count(map->subject.zones) > 0)
        add(&legend, SYMBOL_ZONE, units_phrase("closed zone"));
    if (arrows_have_gap(&map->subject))
        add(&legend, SYMBOL_GAP, units_phrase("no forecast, so the configured flow"));
    if (map->shadowed > 0)
        add(&legend, SYMBOL_SHADOWED, units_phrase("%zu shadowed, with no water", map->shadowed));
    if (map->idle > 0)
        add(&legend, SYMBOL_IDLE, units_phrase("%zu not in service", map->idle));
    if (map->labelled < map->in_view)
        add(&legend, SYMBOL_VEHICLE,
            units_phrase("%zu too crowded to label", map->in_view - map->labelled));
    return legend;
}

double legend_height(const struct map *map)
{
    struct legend legend = compose(map);
    return legend.count > 0 ? legend.next.y + ROW_HEIGHT + 8 : 0;
}

static void draw_symbol(const struct map *map, enum symbol symbol, FILE *out)
{
    static const char SWATCH[] = "<rect x=\"1\" y=\"2\" width=\"17\" height=\"13\"";
    static const char SQUARE[] = "<rect x=\"6\" y=\"5\" width=\"7\" height=\"7\"";
    static const char DOT[] = "<circle cx=\"10\" cy=\"8.5\"";
    const struct colour *focus = &colours_palette[map->has_focus ? map->colours[map->focus] : 0];
    switch (symbol) {
    case SYMBOL_CELL:
        fprintf(out, "%s fill=\"%s\"" SVG_FOCUS, SWATCH,
                map->subject.bounds ? focus->water : focus->deep_water);
        break;
    case SYMBOL_INNER:
        fprintf(out, "%s fill=\"%s\"", SWATCH, focus->deep_water);
        break;
    case SYMBOL_OUTER:
        fprintf(out, "%s" SVG_OUTER, SWATCH);
        break;
    case SYMBOL_BYSTANDER:
        fprintf(out, "%s fill=\"%s\"" SVG_BORDER, SWATCH, colours_palette[COLOURS_NEUTRAL].water);
        break;
    case SYMBOL_UNREACHED_WATER:
        fprintf(out, "%s fill=\"#fff\"" SVG_BORDER, SWATCH);
        break;
    case SYMBOL_ZONE:
        fprintf(out, "%s" SVG_ZONE, SWATCH);
        break;
    case SYMBOL_DISK:
        fprintf(out, "%s r=\"7\"" SVG_DISK, DOT);
        break;
    case SYMBOL_GAP:
        fputs("<circle cx=\"9.5\" cy=\"8.5\" r=\"3\"" SVG_ARROW "/>", out);
        break;
    case SYMBOL_SHADOWED:
        fprintf(out, "%s r=\"4\"" SVG_VEHICLE " fill=\"#fff\"", DOT);
        break;
    case SYMBOL_IDLE:
        fprintf(out, "%s r=\"4\"" SVG_VEHICLE " fill=\"" COLOURS_FAINT_INK "\"", DOT);
        break;
    case SYMBOL_VEHICLE:
        fprintf(out, "%s r=\"4\"" SVG_VEHICLE " fill=\"%s\"", DOT, focus->deep_water);
        break;
    case SYMBOL_TARGET:
        fprintf(out, "<path fill=\"" COLOURS_FAINT_INK "\" d=\"" SVG_DIAMOND "\"",
                SVG_DIAMOND_AT(10.0, 8.5, 4.5));
        break;
    case SYMBOL_JOB:
    case SYMBOL_LATE_JOB:
        fprintf(out, "%s fill=\"" COLOURS_FAINT_INK "\"%s", SQUARE,
                symbol == SYMBOL_JOB ? SVG_JOB : SVG_LATE_JOB);
        break;
    case SYMBOL_UNPLANNED_JOB:
        fprintf(out, "%s fill=\"#fff\"" SVG_VEHICLE, SQUARE);
        break;
    case SYMBOL_ROUTE:
        fputs("<path d=\"M2 13 8 6 18 4\" stroke=\"" COLOURS_FAINT_INK "\"" SVG_ROUTE, out);
        break;
    case SYMBOL_UNREACHED_TARGET:
        fprintf(out, "<path d=\"" SVG_CROSS "\"" SVG_UNREACHED, SVG_CROSS_AT(10.0, 8.5, 3.2));
        break;
    }
    fputs("/>", out);
}

void legend_draw(const struct map *map, double top, FILE *out)
{
    struct legend legend = compose(map);
    for (const struct entry *entry = legend.entries; entry < legend.entries + legend.count;
         entry++) {
        fprintf(out, "<g transform=\"translate(%.0f %.0f)\">", entry->at.x, top + entry->at.y);
        draw_symbol(map, entry->symbol, out);
        fprintf(out, "<text x=\"%d\" y=\"13\" font-size=\"%d\">%s</text></g>\n", SYMBOL_WIDTH,
                FONT_SIZE, entry->meaning.text);
    }
}
