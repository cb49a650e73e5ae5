/* `trip`, and `owner`, whose reply is the best of all trips. */
#include "daemon/common/render/formats/route.h"
#include "daemon/common/render/tree.h"
#include "daemon/evoronctl/commands/commands.h"

static bool export_route(struct invocation *invocation, const char *method, route_printer *print)
{
    struct plane plane;
    struct evoron_message *reply = invocation_ask(invocation, method);
    terminal_clear_progress(&invocation->progress);
    bool printed = reply && invocation_plane(invocation, &plane) &&
                   invocation_need_origin(invocation, &plane, "a route in degrees") &&
                   print(stdout, evoron_message_value(reply), &invocation->error);
    if (printed && evoron_value_bool(tree_get(evoron_message_value(reply), "crosses_land")))
        terminal_warn("this route leaves the water; look at it on a chart before a vehicle "
                      "follows it");
    evoron_message_destroy(reply);
    return printed;
}

static bool show(struct invocation *invocation, const char *method, report_printer *report)
{
    const struct options *options = &invocation->options;
    if (options_have(options, OPTION_GEOJSON))
        return export_route(invocation, method, route_print_geojson);
    if (options_have(options, OPTION_GPX))
        return export_route(invocation, method, route_print_gpx);
    if (options_have(options, OPTION_WAYPOINTS))
        return export_route(invocation, method, route_print_mission);
    return invocation_show(invocation, method, report);
}

bool trip_run(struct invocation *invocation)
{
    invocation_add_place(invocation, &invocation->options.place);
    return invocation_add_id(invocation) && show(invocation, "trip", report_trip);
}

bool trip_run_owner(struct invocation *invocation)
{
    invocation_add_place(invocation, &invocation->options.place);
    return show(invocation, "owner", report_owner);
}
