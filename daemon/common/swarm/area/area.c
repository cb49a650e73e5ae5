/*
 * The far side of the Earth folds onto the plane, so the water is cut to what is within reach while
 * it is still in longitude and latitude. Only then is it projected.
 */
#include "daemon/common/swarm/area/area.h"

#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "daemon/common/swarm/area/chart_union.h"
#include "daemon/common/swarm/area/clearance.h"
#include "daemon/common/swarm/area/geos.h"

#define REACH EVORON_RANGE_ON_PLANE
/* How far a straight edge may stray from the file's, which is straight in degrees. */
#define EDGE_TOLERANCE 0.05

enum {
    REACH_SIDES = 2048,
    HALVINGS_MAX = 16,
    ADDED_POINTS_MAX = 1000000,
};

struct area {
    atomic_size_t references;
    uint64_t fingerprint, closed_fingerprint;
    struct multipolygon shape;
    double clearance;
    struct area *whole; /* before it was shrunk, or NULL */
};

/* SplitMix64's finaliser. */
static uint64_t scramble(uint64_t bits)
{
    bits = (bits ^ bits >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94d049bb133111eb);
    return bits ^ bits >> 31;
}

static uint64_t hash_point(struct chart_point point)
{
    double lon = fabs(point.lon) > 180 ? point.lon - copysign(360, point.lon) : point.lon;
    return scramble((uint64_t)llround(lon * 1e7) << 32 | (uint32_t)llround(point.lat * 1e7));
}

/* A sum over the edges, so that neither their order nor their direction counts. */
static uint64_t fingerprint_of(const struct chart *chart)
{
    uint64_t sum = 0;
    for (size_t i = 0; i < chart->polygon_count; i++) {
        for (size_t j = 0; j < chart->polygons[i].ring_count; j++) {
            const struct chart_ring *ring = &chart->polygons[i].rings[j];
            for (size_t k = 1; k < ring->count; k++) {
                uint64_t from = hash_point(ring->points[k - 1]);
                uint64_t to = hash_point(ring->points[k]);
                sum += from == to ? 0 : scramble(from + to + (j > 0));
            }
        }
    }
    return sum ? sum : 1;
}

/* The disk around the origin, in degrees. Where it holds a pole, it is closed along that pole. */
static GEOSGeometry *reach_of(struct geos *geos, const struct plane *plane)
{
    double pole = copysign(90, plane->origin.lat);
    double poleward = copysign(REACH, pole);
    struct place start = plane_unproject(plane, (struct evoron_point){0, poleward});
    bool holds_pole = fabs(remainder(start.lon - plane->origin.lon, 360)) > 90;

    struct multipolygon rim = {0};
    multipolygon_begin_ring(&rim, false);
    if (holds_pole) {
        multipolygon_add(&rim, (struct evoron_point){plane->origin.lon - 180, start.lat});
        multipolygon_add(&rim, (struct evoron_point){plane->origin.lon - 180, pole});
        multipolygon_add(&rim, (struct evoron_point){plane->origin.lon + 180, pole});
    }
    multipolygon_add(&rim,
                     (struct evoron_point){plane->origin.lon + (holds_pole ? 180 : 0), start.lat});
    for (int i = 1; i < REACH_SIDES; i++) {
        double angle = 2 * M_PI * i / REACH_SIDES;
        struct place place = plane_unproject(
            plane, (struct evoron_point){REACH * sin(angle), poleward * cos(angle)});
        double lon = plane->origin.lon + remainder(place.lon - plane->origin.lon, 360);
        multipolygon_add(&rim, (struct evoron_point){lon, place.lat});
    }
    multipolygon_end_ring(&rim);
    GEOSGeometry *reach = geos_mend(geos, geos_from_shape(geos, &rim));
    multipolygon_free(&rim);
    return reach;
}

/* Consumes `water`, and says whether any of it was out of reach. */
static GEOSGeometry *cut_to_reach(struct geos *geos, GEOSGeometry *water, const struct plane *plane,
                                  bool *was_cut)
{
    GEOSGeometry *reach = reach_of(geos, plane);
    const GEOSPreparedGeometry *prepared = reach ? GEOSPrepare_r(geos->handle, reach) : NULL;
    *was_cut = !prepared || GEOSPreparedCovers_r(geos->handle, prepared, water) != 1;
    if (prepared)
        GEOSPreparedGeom_destroy_r(geos->handle, prepared);
    if (*was_cut)
        water = geos_intersect(geos, water, reach);
    geos_destroy(geos, reach);
    return water;
}

struct vertex {
    struct evoron_point degrees, metres;
};

static struct vertex vertex_at(const struct plane *plane, struct evoron_point degrees)
{
    return (struct vertex){degrees, plane_project(plane, degrees.north, degrees.east)};
}

/* Adds the edge without its start, halving it until each piece is straight on the plane too. */
static void project_edge(struct multipolygon *shape, const struct plane *plane, struct vertex from,
                         struct vertex to, int halvings)
{
    struct vertex middle =
        vertex_at(plane, (struct evoron_point){(from.degrees.east + to.degrees.east) / 2,
                                               (from.degrees.north + to.degrees.north) / 2});
    double stray = hypot(middle.metres.east - (from.metres.east + to.metres.east) / 2,
                         middle.metres.north - (from.metres.north + to.metres.north) / 2);
    if (stray <= EDGE_TOLERANCE || halvings == HALVINGS_MAX) {
        multipolygon_add(shape, to.metres);
        return;
    }
    project_edge(shape, plane, from, middle, halvings + 1);
    project_edge(shape, plane, middle, to, halvings + 1);
}

static bool project(const struct multipolygon *degrees, const struct plane *plane,
                    struct multipolygon *metres, const char *path, struct error *error)
{
    for (size_t i = 0; i < degrees->ring_count; i++) {
        const struct multipolygon_ring *ring = &degrees->rings[i];
        struct vertex from = vertex_at(plane, degrees->points[ring->first]);
        multipolygon_begin_ring(metres, ring->is_hole);
        for (size_t j = 1; j < ring->count; j++) {
            struct vertex to = vertex_at(plane, degrees->points[ring->first + j]);
            project_edge(metres, plane, from, to, 0);
            if (metres->point_count > degrees->point_count + ADDED_POINTS_MAX)
                return error_set(
                    error, ERROR_TOO_LARGE,
                    "%s: its long sides curve on the plane, and following them takes more points "
                    "than the limit of 1,000,000; cut the area down to the water in use",
                    path);
            from = to;
        }
        multipolygon_end_ring(metres);
    }
    return true;
}

static bool project_chart(struct multipolygon *shape, const struct chart *chart,
                          const struct plane *plane, bool *was_cut, const struct reporter *reporter,
                          struct error *error)
{
    struct geos geos;
    if (!geos_open(&geos, error))
        return false;
    struct multipolygon degrees = {0};
    GEOSGeometry *water = chart_union(&geos, chart, plane->origin.lon, reporter, error);
    bool done = water &&
                geos_to_shape(&geos, cut_to_reach(&geos, water, plane, was_cut), &degrees, error) &&
                project(&degrees, plane, shape, chart->path, error) &&
                geos_to_shape(&geos, geos_mend(&geos, geos_from_shape(&geos, shape)), shape, error);
    multipolygon_free(&degrees);
    geos_close(&geos);
    return done;
}

static bool fill(struct area *area, const struct chart *chart, const struct plane *plane,
                 const struct reporter *reporter, struct error *error)
{
    if (plane->origin.kind == PLACE_NONE)
        return error_set(error, ERROR_BAD_FILE, "%s: an area needs an origin", chart->path);
    bool was_cut = false;
    if (!project_chart(&area->shape, chart, plane, &was_cut, reporter, error))
        return false;
    if (area->shape.ring_count == 0) {
        const struct chart_point *start = chart->polygons[0].rings[0].points;
        return error_set(error, ERROR_BAD_FILE,
                         "%s: no water lies within 500 km of the origin at latitude %.4f, "
                         "longitude %.4f; the file starts at latitude %.4f, longitude %.4f "
                         "(GeoJSON puts the longitude first)",
                         chart->path, plane->origin.lat, plane->origin.lon, start->lat, start->lon);
    }
    if (was_cut)
        reporter_warn(reporter, "%s: the water beyond 500 km from the origin is cut off",
                      chart->path);
    area->fingerprint = fingerprint_of(chart);
    return true;
}

struct area *area_create(struct chart *chart, const struct plane *plane,
                         const struct reporter *reporter, struct error *error)
{
    if (!chart)
        return NULL;
    struct area *area = calloc(1, sizeof *area);
    if (area)
        atomic_init(&area->references, 1);
    if (!(area ? fill(area, chart, plane, reporter, error) : error_no_memory(error))) {
        area_release(area);
        area = NULL;
    }
    chart_destroy(chart);
    return area;
}

struct area *area_shrink(struct area *area, double clearance, struct error *error)
{
    struct area *shrunk = malloc(sizeof *shrunk);
    if (!shrunk) {
        area_release(area);
        (void)error_no_memory(error);
        return NULL;
    }
    *shrunk = (struct area){1, area->fingerprint, area->closed_fingerprint, .clearance = clearance,
                            .whole = area};
    if (clearance_shrink(&area->shape, clearance + EDGE_TOLERANCE, &shrunk->shape, error) &&
        (shrunk->shape.ring_count > 0 ||
         error_set(error, ERROR_BAD_REQUEST,
                   "no water is %g m from the shore; give a smaller clearance", clearance)))
        return shrunk;
    area_release(shrunk);
    return NULL;
}

struct area *area_subtract(const struct area *area, const struct multipolygon *closed,
                           struct error *error)
{
    struct area *rest = malloc(sizeof *rest);
    if (!rest) {
        (void)error_no_memory(error);
        return NULL;
    }
    *rest = (struct area){1, area->fingerprint, .closed_fingerprint = 1};
    for (size_t i = 0; i < closed->point_count; i++) {
        uint64_t east = (uint64_t)llround(closed->points[i].east * 1000);
        uint32_t north = (uint32_t)llround(closed->points[i].north * 1000);
        rest->closed_fingerprint = scramble(rest->closed_fingerprint + (east << 32 | north));
    }
    if (clearance_subtract(area_shore(area), closed, &rest->shape, error) &&
        (rest->shape.ring_count > 0 ||
         error_set(error, ERROR_BAD_REQUEST, "the zones cover all of it; remove one")))
        return area->clearance > 0 ? area_shrink(rest, area->clearance, error) : rest;
    area_release(rest);
    return NULL;
}

struct area *area_retain(struct area *area)
{
    if (area)
        atomic_fetch_add(&area->references, 1);
    return area;
}

void area_release(struct area *area)
{
    if (area && atomic_fetch_sub(&area->references, 1) == 1) {
        multipolygon_free(&area->shape);
        area_release(area->whole);
        free(area);
    }
}

uint64_t area_fingerprint(const struct area *area)
{
    return area ? area->fingerprint : 0;
}

uint64_t area_closed_fingerprint(const struct area *area)
{
    return area ? area->closed_fingerprint : 0;
}

const struct multipolygon *area_shape(const struct area *area)
{
    return &area->shape;
}

const struct multipolygon *area_shore(const struct area *area)
{
    return area_shape(area->whole ? area->whole : area);
}

double area_clearance(const struct area *area)
{
    return area ? area->clearance : 0;
}
