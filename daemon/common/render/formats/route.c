#include "daemon/common/render/formats/route.h"

#include <math.h>

#include "daemon/common/render/formats/json.h"
#include "daemon/common/render/text/xml.h"
#include "daemon/common/render/tree.h"

/* MAVLink's numbers. */
enum {
    FRAME_ABOVE_SEA_LEVEL = 0,
    FRAME_NONE = 2,
    FRAME_ABOVE_HOME = 3,
    COMMAND_WAYPOINT = 16,
    COMMAND_CHANGE_SPEED = 178,
    SPEED_OVER_GROUND = 1,
    THROTTLE_UNCHANGED = -1,
};

/* Eight decimals are a millimetre, as fine as a position. Adding 0 turns -0 into 0. */
static double rounded(double degrees)
{
    return round(degrees * 1e8) / 1e8 + 0.0;
}

static struct evoron_geographic place_of(const struct evoron_value *point)
{
    return (struct evoron_geographic){.lat = rounded(tree_number(point, "lat")),
                                      .lon = rounded(tree_number(point, "lon"))};
}

/* Walks the essential points. Set `route`, and zero the rest. */
struct route_walk {
    const struct evoron_value *route;
    size_t next;
    size_t count; /* of the places so far, this one included */
    struct evoron_geographic place, previous;
    const struct evoron_value *point, *previous_point;
};

static bool walk_on(struct route_walk *walk)
{
    while (walk->next < evoron_value_count(walk->route)) {
        const struct evoron_value *point = evoron_value_at(walk->route, walk->next++);
        if (tree_flag(point, "essential")) {
            walk->previous = walk->place;
            walk->place = place_of(point);
            walk->previous_point = walk->point;
            walk->point = point;
            walk->count++;
            return true;
        }
    }
    return false;
}

static bool check_route(const struct evoron_value *route, struct error *error)
{
    struct route_walk walk = {.route = route};
    while (walk_on(&walk))
        if (!(fabs(walk.place.lat) <= 90 && fabs(walk.place.lon) <= 180))
            return error_set(error, ERROR_UNSUPPORTED,
                             "the route has a point that is not on the Earth");
    return walk.count >= 2 ||
           error_set(error, ERROR_UNSUPPORTED, "the daemon gives no route: it needs version 1.1");
}

static const char *vehicle_of(const struct evoron_value *reply)
{
    return tree_text(reply, tree_get(reply, "owner") ? "owner" : "id");
}

static void write_figure(struct writer *writer, const struct evoron_value *reply, const char *key)
{
    writer_number(writer, key, tree_number(reply, key));
}

static void write_properties(struct writer *writer, const struct evoron_value *reply)
{
    writer_begin_map(writer, "properties");
    writer_text(writer, "id", vehicle_of(reply));
    write_figure(writer, reply, "energy");
    if (tree_is_described(reply))
        writer_text(writer, "energy_unit", tree_text(reply, "energy_unit"));
    if (tree_get(reply, "within"))
        write_figure(writer, reply, "departure");
    write_figure(writer, reply, "time");
    write_figure(writer, reply, "heading");
    write_figure(writer, reply, "speed");
    writer_bool(writer, "crosses_land", tree_flag(reply, "crosses_land"));
    writer_end(writer);
}

static void write_position(struct writer *writer, const char *key, double lon, double lat)
{
    writer_begin_list(writer, key);
    writer_number(writer, NULL, lon);
    writer_number(writer, NULL, lat);
    writer_end(writer);
}

static bool has_crossed_180(const struct route_walk *walk)
{
    return walk->count > 1 && fabs(walk->place.lon - walk->previous.lon) > 180;
}

/* Ends the line at 180°, and begins the next on the other side. */
static void write_cut(struct writer *writer, struct evoron_geographic from,
                      struct evoron_geographic to)
{
    double edge = copysign(180, from.lon);
    double before = fabs(edge - from.lon), after = fabs(edge + to.lon);
    double share = before > 0 ? before / (before + after) : 0;
    double lat = rounded(from.lat + share * (to.lat - from.lat));
    write_position(writer, NULL, edge, lat);
    writer_end(writer);
    writer_begin_list(writer, NULL);
    write_position(writer, NULL, -edge, lat);
}

static void write_geometry(struct writer *writer, const struct evoron_value *route)
{
    bool is_cut = false;
    for (struct route_walk walk = {.route = route}; walk_on(&walk);)
        is_cut = is_cut || has_crossed_180(&walk);
    writer_begin_map(writer, "geometry");
    writer_text(writer, "type", is_cut ? "MultiLineString" : "LineString");
    writer_begin_list(writer, "coordinates");
    if (is_cut)
        writer_begin_list(writer, NULL);
    for (struct route_walk walk = {.route = route}; walk_on(&walk);) {
        if (has_crossed_180(&walk))
            write_cut(writer, walk.previous, walk.place);
        write_position(writer, NULL, walk.place.lon, walk.place.lat);
    }
    if (is_cut)
        writer_end(writer);
    writer_end(writer);
    writer_end(writer);
}

static bool print_line_and_free(FILE *out, struct writer *writer, struct error *error)
{
    bool printed = json_print_written(out, writer, error);
    putc('\n', out);
    writer_free(writer);
    return printed;
}

bool route_print_geojson(FILE *out, const struct evoron_value *reply, struct error *error)
{
    const struct evoron_value *route = tree_get(reply, "route");
    if (!check_route(route, error))
        return false;
    struct writer writer = {0};
    writer_begin_map(&writer, NULL);
    writer_text(&writer, "type", "Feature");
    write_properties(&writer, reply);
    write_geometry(&writer, route);
    writer_end(&writer);
    return print_line_and_free(out, &writer, error);
}

static const char GPX_START[] =
    "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
    "<gpx version=\"1.1\" creator=\"evoronctl\" xmlns=\"http://www.topografix.com/GPX/1/1\">\n";

/* Plotters want each point named. GPX has -180°, but not 180°. */
static void begin_gpx_point(FILE *out, const char *start, struct evoron_geographic place)
{
    fprintf(out, "%s lat=\"%.8f\" lon=\"%.8f\"><name>", start, place.lat,
            place.lon < 180 ? place.lon : -180);
}

bool route_print_gpx(FILE *out, const struct evoron_value *reply, struct error *error)
{
    const struct evoron_value *route = tree_get(reply, "route");
    if (!check_route(route, error))
        return false;
    fprintf(out, "%s  <rte>\n    <name>", GPX_START);
    xml_escape(out, vehicle_of(reply));
    fputs("</name>\n", out);
    for (struct route_walk walk = {.route = route}; walk_on(&walk);) {
        begin_gpx_point(out, "    <rtept", walk.place);
        fprintf(out, "WP%03zu</name></rtept>\n", walk.count - 1);
    }
    fputs("  </rte>\n</gpx>\n", out);
    return true;
}

/* Over the ground, on the leg that ends here. It is NAN for a leg that takes no time. */
static double leg_speed(const struct route_walk *walk)
{
    struct evoron_point from = tree_point(walk->previous_point), to = tree_point(walk->point);
    double time = tree_number(walk->point, "time") - tree_number(walk->previous_point, "time");
    return time > 0 ? hypot(to.east - from.east, to.north - from.north) / time : (double)NAN;
}

/*
 * A row is: index, current, frame, command, four parameters, latitude, longitude, altitude and
 * autocontinue. Row 0 is the home position, which is not steered to, and here is the start.
 * QGroundControl takes no comments and no empty lines, so the id is left out.
 */
bool route_print_mission(FILE *out, const struct evoron_value *reply, struct error *error)
{
    const struct evoron_value *route = tree_get(reply, "route");
    if (!check_route(route, error))
        return false;
    fputs("QGC WPL 110\n", out);
    bool sets_speeds = tree_is_described(reply) || tree_get(reply, "within");
    size_t row = 0;
    for (struct route_walk walk = {.route = route}; walk_on(&walk);) {
        bool is_home = walk.count == 1;
        if (sets_speeds && leg_speed(&walk) > 0)
            fprintf(out, "%zu\t0\t%d\t%d\t%d\t%.6f\t%d\t0\t0\t0\t0\t1\n", row++, FRAME_NONE,
                    COMMAND_CHANGE_SPEED, SPEED_OVER_GROUND, leg_speed(&walk), THROTTLE_UNCHANGED);
        fprintf(out, "%zu\t%d\t%d\t%d\t0\t0\t0\t0\t%.8f\t%.8f\t0\t1\n", row++, is_home,
                is_home ? FRAME_ABOVE_SEA_LEVEL : FRAME_ABOVE_HOME, COMMAND_WAYPOINT,
                walk.place.lat, walk.place.lon);
    }
    return true;
}

static void write_lost_vehicle(struct writer *writer, const struct evoron_value *vehicle)
{
    struct evoron_geographic place = place_of(tree_get(vehicle, "position"));
    writer_begin_map(writer, NULL);
    writer_text(writer, "type", "Feature");
    writer_begin_map(writer, "properties");
    writer_text(writer, "id", tree_id(vehicle));
    writer_text(writer, "state", tree_text(vehicle, "state"));
    write_figure(writer, vehicle, "age");
    writer_end(writer);
    if (isnan(place.lat)) {
        writer_null(writer, "geometry");
    } else {
        writer_begin_map(writer, "geometry");
        writer_text(writer, "type", "Point");
        write_position(writer, "coordinates", place.lon, place.lat);
        writer_end(writer);
    }
    writer_end(writer);
}

bool route_print_lost_geojson(FILE *out, const struct evoron_value *reply, struct error *error)
{
    const struct evoron_value *vehicles = tree_get(reply, "vehicles");
    struct writer writer = {0};
    writer_begin_map(&writer, NULL);
    writer_text(&writer, "type", "FeatureCollection");
    writer_begin_list(&writer, "features");
    TREE_EACH (vehicle, vehicles)
        write_lost_vehicle(&writer, vehicle.value);
    writer_end(&writer);
    writer_end(&writer);
    return print_line_and_free(out, &writer, error);
}

bool route_print_lost_gpx(FILE *out, const struct evoron_value *reply, struct error *error)
{
    (void)error;
    const struct evoron_value *vehicles = tree_get(reply, "vehicles");
    fputs(GPX_START, out);
    TREE_EACH (vehicle, vehicles) {
        struct evoron_geographic place = place_of(tree_get(vehicle.value, "position"));
        if (isnan(place.lat))
            continue;
        begin_gpx_point(out, "  <wpt", place);
        xml_escape(out, tree_id(vehicle.value));
        fputs("</name><desc>", out);
        xml_escape(out, tree_text(vehicle.value, "state"));
        fputs("</desc></wpt>\n", out);
    }
    fputs("</gpx>\n", out);
    return true;
}
