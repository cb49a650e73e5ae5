/* The commands that ask one question, and show its answer. */
#include "daemon/common/render/formats/dot.h"
#include "daemon/common/render/formats/geojson.h"
#include "daemon/common/render/formats/tsv.h"
#include "daemon/evoronctl/commands/commands.h"

bool query_run_status(struct invocation *invocation)
{
    return invocation_add_id_if_given(invocation) &&
           invocation_show(invocation, "status", report_status);
}

bool query_run_peers(struct invocation *invocation)
{
    return invocation_add_id_if_given(invocation) &&
           invocation_show(invocation, "peers", report_peers);
}

bool query_run_neighbours(struct invocation *invocation)
{
    if (!invocation_add_id(invocation))
        return false;
    if (options_have(&invocation->options, OPTION_TSV))
        return invocation_export(invocation, "neighbours", tsv_print_neighbours);
    return invocation_show(invocation, "neighbours", report_neighbours);
}

static bool export_geojson(struct invocation *invocation, const char *method,
                           geojson_printer *print)
{
    struct plane plane;
    struct evoron_message *reply = invocation_ask(invocation, method);
    terminal_clear_progress(&invocation->progress);
    bool printed = reply && invocation_plane(invocation, &plane) &&
                   invocation_need_origin(invocation, &plane, "GeoJSON") &&
                   print(stdout, evoron_message_value(reply), &plane, &invocation->error);
    evoron_message_destroy(reply);
    return printed;
}

bool query_run_cell(struct invocation *invocation)
{
    const struct options *options = &invocation->options;
    if (!invocation_add_id(invocation))
        return false;
    if (options_have(options, OPTION_GEOJSON))
        return export_geojson(invocation, "cell", geojson_print_cell);
    return invocation_show(invocation, "cell",
                           options_have(options, OPTION_EDGES) ? report_cell_and_edges
                                                               : report_cell);
}

bool query_run_partition(struct invocation *invocation)
{
    if (options_have(&invocation->options, OPTION_GEOJSON))
        return export_geojson(invocation, "partition", geojson_print_partition);
    if (options_have(&invocation->options, OPTION_TSV))
        return invocation_export(invocation, "partition", tsv_print_partition);
    return invocation_show(invocation, "partition", report_partition);
}

bool query_run_graph(struct invocation *invocation)
{
    if (!invocation_add_id(invocation))
        return false;
    if (options_have(&invocation->options, OPTION_EDGES | OPTION_DOT))
        evoron_params_bool(invocation->params, "edges", true);
    if (options_have(&invocation->options, OPTION_DOT))
        return invocation_export(invocation, "graph", dot_print_graph);
    return invocation_show(invocation, "graph", report_graph);
}

bool query_run_station(struct invocation *invocation)
{
    return invocation_add_id(invocation) && invocation_show(invocation, "station", report_station);
}

bool query_run_bounds(struct invocation *invocation)
{
    return invocation_add_id(invocation) && invocation_show(invocation, "bounds", report_bounds);
}
