/* Which water is whose, and where in it to wait. */
#include <math.h>
#include <string.h>

#include "daemon/common/render/reports/report.h"
#include "daemon/common/render/text/listing.h"
#include "daemon/common/render/text/units.h"
#include "daemon/common/render/tree.h"
#include "daemon/common/values/plane.h"

static void add_water(struct listing *listing, const struct evoron_value *cell)
{
    size_t pieces = evoron_value_count(tree_get(cell, "polygon"));
    const struct evoron_value *centroid = tree_get(cell, "centroid");
    if (tree_is_idle(cell)) {
        listing_add(listing, "  water\tnone: its service is %s\n", tree_text(cell, "service"));
    } else if (tree_get(cell, "shadowed_by")) {
        listing_add(listing, "  water\tnone: shadowed by %s\n", tree_text(cell, "shadowed_by"));
    } else if (!centroid) {
        listing_add(listing, "  water\tnone: no place in the area is cheapest for it\n");
    } else {
        listing_add(listing, "  water\t%s", units_area(tree_number(cell, "area")).text);
        if (pieces > 1)
            listing_add(listing, " in %zu pieces", pieces);
        listing_add(listing, ", centroid at %s\n", units_place(centroid).text);
    }
}

static struct phrase describe_end(const struct evoron_value *end)
{
    if (!end)
        return units_phrase("infinity");
    return units_phrase("%.1f m, %.1f m", tree_number(end, "east"), tree_number(end, "north"));
}

static bool print_edges(struct styled_stream out, const struct evoron_value *edges,
                        struct error *error)
{
    struct listing listing;
    putc('\n', out.file);
    listing_begin(&listing, out, "EDGE WITH\tFROM (EAST, NORTH)\tTO", "<<<");
    TREE_EACH (edge, edges)
        listing_add(&listing, "%s\t%s\t%s\n", tree_text(edge.value, "neighbour"),
                    describe_end(tree_get(edge.value, "from")).text,
                    describe_end(tree_get(edge.value, "to")).text);
    return listing_end(&listing, error);
}

bool report_cell(struct styled_stream out, const struct evoron_value *cell, struct error *error)
{
    struct listing listing;
    listing_begin_fields(&listing, out);
    listing_add(&listing, "%s at %s, in a swarm of %.0f\n", tree_id(cell),
                units_place(tree_get(cell, "position")).text, tree_number(cell, "members"));
    add_water(&listing, cell);
    listing_add(&listing, "  neighbours\t");
    listing_add_ids(&listing, tree_get(cell, "neighbours"));
    return listing_end(&listing, error);
}

bool report_cell_and_edges(struct styled_stream out, const struct evoron_value *cell,
                           struct error *error)
{
    return report_cell(out, cell, error) && print_edges(out, tree_get(cell, "edges"), error);
}

bool report_neighbours(struct styled_stream out, const struct evoron_value *reply,
                       struct error *error)
{
    const struct evoron_value *neighbours = tree_get(reply, "neighbours");
    if (evoron_value_count(neighbours) == 0) {
        styled_print(out, STYLE_PLAIN, tree_id(reply));
        fputs(" has no neighbours.\n", out.file);
        return true;
    }
    struct listing listing;
    listing_begin(&listing, out, "NEIGHBOUR\tBORDER\tPOSITION\tAGE", "<><>");
    TREE_EACH (neighbour, neighbours)
        listing_add(&listing, "%s\t%s\t%s\t%s\n", tree_id(neighbour.value),
                    units_length(tree_number(neighbour.value, "border")).text,
                    units_place(tree_get(neighbour.value, "position")).text,
                    units_duration(tree_number(neighbour.value, "age")).text);
    return listing_end(&listing, error);
}

static bool print_table(struct styled_stream out, const struct evoron_value *cells,
                        struct error *error)
{
    double total = 0;
    TREE_EACH (cell, cells)
        total += tree_number(cell.value, "area");

    struct listing listing;
    listing_begin(&listing, out, "VEHICLE\tWATER\tSHARE\tNEIGHBOURS", "<>><");
    TREE_EACH (cell, cells) {
        double area = tree_number(cell.value, "area");
        listing_add(&listing, "%s\t%s\t%.1f %%\t", tree_id(cell.value),
                    tree_is_idle(cell.value)              ? tree_text(cell.value, "service")
                    : tree_get(cell.value, "shadowed_by") ? "shadowed"
                                                          : units_area(area).text,
                    total > 0 ? 100 * area / total : 0);
        listing_add_ids(&listing, tree_get(cell.value, "neighbours"));
    }
    listing_add(&listing, "\n%s, %s in all\n",
                units_count((double)evoron_value_count(cells), "vehicle").text,
                units_area(total).text);
    return listing_end(&listing, error);
}

bool report_partition(struct styled_stream out, const struct evoron_value *reply,
                      struct error *error)
{
    const struct evoron_value *cells = tree_get(reply, "cells");
    if (evoron_value_count(cells) > 0)
        return print_table(out, cells, error);
    fputs("No vehicle has a position.\n", out.file);
    return true;
}

static struct phrase cost_of(const struct evoron_value *reply, const char *field)
{
    double cost = tree_number(reply, field);
    return strcmp(tree_text(reply, "metric"), "time") == 0 ? units_duration(cost)
                                                           : units_energy(cost, reply);
}

bool report_station(struct styled_stream out, const struct evoron_value *reply, struct error *error)
{
    const struct evoron_value *station = tree_get(reply, "station");
    struct listing listing;
    listing_begin_fields(&listing, out);
    if (!station) {
        listing_add(&listing, "%s has no water, and so no station\n", tree_id(reply));
        return listing_end(&listing, error);
    }
    struct evoron_point from = tree_point(tree_get(reply, "position")), to = tree_point(station);
    listing_add(&listing, "Station of %s\n", tree_id(reply));
    listing_add(&listing, "  place\t%s\n", units_point(station).text);
    listing_add(&listing, "  distance\t%s\n", units_length(plane_distance(from, to)).text);
    listing_add(&listing, "  mean cost\t%s from there, and %s from where it is\n",
                cost_of(reply, "cost_there").text, cost_of(reply, "cost").text);
    return listing_end(&listing, error);
}
