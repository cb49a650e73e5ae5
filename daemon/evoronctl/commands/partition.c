#include <stdio.h>

#include "daemon/evoronctl/command.h"
#include "daemon/render/formats/geojson.h"
#include "daemon/render/formats/tsv.h"
#include "daemon/render/reply/tree.h"
#include "daemon/render/text/listing.h"
#include "daemon/render/text/units.h"

static bool print_table(const struct evoron_value *cells, struct error *error)
{
    double total = 0;
    TREE_EACH (cell, cells)
        total += tree_number(cell.value, "area");

    struct listing listing;
    listing_begin(&listing, "VEHICLE\tWATER\tSHARE\tNEIGHBOURS", "<>><");
    TREE_EACH (cell, cells) {
        double area = tree_number(cell.value, "area");
        listing_add(&listing, "%s\t%s\t%.1f %%\t", tree_id(cell.value),
                    tree_get(cell.value, "shadowed_by") ? "shadowed" : units_area(area).text,
                    total > 0 ? 100 * area / total : 0);
        listing_add_ids(&listing, tree_get(cell.value, "neighbours"));
    }
    listing_add(&listing, "\n%s, %s in all\n",
                units_count((double)evoron_value_count(cells), "vehicle").text,
                units_area(total).text);
    return listing_end(&listing, error);
}

static bool print_partition(struct session *session, const struct evoron_value *reply)
{
    const struct evoron_value *cells = tree_get(reply, "cells");
    if (options_have(&session->options, OPTION_GEOJSON)) {
        struct plane plane;
        return session_plane(session, &plane) && session_need_origin(session, &plane, "GeoJSON") &&
               geojson_print_cells(cells, &plane, &session->error);
    }
    if (options_have(&session->options, OPTION_TSV)) {
        TREE_EACH (cell, cells)
            tsv_print_neighbours(cell.value);
        return true;
    }
    if (evoron_value_count(cells) > 0)
        return print_table(cells, &session->error);
    puts("No vehicle has a position.");
    return true;
}

bool partition_run(struct session *session)
{
    return session_show(session, "partition", print_partition);
}
