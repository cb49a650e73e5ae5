#include <evoron/polygon.h>

#include <math.h>
#include <stdlib.h>

#include "lib/base/array.h"
#include "lib/exact/borders/star.h"
#include "lib/position.h"

/* In metres. A side shorter than this is rounding, and could point backward. */
#define SIDE_MIN 1e-7
#define BOX_CLEARANCE_MIN 0.005
#define BOX_EXTENT_MAX 1e7

enum { USUAL_VERTEX_COUNT = 64 };

struct evoron_polygon {
    struct star star;
};

/* One side of a box. */
struct limit {
    bool is_north;
    double at, outward;
};

static bool are_close(struct evoron_point a, struct evoron_point b)
{
    return fabs(a.east - b.east) < SIDE_MIN && fabs(a.north - b.north) < SIDE_MIN;
}

void star_add(struct star *star, struct evoron_point point, uint32_t across)
{
    if (star->count > 0 && are_close(star->items[star->count - 1].point, point))
        star->count--;
    if (star->count == star->capacity && !ARRAY_RESERVE(star, USUAL_VERTEX_COUNT))
        star->out_of_memory = true;
    else
        star->items[star->count++] = (struct evoron_vertex){point, across};
}

static bool spans(double min, double middle, double max)
{
    return min >= -BOX_EXTENT_MAX && min <= middle - BOX_CLEARANCE_MIN && max <= BOX_EXTENT_MAX &&
           max >= middle + BOX_CLEARANCE_MIN;
}

bool star_box_is_valid(struct evoron_box box, const struct frame *frame, struct site own)
{
    struct evoron_point vehicle = frame_point(frame, own, (struct vector){0, 0});
    return spans(box.min.east, vehicle.east, box.max.east) &&
           spans(box.min.north, vehicle.north, box.max.north);
}

double star_horizon(struct evoron_box box)
{
    double width = box.max.east - box.min.east, height = box.max.north - box.min.north;
    return 2 * sqrt(width * width + height * height) * MILLIMETRES_PER_METRE;
}

static double excess(struct limit limit, struct evoron_point point)
{
    return ((limit.is_north ? point.north : point.east) - limit.at) * limit.outward;
}

/* A point that is inside by mere rounding counts as on the limit. */
static bool is_inside(struct limit limit, struct evoron_point point)
{
    return excess(limit, point) <= -SIDE_MIN;
}

/* Works from the inside out, so that a side crosses at the same point in either direction. */
static struct evoron_point crossing(struct limit limit, struct evoron_point inside,
                                    struct evoron_point outside)
{
    struct evoron_point point = outside;
    if (excess(limit, outside) >= SIDE_MIN) {
        double share = excess(limit, inside) / (excess(limit, inside) - excess(limit, outside));
        point.east = inside.east + share * (outside.east - inside.east);
        point.north = inside.north + share * (outside.north - inside.north);
    }
    *(limit.is_north ? &point.north : &point.east) = limit.at;
    return point;
}

/* One pass of Sutherland and Hodgman's algorithm. */
static void cut(const struct star *star, struct limit limit, struct star *result)
{
    result->count = 0;
    for (size_t i = 0; i < star->count; i++) {
        struct evoron_vertex from = star->items[i];
        struct evoron_point to = star->items[i + 1 < star->count ? i + 1 : 0].point;
        bool from_inside = is_inside(limit, from.point), to_inside = is_inside(limit, to);
        if (from_inside)
            star_add(result, from.point, from.across);
        if (from_inside && !to_inside)
            star_add(result, crossing(limit, from.point, to), EVORON_NO_KEY);
        if (!from_inside && to_inside)
            star_add(result, crossing(limit, to, from.point), from.across);
    }
    if (result->count > 1 &&
        are_close(result->items[0].point, result->items[result->count - 1].point))
        result->count--;
}

enum evoron_status star_finish(struct star *star, struct evoron_box box,
                               struct evoron_polygon *polygon)
{
    struct star spare = {0};
    cut(star, (struct limit){false, box.min.east, -1}, &spare);
    cut(&spare, (struct limit){false, box.max.east, 1}, star);
    cut(star, (struct limit){true, box.min.north, -1}, &spare);
    cut(&spare, (struct limit){true, box.max.north, 1}, star);
    free(spare.items);
    if (star->out_of_memory || spare.out_of_memory) {
        free(star->items);
        return EVORON_NO_MEMORY;
    }
    if (star->count < 3)
        star->count = 0;
    free(polygon->star.items);
    polygon->star = *star;
    return EVORON_OK;
}

struct evoron_polygon *evoron_polygon_create(void)
{
    return calloc(1, sizeof(struct evoron_polygon));
}

void evoron_polygon_destroy(struct evoron_polygon *polygon)
{
    if (polygon)
        free(polygon->star.items);
    free(polygon);
}

const struct evoron_vertex *evoron_polygon_vertices(const struct evoron_polygon *polygon,
                                                    size_t *count)
{
    *count = polygon->star.count;
    return polygon->star.items;
}

/* Sums a fan of triangles from the first vertex, which keeps the digits of a small, far cell. */
double evoron_polygon_measure(const struct evoron_polygon *polygon, struct evoron_point *centroid)
{
    const struct evoron_vertex *vertices = polygon->star.items;
    if (polygon->star.count == 0)
        return 0;
    struct evoron_point hub = vertices[0].point, last = {0, 0}, moment = {0, 0};
    double area = 0;
    for (size_t i = 1; i < polygon->star.count; i++) {
        struct evoron_point next = {vertices[i].point.east - hub.east,
                                    vertices[i].point.north - hub.north};
        double triangle = (last.east * next.north - last.north * next.east) / 2;
        area += triangle;
        moment.east += triangle * (last.east + next.east) / 3;
        moment.north += triangle * (last.north + next.north) / 3;
        last = next;
    }
    if (area <= 0)
        return 0;
    if (centroid)
        *centroid =
            (struct evoron_point){hub.east + moment.east / area, hub.north + moment.north / area};
    return area;
}
