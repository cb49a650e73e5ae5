#include "daemon/common/render/formats/route.h"

#include <math.h>

#include "daemon/common/render/formats/chart_parts.h"
#include "daemon/common/render/text/xml.h"
#include "daemon/common/render/tree.h"

static const char *vehicle_of(const struct evoron_value *reply)
{
    return tree_text(reply, tree_get(reply, "owner") ? "owner" : "id");
}

static void write_properties(struct writer *writer, const struct evoron_value *reply)
{
    writer_text(writer, "id", vehicle_of(reply));
    chart_write_figure(writer, reply, "energy");
    if (tree_is_described(reply))
        writer_text(writer, "energy_unit", tree_text(reply, "energy_unit"));
    if (tree_get(reply, "within"))
        chart_write_figure(writer, reply, "departure");
    chart_write_figure(writer, reply, "time");
    chart_write_figure(writer, reply, "heading");
    chart_write_figure(writer, reply, "speed");
    writer_bool(writer, "crosses_land", tree_flag(reply, "crosses_land"));
    writer_end(writer);
}

bool route_print_geojson(FILE *out, const struct evoron_value *reply, struct error *error)
{
    const struct evoron_value *route = tree_get(reply, "route");
    if (!chart_check_route(route, error))
        return false;
    struct writer writer = {0};
    chart_begin_feature(&writer);
    write_properties(&writer, reply);
    chart_write_line(&writer, route);
    writer_end(&writer);
    return chart_print_and_free(out, &writer, error);
}

bool route_print_gpx(FILE *out, const struct evoron_value *reply, struct error *error)
{
    const struct evoron_value *route = tree_get(reply, "route");
    if (!chart_check_route(route, error))
        return false;
    chart_begin_gpx(out);
    fputs("  <rte>\n    <name>", out);
    xml_escape(out, vehicle_of(reply));
    fputs("</name>\n", out);
    for (struct route_walk walk = {.route = route}; chart_walk_on(&walk);) {
        chart_begin_gpx_point(out, "    <rtept", walk.place);
        fprintf(out, "WP%03zu</name></rtept>\n", walk.count - 1);
    }
    fputs("  </rte>\n</gpx>\n", out);
    return true;
}

bool route_print_mission(FILE *out, const struct evoron_value *reply, struct error *error)
{
    const struct evoron_value *route = tree_get(reply, "route");
    if (!chart_check_route(route, error))
        return false;
    bool sets_speeds = tree_is_described(reply) || tree_get(reply, "within");
    chart_print_mission_rows(out, route, sets_speeds, 0, &(size_t){0});
    return true;
}

static void write_lost_vehicle(struct writer *writer, const struct evoron_value *vehicle)
{
    writer_text(writer, "id", tree_id(vehicle));
    writer_text(writer, "state", tree_text(vehicle, "state"));
    chart_write_figure(writer, vehicle, "age");
}

bool route_print_lost_geojson(FILE *out, const struct evoron_value *reply, struct error *error)
{
    return chart_print_points(out, tree_get(reply, "vehicles"), write_lost_vehicle, error);
}

bool route_print_lost_gpx(FILE *out, const struct evoron_value *reply, struct error *error)
{
    (void)error;
    const struct evoron_value *vehicles = tree_get(reply, "vehicles");
    chart_begin_gpx(out);
    TREE_EACH (vehicle, vehicles) {
        struct evoron_geographic place = chart_place(tree_get(vehicle.value, "position"));
        if (isnan(place.lat))
            continue;
        chart_begin_gpx_point(out, "  <wpt", place);
        xml_escape(out, tree_id(vehicle.value));
        fputs("</name><desc>", out);
        xml_escape(out, tree_text(vehicle.value, "state"));
        fputs("</desc></wpt>\n", out);
    }
    fputs("</gpx>\n", out);
    return true;
}
