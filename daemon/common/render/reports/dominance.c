/* The paper's dominance graph, and the bounds that follow from it. */
#include "daemon/common/render/reports/report.h"
#include "daemon/common/render/text/listing.h"
#include "daemon/common/render/text/units.h"
#include "daemon/common/render/tree.h"

static bool print_edges(struct styled_stream out, const struct evoron_value *edges,
                        struct error *error)
{
    struct listing listing;
    putc('\n', out.file);
    listing_begin(&listing, out, "PARENT\tCHILD", "<<");
    TREE_EACH (edge, edges)
        listing_add(&listing, "%s\t%s\n", tree_id(evoron_value_at(edge.value, 0)),
                    tree_id(evoron_value_at(edge.value, 1)));
    return listing_end(&listing, error);
}

static bool print_vertices(struct styled_stream out, const struct evoron_value *vertices,
                           struct error *error)
{
    struct listing listing;
    putc('\n', out.file);
    listing_begin(&listing, out, "VEHICLE\tIN-DEGREE", "<>");
    TREE_EACH (vertex, vertices)
        listing_add(&listing, "%s\t%.0f\n", tree_id(vertex.value),
                    tree_number(vertex.value, "in_degree"));
    return listing_end(&listing, error);
}

bool report_graph(struct styled_stream out, const struct evoron_value *graph, struct error *error)
{
    const struct evoron_value *edges = tree_get(graph, "edges");
    struct listing listing;
    listing_begin_fields(&listing, out);
    listing_add(&listing, "Dominance graph of %s\n  roots\t", tree_id(graph));
    listing_add_ids(&listing, tree_get(graph, "roots"));
    return listing_end(&listing, error) &&
           print_vertices(out, tree_get(graph, "vertices"), error) &&
           (!edges || print_edges(out, edges, error));
}

static void add_set(struct listing *listing, const char *label, const struct evoron_value *ids)
{
    listing_add(listing, "  %s\t", label);
    listing_add_ids(listing, ids);
}

bool report_bounds(struct styled_stream out, const struct evoron_value *bounds, struct error *error)
{
    struct listing listing;
    listing_begin_fields(&listing, out);
    listing_add(&listing, "Bounds of %s\n", tree_id(bounds));
    add_set(&listing, "lower (N_D)", tree_get(bounds, "lower"));
    add_set(&listing, "lower, augmented", tree_get(bounds, "lower_augmented"));
    add_set(&listing, "neighbours", tree_get(bounds, "neighbours"));
    add_set(&listing, "upper (N_G)", tree_get(bounds, "upper"));
    listing_add(&listing, "  disk radius\t%s\n",
                units_length(tree_number(bounds, "disk_radius")).text);
    listing_add(&listing, "  inner water\t%s\n",
                units_area(tree_polygon_area(tree_get(bounds, "inner"))).text);
    listing_add(&listing, "  outer water\t%s\n",
                units_area(tree_polygon_area(tree_get(bounds, "outer"))).text);
    return listing_end(&listing, error);
}
