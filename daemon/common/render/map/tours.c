#include "daemon/common/render/map/tours.h"

#include "daemon/common/render/map/svg.h"
#include "daemon/common/render/text/units.h"
#include "daemon/common/render/text/xml.h"
#include "daemon/common/render/tree.h"

struct tour_counts tours_count(const struct evoron_value *plan)
{
    const struct evoron_value *plans = tree_get(plan, "plans");
    struct tour_counts counts = {.unplanned = evoron_value_count(tree_get(plan, "unplanned"))};
    TREE_EACH (tour, plans) {
        const struct evoron_value *stops = tree_get(tour.value, "stops");
        counts.planned += evoron_value_count(stops);
        TREE_EACH (stop, stops)
            counts.late += tree_flag(stop.value, "late");
    }
    return counts;
}

/* Leaves the title open, after the job's id. */
static void begin_job(const struct map *map, const struct evoron_value *job, double side,
                      const char *fill, const char *attributes, FILE *out)
{
    struct pixel at = viewport_locate(&map->viewport, tree_point(tree_get(job, "position")));
    fprintf(out, "<rect x=\"%.1f\" y=\"%.1f\" width=\"%g\" height=\"%g\" fill=\"%s\"%s><title>",
            at.x - side / 2, at.y - side / 2, side, side, fill, attributes);
    xml_escape(out, tree_text(job, "job"));
}

static void draw_tour(const struct map *map, const struct evoron_value *tour, double side,
                      FILE *out)
{
    const struct evoron_value *stops = tree_get(tour, "stops");
    const char *colour = colours_palette[layout_colour_of(map, tree_id(tour))].mark;
    fprintf(out, "<path stroke=\"%s\"" SVG_ROUTE " d=\"", colour);
    TREE_EACH (stop, stops)
        svg_route(out, &map->viewport, tree_get(stop.value, "route"));
    fputs("\"/>\n", out);
    TREE_EACH (stop, stops) {
        bool is_late = tree_flag(stop.value, "late");
        begin_job(map, stop.value, side, colour, is_late ? SVG_LATE_JOB : SVG_JOB, out);
        fprintf(out, ": stop %zu of ", stop.index + 1);
        xml_escape(out, tree_id(tour));
        if (tree_get(stop.value, "arrival"))
            fprintf(out, ", in %s", units_duration(tree_number(stop.value, "arrival")).text);
        fprintf(out, "%s</title></rect>\n", is_late ? ", late" : "");
    }
}

void tours_draw(const struct map *map, FILE *out)
{
    const struct evoron_value *plans = tree_get(map->subject.plan, "plans");
    const struct evoron_value *unplanned = tree_get(map->subject.plan, "unplanned");
    struct tour_counts counts = tours_count(map->subject.plan);
    if (counts.planned + counts.unplanned == 0)
        return;
    double side = counts.planned + counts.unplanned <= LAYOUT_FEW_TARGETS ? 7 : 4;
    fputs("<g id=\"jobs\">\n", out);
    TREE_EACH (tour, plans)
        if (evoron_value_count(tree_get(tour.value, "stops")) > 0)
            draw_tour(map, tour.value, side, out);
    TREE_EACH (job, unplanned) {
        begin_job(map, job.value, side, "#fff", SVG_VEHICLE, out);
        fputs(": ", out);
        xml_escape(out, units_reason(tree_text(job.value, "reason")));
        fputs("</title></rect>\n", out);
    }
    fputs("</g>\n", out);
}
