#include <stdio.h>

#include "daemon/evoronctl/command.h"
#include "daemon/render/formats/geojson.h"
#include "daemon/render/reply/tree.h"
#include "daemon/render/text/listing.h"
#include "daemon/render/text/units.h"

static void add_water(struct listing *listing, const struct evoron_value *cell)
{
    size_t pieces = evoron_value_count(tree_get(cell, "polygon"));
    const struct evoron_value *centroid = tree_get(cell, "centroid");
    if (tree_get(cell, "shadowed_by")) {
        listing_add(listing, "  water\tnone: shadowed by %s\n", tree_text(cell, "shadowed_by"));
    } else if (!centroid) {
        listing_add(listing, "  water\tnone: its cell lies outside the area\n");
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

static bool print_edges(const struct evoron_value *edges, struct error *error)
{
    struct listing listing;
    putchar('\n');
    listing_begin(&listing, "EDGE WITH\tFROM (EAST, NORTH)\tTO", "<<<");
    TREE_EACH (edge, edges)
        listing_add(&listing, "%s\t%s\t%s\n", tree_text(edge.value, "neighbour"),
                    describe_end(tree_get(edge.value, "from")).text,
                    describe_end(tree_get(edge.value, "to")).text);
    return listing_end(&listing, error);
}

static bool print_cell(struct session *session, const struct evoron_value *cell)
{
    struct listing listing;
    listing_begin_fields(&listing);
    listing_add(&listing, "%s at %s, in a swarm of %.0f\n", tree_id(cell),
                units_place(tree_get(cell, "position")).text, tree_number(cell, "members"));
    add_water(&listing, cell);
    listing_add(&listing, "  neighbours\t");
    listing_add_ids(&listing, tree_get(cell, "neighbours"));
    return listing_end(&listing, &session->error) &&
           (!options_have(&session->options, OPTION_EDGES) ||
            print_edges(tree_get(cell, "edges"), &session->error));
}

static bool print_geojson(struct session *session, const struct evoron_value *cell)
{
    struct plane plane;
    return session_plane(session, &plane) && session_need_origin(session, &plane, "GeoJSON") &&
           geojson_print_cell(cell, &plane, &session->error);
}

bool cell_run(struct session *session)
{
    bool as_geojson = options_have(&session->options, OPTION_GEOJSON);
    return session_add_id(session) &&
           session_show(session, "cell", as_geojson ? print_geojson : print_cell);
}
