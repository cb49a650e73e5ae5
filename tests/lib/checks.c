#include "tests/lib/checks.h"

#include <math.h>

#include <geos_c.h>

#include "lib/exact/predicates/frame.h"

const struct evoron_model EASTWARD = {.flow_speed = 0.5, .flow_toward = 90};

struct evoron_graph *graph_of(const struct evoron_model *model, const struct evoron_position *fleet,
                              size_t count, uint32_t own)
{
    struct evoron_graph *graph;
    require_ok(evoron_graph_create(model, own, NULL, &graph));
    for (uint32_t key = 0; key < count; key++)
        require_ok(evoron_graph_put(graph, key, fleet[key]));
    return graph;
}

struct evoron_partition *partition_of(const struct evoron_model *model,
                                      const struct evoron_position *fleet, size_t count)
{
    struct evoron_partition *partition;
    require_ok(evoron_partition_create(model, fleet, count, &partition));
    return partition;
}

uint64_t root_set(const struct evoron_graph *graph)
{
    uint64_t set = 0;
    for (size_t i = 0; i < evoron_graph_root_count(graph); i++) {
        require(!(set & key_bit(evoron_graph_root(graph, i))), "a root is listed twice");
        set |= key_bit(evoron_graph_root(graph, i));
    }
    return set;
}

uint64_t neighbour_set(const struct evoron_cell *cell)
{
    uint64_t set = 0;
    for (size_t i = 0; i < evoron_cell_neighbour_count(cell); i++) {
        require(!(set & key_bit(evoron_cell_neighbour(cell, i))), "a neighbour is listed twice");
        set |= key_bit(evoron_cell_neighbour(cell, i));
    }
    return set;
}

static bool edges_equal(struct evoron_edge a, struct evoron_edge b)
{
    return a.neighbour == b.neighbour && a.has_to == b.has_to && a.to.east == b.to.east &&
           a.to.north == b.to.north;
}

bool cells_equal(const struct evoron_cell *a, const struct evoron_cell *b)
{
    bool equal = evoron_cell_shadowed_by(a) == evoron_cell_shadowed_by(b) &&
                 evoron_cell_neighbour_count(a) == evoron_cell_neighbour_count(b);
    for (size_t i = 0; equal && i < evoron_cell_neighbour_count(a); i++)
        equal = evoron_cell_neighbour(a, i) == evoron_cell_neighbour(b, i) &&
                edges_equal(evoron_cell_edge(a, i), evoron_cell_edge(b, i));
    return equal;
}

struct evoron_point rounded_point(const struct evoron_model *model, struct evoron_position position)
{
    struct frame frame;
    require_ok(frame_init(&frame, model));
    return frame_point(&frame, frame_site(&frame, position, 0), (struct vector){0, 0});
}

double cost_between(const struct evoron_model *model, struct evoron_point from,
                    struct evoron_point to)
{
    double east = to.east - from.east, north = to.north - from.north;
    double flow = model->flow_speed, cruise = model->cruise_speed;
    if (flow == 0)
        return hypot(east, north);
    double toward = model->flow_toward * M_PI / 180;
    double along = east * sin(toward) + north * cos(toward);
    double across = east * cos(toward) - north * sin(toward);
    if (model->metric == EVORON_METRIC_ENERGY)
        return hypot(along, across) - flow * along / hypot(flow, cruise);
    double surplus = (cruise - flow) * (cruise + flow);
    return (sqrt(cruise * cruise * along * along + surplus * across * across) - flow * along) /
           cruise;
}

struct evoron_point random_point_in(struct random *random, struct evoron_box box)
{
    double east = random_between(random, box.min.east, box.max.east);
    return (struct evoron_point){east, random_between(random, box.min.north, box.max.north)};
}

bool polygon_contains(const struct evoron_polygon *polygon, struct evoron_point point)
{
    size_t count;
    const struct evoron_vertex *vertices = evoron_polygon_vertices(polygon, &count);
    bool inside = false;
    for (size_t i = 0, last = count - 1; i < count; last = i++) {
        struct evoron_point a = vertices[last].point, b = vertices[i].point;
        if ((a.north > point.north) != (b.north > point.north))
            inside ^= point.east <
                      a.east + (point.north - a.north) / (b.north - a.north) * (b.east - a.east);
    }
    return inside;
}

double distance_to_outline(const struct evoron_polygon *polygon, struct evoron_point point)
{
    size_t count;
    const struct evoron_vertex *vertices = evoron_polygon_vertices(polygon, &count);
    double nearest = INFINITY;
    for (size_t i = 0, last = count - 1; i < count; last = i++) {
        struct evoron_point a = vertices[last].point, b = vertices[i].point;
        struct evoron_point side = {b.east - a.east, b.north - a.north};
        struct evoron_point way = {point.east - a.east, point.north - a.north};
        double share = (way.east * side.east + way.north * side.north) /
                       (side.east * side.east + side.north * side.north);
        share = share < 0 ? 0 : share > 1 ? 1 : share;
        double east = way.east - share * side.east, north = way.north - share * side.north;
        nearest = fmin(nearest, east * east + north * north);
    }
    return sqrt(nearest);
}

bool polygon_is_valid(const struct evoron_polygon *polygon)
{
    size_t count;
    const struct evoron_vertex *vertices = evoron_polygon_vertices(polygon, &count);
    if (count == 0)
        return true;
    GEOSContextHandle_t geos = GEOS_init_r();
    GEOSCoordSequence *points = GEOSCoordSeq_create_r(geos, (unsigned)count + 1, 2);
    for (unsigned i = 0; i <= count; i++) {
        struct evoron_point point = vertices[i % count].point;
        GEOSCoordSeq_setXY_r(geos, points, i, point.east, point.north);
    }
    char counter_clockwise = 0;
    GEOSCoordSeq_isCCW_r(geos, points, &counter_clockwise);
    GEOSGeometry *shape =
        GEOSGeom_createPolygon_r(geos, GEOSGeom_createLinearRing_r(geos, points), NULL, 0);
    bool valid = counter_clockwise && GEOSisValid_r(geos, shape) == 1;
    GEOSGeom_destroy_r(geos, shape);
    GEOS_finish_r(geos);
    return valid;
}
