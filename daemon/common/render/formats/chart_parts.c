#include "daemon/common/render/formats/chart_parts.h"

#include <math.h>

#include "daemon/common/render/formats/json.h"
#include "daemon/common/render/tree.h"
#include "daemon/common/values/plane.h"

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

struct evoron_geographic chart_place(const struct evoron_value *point)
{
    return (struct evoron_geographic){.lat = rounded(tree_number(point, "lat")),
                                      .lon = rounded(tree_number(point, "lon"))};
}

bool chart_walk_on(struct route_walk *walk)
{
    while (walk->next < evoron_value_count(walk->route)) {
        const struct evoron_value *point = evoron_value_at(walk->route, walk->next++);
        if (tree_flag(point, "essential")) {
            walk->previous = walk->place;
            walk->place = chart_place(point);
            walk->previous_point = walk->point;
            walk->point = point;
            walk->count++;
            return true;
        }
    }
    return false;
}

bool chart_check_route(const struct evoron_value *route, struct error *error)
{
    struct route_walk walk = {.route = route};
    while (chart_walk_on(&walk))
        if (!(fabs(walk.place.lat) <= 90 && fabs(walk.place.lon) <= 180))
            return error_set(error, ERROR_UNSUPPORTED,
                             "the route has a point that is not on the Earth");
    return walk.count >= 2 ||
           error_set(error, ERROR_UNSUPPORTED, "the daemon gives no route: it needs version 1.1");
}

void chart_begin_collection(struct writer *writer)
{
    writer_begin_map(writer, NULL);
    writer_text(writer, "type", "FeatureCollection");
    writer_begin_list(writer, "features");
}

void chart_begin_feature(struct writer *writer)
{
    writer_begin_map(writer, NULL);
    writer_text(writer, "type", "Feature");
    writer_begin_map(writer, "properties");
}

void chart_write_figure(struct writer *writer, const struct evoron_value *reply, const char *key)
{
    writer_number(writer, key, tree_number(reply, key));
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

void chart_write_line(struct writer *writer, const struct evoron_value *route)
{
    bool is_cut = false;
    for (struct route_walk walk = {.route = route}; chart_walk_on(&walk);)
        is_cut = is_cut || has_crossed_180(&walk);
    writer_begin_map(writer, "geometry");
    writer_text(writer, "type", is_cut ? "MultiLineString" : "LineString");
    writer_begin_list(writer, "coordinates");
    if (is_cut)
        writer_begin_list(writer, NULL);
    for (struct route_walk walk = {.route = route}; chart_walk_on(&walk);) {
        if (has_crossed_180(&walk))
            write_cut(writer, walk.previous, walk.place);
        write_position(writer, NULL, walk.place.lon, walk.place.lat);
    }
    if (is_cut)
        writer_end(writer);
    writer_end(writer);
    writer_end(writer);
}

void chart_write_point(struct writer *writer, const struct evoron_value *point)
{
    struct evoron_geographic place = chart_place(point);
    if (isnan(place.lat)) {
        writer_null(writer, "geometry");
    } else {
        writer_begin_map(writer, "geometry");
        writer_text(writer, "type", "Point");
        write_position(writer, "coordinates", place.lon, place.lat);
        writer_end(writer);
    }
}

bool chart_print_and_free(FILE *out, struct writer *writer, struct error *error)
{
    bool printed = json_print_written(out, writer, error);
    putc('\n', out);
    writer_free(writer);
    return printed;
}

bool chart_print_points(FILE *out, const struct evoron_value *items,
                        void (*write_properties)(struct writer *, const struct evoron_value *item),
                        struct error *error)
{
    struct writer writer = {0};
    chart_begin_collection(&writer);
    TREE_EACH (item, items) {
        chart_begin_feature(&writer);
        write_properties(&writer, item.value);
        writer_end(&writer);
        chart_write_point(&writer, tree_get(item.value, "position"));
        writer_end(&writer);
    }
    writer_end(&writer);
    writer_end(&writer);
    return chart_print_and_free(out, &writer, error);
}

void chart_begin_gpx(FILE *out)
{
    fputs(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
        "<gpx version=\"1.1\" creator=\"evoronctl\" xmlns=\"http://www.topografix.com/GPX/1/1\">\n",
        out);
}

/* Plotters want each point named. GPX has -180°, but not 180°. */
void chart_begin_gpx_point(FILE *out, const char *start, struct evoron_geographic place)
{
    fprintf(out, "%s lat=\"%.8f\" lon=\"%.8f\"><name>", start, place.lat,
            place.lon < 180 ? place.lon : -180);
}

/* Over the ground, on the leg that ends here. It is NAN for a leg that takes no time. */
static double leg_speed(const struct route_walk *walk)
{
    struct evoron_point from = tree_point(walk->previous_point), to = tree_point(walk->point);
    double time = tree_number(walk->point, "time") - tree_number(walk->previous_point, "time");
    return time > 0 ? plane_distance(from, to) / time : (double)NAN;
}

/*
 * A row is: index, current, frame, command, four parameters, latitude, longitude, altitude and
 * autocontinue. Row 0 is the home position, which is not steered to, and here is the start.
 * QGroundControl takes no comments and no empty lines, so the id is left out.
 */
void chart_print_mission_rows(FILE *out, const struct evoron_value *route, bool sets_speeds,
                              double stay, size_t *row)
{
    if (*row == 0)
        fputs("QGC WPL 110\n", out);
    for (struct route_walk walk = {.route = route}; chart_walk_on(&walk);) {
        bool is_home = *row == 0;
        if (walk.count == 1 && !is_home)
            continue;
        double hold = walk.next == evoron_value_count(route) ? stay : 0;
        if (sets_speeds && leg_speed(&walk) > 0)
            fprintf(out, "%zu\t0\t%d\t%d\t%d\t%.6f\t%d\t0\t0\t0\t0\t1\n", (*row)++, FRAME_NONE,
                    COMMAND_CHANGE_SPEED, SPEED_OVER_GROUND, leg_speed(&walk), THROTTLE_UNCHANGED);
        fprintf(out, "%zu\t%d\t%d\t%d\t%.10g\t0\t0\t0\t%.8f\t%.8f\t0\t1\n", (*row)++, is_home,
                is_home ? FRAME_ABOVE_SEA_LEVEL : FRAME_ABOVE_HOME, COMMAND_WAYPOINT, hold,
                walk.place.lat, walk.place.lon);
    }
}
