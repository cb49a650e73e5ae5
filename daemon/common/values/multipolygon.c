#include "daemon/common/values/multipolygon.h"

#include <math.h>
#include <stdlib.h>

#include "lib/base/array.h"
#include "lib/base/ring.h"

/* Twice the signed area, and six times its first moments, about some reference point. */
struct moments {
    double area, east, north;
};

void multipolygon_free(struct multipolygon *shape)
{
    free(shape->points);
    free(shape->rings);
    *shape = (struct multipolygon){0};
}

void multipolygon_reset(struct multipolygon *shape)
{
    shape->point_count = shape->ring_count = 0;
    shape->failed = false;
}

/* Returns the array with room for one more item, or as it was if the shape has failed. */
static void *grow(struct multipolygon *shape, void *items, size_t size, size_t count,
                  size_t *capacity)
{
    if (shape->failed || count < *capacity)
        return items;
    items = array_grow(items, count, capacity, 1, size);
    shape->failed = count == *capacity;
    return items;
}

void multipolygon_begin_ring(struct multipolygon *shape, bool is_hole)
{
    shape->rings =
        grow(shape, shape->rings, sizeof *shape->rings, shape->ring_count, &shape->ring_capacity);
    if (!shape->failed)
        shape->rings[shape->ring_count++] =
            (struct multipolygon_ring){shape->point_count, 0, is_hole};
}

void multipolygon_add(struct multipolygon *shape, struct evoron_point point)
{
    shape->points = grow(shape, shape->points, sizeof *shape->points, shape->point_count,
                         &shape->point_capacity);
    if (shape->failed)
        return;
    struct multipolygon_ring *ring = &shape->rings[shape->ring_count - 1];
    struct evoron_point *next = &shape->points[shape->point_count];
    if (ring->count > 0 && next[-1].east == point.east && next[-1].north == point.north)
        return;
    *next = point;
    shape->point_count++;
    ring->count++;
}

void multipolygon_copy(struct multipolygon *shape, const struct multipolygon *source)
{
    for (size_t i = 0; i < source->ring_count; i++) {
        multipolygon_begin_ring(shape, source->rings[i].is_hole);
        for (size_t j = 0; j < source->rings[i].count; j++)
            multipolygon_add(shape, source->points[source->rings[i].first + j]);
    }
}

/* A reference on the shape itself keeps the digits of a thin cell far from the origin. */
static void add_moments(struct moments *sum, const struct evoron_point *points, size_t count,
                        struct evoron_point reference)
{
    for (size_t i = 1; i < count; i++) {
        double east0 = points[i - 1].east - reference.east;
        double north0 = points[i - 1].north - reference.north;
        double east1 = points[i].east - reference.east;
        double north1 = points[i].north - reference.north;
        double cross = east0 * north1 - east1 * north0;
        sum->area += cross;
        sum->east += cross * (east0 + east1);
        sum->north += cross * (north0 + north1);
    }
}

static void reverse(struct evoron_point *points, size_t count)
{
    for (size_t i = 0; i < count / 2; i++) {
        struct evoron_point early = points[i];
        points[i] = points[count - 1 - i];
        points[count - 1 - i] = early;
    }
}

void multipolygon_end_ring(struct multipolygon *shape)
{
    if (shape->failed)
        return;
    const struct multipolygon_ring *ring = &shape->rings[shape->ring_count - 1];
    if (ring->count > 0)
        multipolygon_add(shape, shape->points[ring->first]);
    if (ring->count < 4) {
        shape->point_count = ring->first;
        shape->ring_count--;
        return;
    }
    struct evoron_point *points = &shape->points[ring->first];
    struct moments moments = {0};
    add_moments(&moments, points, ring->count, points[0]);
    if ((moments.area < 0) != ring->is_hole)
        reverse(points, ring->count);
}

struct evoron_box multipolygon_box(const struct multipolygon *shape)
{
    struct evoron_box box = {shape->points[0], shape->points[0]};
    for (size_t i = 1; i < shape->point_count; i++) {
        box.min.east = fmin(box.min.east, shape->points[i].east);
        box.min.north = fmin(box.min.north, shape->points[i].north);
        box.max.east = fmax(box.max.east, shape->points[i].east);
        box.max.north = fmax(box.max.north, shape->points[i].north);
    }
    return box;
}

bool multipolygon_contains(const struct multipolygon *shape, struct evoron_point point)
{
    bool is_inside = false;
    for (size_t i = 0; i < shape->ring_count; i++)
        is_inside ^=
            ring_contains(&shape->points[shape->rings[i].first], shape->rings[i].count, point);
    return is_inside;
}

static int ascending(const void *a, const void *b)
{
    const double *first = a, *second = b;
    return (*first > *second) - (*first < *second);
}

size_t multipolygon_crossings(const struct multipolygon *shape, size_t first_ring, size_t end_ring,
                              double north, double *easts)
{
    size_t count = 0;
    for (size_t i = first_ring; i < end_ring; i++) {
        const struct evoron_point *points = &shape->points[shape->rings[i].first];
        for (size_t j = 1; j < shape->rings[i].count; j++)
            count += ring_side_crosses(points[j - 1], points[j], north, &easts[count]);
    }
    qsort(easts, count, sizeof *easts, ascending);
    return count;
}

double multipolygon_measure(const struct multipolygon *shape, struct evoron_point *centroid)
{
    struct moments sum = {0};
    for (size_t i = 0; i < shape->ring_count; i++)
        add_moments(&sum, &shape->points[shape->rings[i].first], shape->rings[i].count,
                    shape->points[0]);
    if (!(sum.area > 0))
        return 0;
    centroid->east = shape->points[0].east + sum.east / (3 * sum.area);
    centroid->north = shape->points[0].north + sum.north / (3 * sum.area);
    return sum.area / 2;
}

static void write_ring(const struct evoron_point *points, size_t count, struct writer *writer)
{
    writer_begin_list(writer, NULL);
    for (size_t i = 0; i < count; i++) {
        writer_begin_list(writer, NULL);
        /* Adding 0 turns -0 into 0. */
        writer_number(writer, NULL, points[i].east + 0.0);
        writer_number(writer, NULL, points[i].north + 0.0);
        writer_end(writer);
    }
    writer_end(writer);
}

void multipolygon_write(const struct multipolygon *shape, struct writer *writer, const char *key)
{
    writer_begin_list(writer, key);
    for (size_t i = 0; i < shape->ring_count; i++) {
        const struct multipolygon_ring *ring = &shape->rings[i];
        if (!ring->is_hole)
            writer_begin_list(writer, NULL);
        write_ring(&shape->points[ring->first], ring->count, writer);
        if (i + 1 == shape->ring_count || !ring[1].is_hole)
            writer_end(writer);
    }
    writer_end(writer);
}
