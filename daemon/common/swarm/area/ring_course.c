/*
 * GeoJSON asks that a polygon be split at 180°, and many files do not. So a jump goes the short way
 * round, unless the ring then crosses itself or makes no sense.
 */
#include "daemon/common/swarm/area/ring_course.h"

#include <math.h>

static const double TURN = 360;
/* In degrees, or 0.1 mm. Natural Earth's oceans end at 180.00000000000014. */
static const double ROUNDING = 1e-9;
/* A file that is split at 180°, or counts on past it, means a long edge up to here as written. */
static const double WRITTEN_EDGE_MOST = 270;
/* A ring that winds round the axis is taken to hold a pole if it stays beyond this latitude. */
static const double POLAR_LATITUDE = 45;
/* A box from -170 to 170 that is taller than this is the world, not the sliver that it omits. */
static const double WORLD_HEIGHT_LEAST = 90, SLIVER_WIDTH_MOST = 20;

static double lon_at(const struct chart_ring *ring, size_t index)
{
    double lon = ring->points[index].lon;
    return fabs(fabs(lon) - TURN / 2) < ROUNDING ? copysign(TURN / 2, lon) : lon;
}

/* The whole turns to add from point `index` on, for the edge that ends there. */
static int turns_of_edge(const struct chart_ring *ring, enum ring_way way, size_t index)
{
    double from = lon_at(ring, index - 1), to = lon_at(ring, index), length = fabs(to - from);
    bool is_meant = length < WRITTEN_EDGE_MOST && fmax(fabs(from), fabs(to)) >= TURN / 2;
    bool is_whole = fabs(length - TURN) < ROUNDING;
    if (way == RING_AS_WRITTEN || length <= TURN / 2 ||
        (way == RING_SHORT_WAY && (is_meant || is_whole)))
        return 0;
    return (int)lround((from - to) / TURN);
}

static double pole_of(const struct ring_course *course)
{
    return copysign(90, course->south + course->north);
}

/*
 * Calls `visit` for each corner. A ring that winds is cut open from its point nearest the pole,
 * where the cut can meet no edge, and closed along that pole.
 */
static void walk(const struct ring_course *course, int turns,
                 void (*visit)(void *context, struct evoron_point corner), void *context)
{
    const struct chart_ring *ring = course->ring;
    size_t cut = course->winding != 0 ? 1 : ring->count;
    double pole = pole_of(course), nearest = pole > 0 ? course->north : course->south;
    while (cut < ring->count && ring->points[cut].lat != nearest)
        cut++;
    for (size_t i = 0; i < ring->count; i++) {
        double lon = lon_at(ring, i), lat = ring->points[i].lat;
        turns += i > 0 ? turns_of_edge(ring, course->way, i) : 0;
        if (i == cut) {
            visit(context, (struct evoron_point){lon + TURN * turns, lat});
            visit(context, (struct evoron_point){lon + TURN * turns, pole});
            turns -= course->winding;
            visit(context, (struct evoron_point){lon + TURN * turns, pole});
        }
        visit(context, (struct evoron_point){lon + TURN * turns, lat});
    }
}

static void widen(void *context, struct evoron_point corner)
{
    struct ring_course *course = context;
    course->west = fmin(course->west, corner.east);
    course->east = fmax(course->east, corner.east);
}

static struct ring_course follow(const struct chart_ring *ring, enum ring_way way)
{
    struct ring_course course = {ring, way, 0, INFINITY, -INFINITY, INFINITY, -INFINITY, 0};
    for (size_t i = 1; i < ring->count; i++) {
        int turns = turns_of_edge(ring, way, i);
        double width = fabs(lon_at(ring, i) - lon_at(ring, i - 1) + TURN * turns);
        course.winding += turns;
        course.widest_jump = fmax(course.widest_jump, turns != 0 ? width : 0);
        course.south = fmin(course.south, ring->points[i].lat);
        course.north = fmax(course.north, ring->points[i].lat);
    }
    walk(&course, 0, widen, &course);
    return course;
}

/* A pole is one point, so a ring keeps only where it comes to the pole and where it leaves. */
static void add_corner(void *context, struct evoron_point corner)
{
    struct multipolygon *shape = context;
    size_t count = shape->failed ? 0 : shape->rings[shape->ring_count - 1].count;
    struct evoron_point *end = count >= 2 ? shape->points + shape->point_count : NULL;
    if (end && fabs(corner.north) == 90 && end[-1].north == corner.north &&
        end[-2].north == corner.north)
        end[-1] = corner;
    else
        multipolygon_add(shape, corner);
}

void ring_course_trace(const struct ring_course *course, int turns, bool is_hole,
                       struct multipolygon *shape)
{
    multipolygon_begin_ring(shape, is_hole);
    walk(course, turns, add_corner, shape);
    multipolygon_end_ring(shape);
}

static bool makes_sense(const struct ring_course *course)
{
    if (course->winding != 0)
        return course->south >= POLAR_LATITUDE || course->north <= -POLAR_LATITUDE ||
               course->south == -90 || course->north == 90;
    return course->north - course->south <= WORLD_HEIGHT_LEAST ||
           course->east - course->west > SLIVER_WIDTH_MOST;
}

static bool is_simple(struct geos *geos, const struct ring_course *course)
{
    struct multipolygon shape = {0};
    ring_course_trace(course, 0, false, &shape);
    GEOSGeometry *inside = shape.ring_count > 0 ? geos_from_shape(geos, &shape) : NULL;
    bool is_valid = inside && GEOSisValidDetail_r(geos->handle, inside,
                                                  GEOSVALID_ALLOW_SELFTOUCHING_RING_FORMING_HOLE,
                                                  NULL, NULL) == 1;
    geos_destroy(geos, inside);
    multipolygon_free(&shape);
    return is_valid;
}

static bool has_jump(const struct chart_ring *ring)
{
    for (size_t i = 1; i < ring->count; i++)
        if (turns_of_edge(ring, RING_ALL_SHORT_WAY, i) != 0)
            return true;
    return false;
}

/* GeoJSON winds a shore anticlockwise, and a hole clockwise. */
static bool is_wound_by_the_rule(const struct chart_ring *ring, bool is_hole)
{
    double area = 0;
    for (size_t i = 1; i < ring->count; i++)
        area += (lon_at(ring, i - 1) - lon_at(ring, i)) *
                (ring->points[i - 1].lat + ring->points[i].lat);
    return is_hole ? area < 0 : area > 0;
}

struct ring_course ring_course_find(struct geos *geos, const struct chart_ring *ring, bool is_hole)
{
    static const enum ring_way ways[] = {RING_SHORT_WAY, RING_ALL_SHORT_WAY, RING_AS_WRITTEN};
    struct ring_course written = follow(ring, RING_AS_WRITTEN);
    if (!has_jump(ring))
        return written;
    struct ring_course shortest = follow(ring, RING_SHORT_WAY);
    /* Where either way is plausible, a ring that keeps all of GeoJSON's rules is read by them. */
    if (shortest.widest_jump > RING_SURE_JUMP_MOST && shortest.winding == 0 &&
        is_wound_by_the_rule(ring, is_hole) && is_simple(geos, &written))
        return written;
    for (size_t i = 0; i < sizeof ways / sizeof *ways; i++) {
        struct ring_course course = follow(ring, ways[i]);
        if ((ways[i] == RING_AS_WRITTEN || makes_sense(&course)) && is_simple(geos, &course))
            return course;
    }
    return makes_sense(&shortest) ? shortest : written;
}
