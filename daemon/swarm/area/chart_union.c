/*
 * GeoJSON asks that a polygon be split at 180°, and many files do not. So when the swarm is in the
 * half of the world around that meridian, an edge that jumps by more than half a turn is taken to
 * cross it. Then each polygon is moved by whole turns to lie near the origin, where the halves of a
 * split one meet again.
 */
#include "daemon/swarm/area/chart_union.h"

#include <math.h>
#include <stdlib.h>

/* A polygon that spans the meridian opposite the origin shows at both ends of the map. */
enum { COPIES_MAX = 3 };

struct joining {
    struct geos *geos;
    const char *path;
    double origin_lon;
    struct shape scratch;
    struct error *error;
};

struct span {
    double west, east;
};

/* One polygon, as it is to be placed. */
struct copy {
    const struct chart_polygon *polygon;
    double shift;     /* whole turns, in degrees */
    struct span span; /* of its shore, before the shift */
};

/* The whole turns to add from point `index` on, for the edge that ends there. */
static double crossing(const struct joining *outline, const struct chart_ring *ring, size_t index)
{
    if (index == 0 || fabs(outline->origin_lon) < 90)
        return 0;
    double step = ring->points[index].lon - ring->points[index - 1].lon;
    return fabs(step) > 180 && fabs(step) < 360 ? copysign(360, -step) : 0;
}

static struct span span_of(const struct joining *outline, const struct chart_ring *ring)
{
    struct span span = {INFINITY, -INFINITY};
    double shift = 0;
    for (size_t i = 0; i < ring->count; i++) {
        shift += crossing(outline, ring, i);
        span.west = fmin(span.west, ring->points[i].lon + shift);
        span.east = fmax(span.east, ring->points[i].lon + shift);
    }
    return span;
}

static void add_ring(struct joining *outline, const struct copy *copy, size_t index, bool is_hole)
{
    const struct chart_ring *ring = &copy->polygon->rings[index];
    /* An island may start on the other side of 180° from its shore. */
    double middle = (copy->span.west + copy->span.east) / 2;
    double shift = copy->shift + (index ? 360 * round((middle - ring->points[0].lon) / 360) : 0);
    shape_begin_ring(&outline->scratch, is_hole);
    for (size_t i = 0; i < ring->count; i++) {
        shift += crossing(outline, ring, i);
        shape_add(&outline->scratch,
                  (struct evoron_point){ring->points[i].lon + shift, ring->points[i].lat});
    }
    shape_end_ring(&outline->scratch);
}

static void blame(struct joining *outline, const struct copy *copy, size_t ring, const char *fault,
                  double lon, double lat)
{
    char where[CHART_WHERE_SIZE];
    error_format(outline->error, ERROR_BAD_FILE, "%s:%s: %s at latitude %.7f, longitude %.7f",
                 outline->path, chart_where(copy->polygon, ring, where), fault, lat,
                 remainder(lon, 360));
}

/* The inside of one ring, which may touch itself at a point but not cross itself. */
static GEOSGeometry *fill_ring(struct joining *outline, const struct copy *copy, size_t ring)
{
    GEOSContextHandle_t handle = outline->geos->handle;
    shape_reset(&outline->scratch);
    add_ring(outline, copy, ring, false);
    GEOSGeometry *inside = geos_from_shape(outline->geos, &outline->scratch);
    char *reason = NULL;
    GEOSGeometry *spot = NULL;
    if (!inside ||
        GEOSisValidDetail_r(handle, inside, GEOSVALID_ALLOW_SELFTOUCHING_RING_FORMING_HOLE, &reason,
                            &spot) != 0)
        return geos_mend(outline->geos, inside);

    double lon = 0;
    double lat = 0;
    GEOSGeomGetX_r(handle, spot, &lon);
    GEOSGeomGetY_r(handle, spot, &lat);
    blame(outline, copy, ring, "the ring crosses itself", lon, lat);
    GEOSFree_r(handle, reason);
    geos_destroy(outline->geos, spot);
    geos_destroy(outline->geos, inside);
    return NULL;
}

/* An island that is wholly ashore is more likely a second lake, nested one level too deep. */
static GEOSGeometry *fill_hole(struct joining *outline, const struct copy *copy, size_t ring,
                               const GEOSPreparedGeometry *shore)
{
    GEOSContextHandle_t handle = outline->geos->handle;
    GEOSGeometry *hole = fill_ring(outline, copy, ring);
    if (!hole || GEOSisEmpty_r(handle, hole) || GEOSPreparedIntersects_r(handle, shore, hole))
        return hole;
    const struct chart_point *start = copy->polygon->rings[ring].points;
    blame(outline, copy, ring, "the hole lies outside its polygon", start->lon, start->lat);
    geos_destroy(outline->geos, hole);
    return NULL;
}

/* The slow way, which finds the ring at fault, and lets islands overlap each other or the shore. */
static GEOSGeometry *fill_ring_by_ring(struct joining *outline, const struct copy *copy)
{
    struct geos *geos = outline->geos;
    GEOSGeometry *shore = fill_ring(outline, copy, 0);
    if (!shore || copy->polygon->ring_count == 1)
        return shore;

    const GEOSPreparedGeometry *prepared = GEOSPrepare_r(geos->handle, shore);
    GEOSGeometry **holes = prepared ? calloc(copy->polygon->ring_count, sizeof(void *)) : NULL;
    size_t count = 0;
    while (holes && count + 1 < copy->polygon->ring_count && (count == 0 || holes[count - 1])) {
        holes[count] = fill_hole(outline, copy, count + 1, prepared);
        count++;
    }
    GEOSGeometry *islands = holes ? geos_unite(geos, holes, count) : NULL;
    free(holes);
    if (prepared)
        GEOSPreparedGeom_destroy_r(geos->handle, prepared);
    return geos_subtract(geos, shore, islands);
}

static GEOSGeometry *fill_polygon(struct joining *outline, const struct copy *copy)
{
    shape_reset(&outline->scratch);
    for (size_t ring = 0; ring < copy->polygon->ring_count; ring++)
        add_ring(outline, copy, ring, ring > 0);
    if (outline->scratch.ring_count == copy->polygon->ring_count) {
        GEOSGeometry *water = geos_from_shape(outline->geos, &outline->scratch);
        if (!water || GEOSisValid_r(outline->geos->handle, water) == 1)
            return water;
        geos_destroy(outline->geos, water);
    }
    return fill_ring_by_ring(outline, copy);
}

/* Returns how many parts it made. It stops at the first that fails, which is left as NULL. */
static size_t fill_all(struct joining *outline, const struct chart *chart, GEOSGeometry **parts)
{
    size_t count = 0;
    for (size_t i = 0; i < chart->polygon_count; i++) {
        struct copy copy = {.polygon = &chart->polygons[i]};
        copy.span = span_of(outline, &copy.polygon->rings[0]);
        double turns = ceil((outline->origin_lon - 180 - copy.span.east) / 360);
        for (int made = 0; made < COPIES_MAX; made++) {
            copy.shift = 360 * (turns + made);
            if (made > 0 && copy.span.west + copy.shift >= outline->origin_lon + 180)
                break;
            parts[count] = fill_polygon(outline, &copy);
            if (!parts[count++])
                return count;
        }
    }
    return count;
}

GEOSGeometry *outline_join(struct geos *geos, const struct chart *chart, double origin_lon,
                           struct error *error)
{
    struct joining outline = {
        .geos = geos, .path = chart->path, .origin_lon = origin_lon, .error = error};
    error->code = ERROR_NONE;
    GEOSGeometry **parts = calloc(chart->polygon_count, COPIES_MAX * sizeof(void *));
    GEOSGeometry *water = parts ? geos_unite(geos, parts, fill_all(&outline, chart, parts)) : NULL;
    free(parts);
    shape_free(&outline.scratch);
    if (!water && error->code == ERROR_NONE)
        geos_fail(geos, error);
    return water;
}
