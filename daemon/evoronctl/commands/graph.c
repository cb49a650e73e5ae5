#include <stdio.h>

#include "daemon/evoronctl/command.h"
#include "daemon/render/formats/dot.h"
#include "daemon/render/reply/tree.h"
#include "daemon/render/text/listing.h"

static bool print_edges(const struct evoron_value *edges, struct error *error)
{
    struct listing listing;
    putchar('\n');
    listing_begin(&listing, "PARENT\tCHILD", "<<");
    TREE_EACH (edge, edges)
        listing_add(&listing, "%s\t%s\n", tree_id(evoron_value_at(edge.value, 0)),
                    tree_id(evoron_value_at(edge.value, 1)));
    return listing_end(&listing, error);
}

static bool print_vertices(const struct evoron_value *vertices, struct error *error)
{
    struct listing listing;
    putchar('\n');
    listing_begin(&listing, "VEHICLE\tIN-DEGREE", "<>");
    TREE_EACH (vertex, vertices)
        listing_add(&listing, "%s\t%.0f\n", tree_id(vertex.value),
                    tree_number(vertex.value, "in_degree"));
    return listing_end(&listing, error);
}

static bool print_graph(struct session *session, const struct evoron_value *graph)
{
    if (options_have(&session->options, OPTION_DOT)) {
        dot_print_graph(graph);
        return true;
    }
    const struct evoron_value *edges = tree_get(graph, "edges");
    struct listing listing;
    listing_begin_fields(&listing);
    listing_add(&listing, "Dominance graph of %s\n  roots\t", tree_id(graph));
    listing_add_ids(&listing, tree_get(graph, "roots"));
    return listing_end(&listing, &session->error) &&
           print_vertices(tree_get(graph, "vertices"), &session->error) &&
           (!edges || print_edges(edges, &session->error));
}

bool graph_run(struct session *session)
{
    if (options_have(&session->options, OPTION_EDGES | OPTION_DOT))
        evoron_params_bool(session->params, "edges", true);
    return session_add_id(session) && session_show(session, "graph", print_graph);
}
