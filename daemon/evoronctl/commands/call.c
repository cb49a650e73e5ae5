/* The commands that call one method, and show its reply. */
#include "daemon/common/render/formats/dot.h"
#include "daemon/common/render/formats/geojson.h"
#include "daemon/common/render/formats/route.h"
#include "daemon/common/render/formats/rows.h"
#include "daemon/common/render/tree.h"
#include "daemon/evoronctl/commands/commands.h"

bool call_run_status(struct invocation *invocation)
{
    return invocation_add_id_if_given(invocation) &&
           invocation_show(invocation, "status", report_status);
}

bool call_run_peers(struct invocation *invocation)
{
    return invocation_add_id_if_given(invocation) &&
           invocation_show(invocation, "peers", report_peers);
}

bool call_run_neighbours(struct invocation *invocation)
{
    if (!invocation_add_id(invocation))
        return false;
    if (options_have(&invocation->options, OPTION_TSV))
        return invocation_export(invocation, "neighbours", rows_tsv_neighbours);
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

bool call_run_cell(struct invocation *invocation)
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

bool call_run_partition(struct invocation *invocation)
{
    if (options_have(&invocation->options, OPTION_GEOJSON))
        return export_geojson(invocation, "partition", geojson_print_partition);
    if (options_have(&invocation->options, OPTION_TSV))
        return invocation_export(invocation, "partition", rows_tsv_partition);
    return invocation_show(invocation, "partition", report_partition);
}

bool call_run_graph(struct invocation *invocation)
{
    if (!invocation_add_id(invocation))
        return false;
    if (options_have(&invocation->options, OPTION_EDGES | OPTION_DOT))
        evoron_params_bool(invocation->params, "edges", true);
    if (options_have(&invocation->options, OPTION_DOT))
        return invocation_export(invocation, "graph", dot_print_graph);
    return invocation_show(invocation, "graph", report_graph);
}

bool call_run_station(struct invocation *invocation)
{
    return invocation_add_id(invocation) && invocation_show(invocation, "station", report_station);
}

bool call_run_bounds(struct invocation *invocation)
{
    return invocation_add_id(invocation) && invocation_show(invocation, "bounds", report_bounds);
}

/* The caller frees the reply, which is NULL on failure. `what` needs an origin. */
static struct evoron_message *export_degrees(struct invocation *invocation, const char *method,
                                             route_printer *print, const char *what)
{
    struct plane plane;
    struct evoron_message *reply = invocation_ask(invocation, method);
    terminal_clear_progress(&invocation->progress);
    if (reply && invocation_plane(invocation, &plane) &&
        invocation_need_origin(invocation, &plane, what) &&
        print(stdout, evoron_message_value(reply), &invocation->error))
        return reply;
    evoron_message_destroy(reply);
    return NULL;
}

static bool export_lost(struct invocation *invocation, route_printer *print)
{
    struct evoron_message *reply = export_degrees(invocation, "lost", print, "a place in degrees");
    bool printed = reply != NULL;
    evoron_message_destroy(reply);
    return printed;
}

static bool show_lost(struct invocation *invocation)
{
    if (options_have(&invocation->options, OPTION_GEOJSON))
        return export_lost(invocation, route_print_lost_geojson);
    if (options_have(&invocation->options, OPTION_GPX))
        return export_lost(invocation, route_print_lost_gpx);
    if (options_have(&invocation->options, OPTION_TSV))
        return invocation_export(invocation, "lost", rows_tsv_lost);
    return invocation_show(invocation, "lost", report_lost);
}

bool call_run_lost(struct invocation *invocation)
{
    return show_lost(invocation) || invocation_blame_version(invocation, "lost", "1.2");
}

/* Only a route to follow is measured, and only by a daemon that knows of clearances and has none.
 */
static bool ask_for_shore_distance(struct invocation *invocation)
{
    const struct evoron_value *status = invocation_status(invocation);
    if (options_have(&invocation->options, OPTION_WAYPOINTS | OPTION_GPX) &&
        tree_number(status, "clearance") == 0)
        evoron_params_bool(invocation->params, "shore_distance", true);
    return status;
}

static void warn_of_land(const struct evoron_value *trip, const struct reporter *reporter)
{
    /* In metres. A fix is off by a few, and an autopilot cuts a corner by as many. */
    static const double NEAR_LAND = 5;
    if (tree_flag(trip, "crosses_land"))
        reporter_warn(
            reporter,
            "this route leaves the water; look at it on a chart before a vehicle follows it");
    else if (tree_number(trip, "shore_distance") < NEAR_LAND)
        reporter_warn(reporter,
                      "this route passes %.1f m from land, and an autopilot cuts corners; set a "
                      "clearance, such as 10 m",
                      tree_number(trip, "shore_distance"));
}

static bool export_route(struct invocation *invocation, const char *method, route_printer *print)
{
    if (!ask_for_shore_distance(invocation))
        return false;
    struct evoron_message *reply = export_degrees(invocation, method, print, "a route in degrees");
    if (!reply)
        return false;
    report_trip_cautions(evoron_message_value(reply), &invocation->reporter);
    warn_of_land(evoron_message_value(reply), &invocation->reporter);
    evoron_message_destroy(reply);
    return true;
}

static bool show_trip(struct invocation *invocation, const char *method, report_printer *report)
{
    const struct options *options = &invocation->options;
    if (options_have(options, OPTION_HOME))
        evoron_params_bool(invocation->params, "home", true);
    else
        invocation_add_place(invocation, &options->place);
    if (options_have(options, OPTION_WITHIN)) {
        evoron_params_number(invocation->params, "within", options->within);
        invocation->answerer.is_patient = true;
    }
    if (options_have(options, OPTION_GEOJSON))
        return export_route(invocation, method, route_print_geojson);
    if (options_have(options, OPTION_GPX))
        return export_route(invocation, method, route_print_gpx);
    if (options_have(options, OPTION_WAYPOINTS))
        return export_route(invocation, method, route_print_mission);
    return invocation_show(invocation, method, report);
}

bool call_run_trip(struct invocation *invocation)
{
    return invocation_add_id(invocation) && show_trip(invocation, "trip", report_trip);
}

bool call_run_owner(struct invocation *invocation)
{
    return show_trip(invocation, "owner", report_owner);
}

bool call_run_position(struct invocation *invocation)
{
    return invocation_add_id(invocation) &&
           invocation_show(invocation, "position", report_position);
}

bool call_run_position_set(struct invocation *invocation)
{
    invocation_add_place(invocation, &invocation->options.place);
    if (options_have(&invocation->options, OPTION_TTL))
        evoron_params_number(invocation->params, "ttl", invocation->options.ttl);
    return invocation_show(invocation, "set_position", report_position);
}

bool call_run_position_clear(struct invocation *invocation)
{
    return invocation_show(invocation, "clear_position", report_position);
}

static bool show_vehicle(struct invocation *invocation, const char *method)
{
    return invocation_show(invocation, method, report_vehicle) ||
           invocation_blame_version(invocation, "vehicle", "1.2");
}

bool call_run_vehicle(struct invocation *invocation)
{
    return invocation_add_id(invocation) && show_vehicle(invocation, "vehicle");
}

bool call_run_vehicle_set(struct invocation *invocation)
{
    const struct options *options = &invocation->options;
    if (!options_have(options, OPTION_CHARGE) &&
        (options_have(options, OPTION_TTL) || !options_have(options, OPTION_SERVICE)))
        return error_set(&invocation->error, ERROR_BAD_REQUEST,
                         options_have(options, OPTION_TTL)
                             ? "--ttl is for a --charge: a service lasts until it is set again"
                             : "vehicle set needs --charge PERCENT, or --service in|out");
    if (options_have(options, OPTION_CHARGE))
        evoron_params_number(invocation->params, "charge", options->charge);
    if (options_have(options, OPTION_SERVICE))
        evoron_params_text(invocation->params, "service", service_name(options->service));
    if (options_have(options, OPTION_TTL))
        evoron_params_number(invocation->params, "ttl", options->ttl);
    return show_vehicle(invocation, "set_vehicle");
}

bool call_run_flow(struct invocation *invocation)
{
    invocation->answerer.use = FLEET_FOR_FLOW;
    if (invocation->options.place.kind != PLACE_NONE)
        invocation_add_place(invocation, &invocation->options.place);
    return invocation_show(invocation, "flow", report_flow);
}

bool call_run_flow_set(struct invocation *invocation)
{
    struct steady_flow flow;
    if (!settings_parse_flow(invocation->operands[0], &flow, &invocation->error))
        return false;
    invocation_doubt_flow(invocation, flow);
    evoron_params_number(invocation->params, "speed", flow.speed);
    evoron_params_number(invocation->params, "toward", flow.toward);
    return invocation_show(invocation, "set_flow", report_flow);
}

bool call_run_flow_reset(struct invocation *invocation)
{
    return invocation_show(invocation, "reset_flow", report_flow);
}
