/*
 * Each polygon is moved by whole turns to lie near the origin, where the halves of one that was
 * split at 180° meet again.
 */
#include "daemon/common/swarm/area/chart_union.h"

#include <math.h>
#include <stdlib.h>

#include "daemon/common/swarm/area/ring_course.h"

/* A polygon that spans the meridian opposite the origin shows at both ends of the map. */
enum { COPIES_MAX = 3 };

struct joining {
    struct geos *geos;
    const char *path;
    double origin_lon;
    struct multipolygon scratch;
    const struct reporter *reporter;
    struct error *error;
};

/* One polygon, as it is to be placed. */
struct copy {
    const struct chart_polygon *polygon;
    const struct ring_course *courses; /* one for each ring */
    int turns;
};

/* An island may be written on the other side of 180° from its shore. */
static int turns_of_ring(const struct copy *copy, size_t ring)
{
    const struct ring_course *shore = copy->courses, *own = &copy->courses[ring];
    return copy->turns + (int)lround((shore->west + shore->east - own->west - own->east) / 2 / 360);
}

static void blame(struct joining *joining, const struct copy *copy, size_t ring, const char *fault,
                  double lon, double lat)
{
    char where[CHART_WHERE_SIZE];
    error_format(joining->error, ERROR_BAD_FILE, "%s:%s: %s at latitude %.7f, longitude %.7f",
                 joining->path, chart_where(copy->polygon, ring, where), fault, lat,
                 remainder(lon, 360));
}

/* The inside of one ring, which may touch itself at a point but not cross itself. */
static GEOSGeometry *fill_ring(struct joining *joining, const struct copy *copy, size_t ring,
                               int turns)
{
    GEOSContextHandle_t handle = joining->geos->handle;
    multipolygon_reset(&joining->scratch);
    ring_course_trace(&copy->courses[ring], turns, false, &joining->scratch);
    GEOSGeometry *inside = geos_from_shape(joining->geos, &joining->scratch);
    char *reason = NULL;
    GEOSGeometry *spot = NULL;
    if (!inside ||
        GEOSisValidDetail_r(handle, inside, GEOSVALID_ALLOW_SELFTOUCHING_RING_FORMING_HOLE, &reason,
                            &spot) != 0)
        return geos_mend(joining->geos, inside);

    double lon = 0;
    double lat = 0;
    GEOSGeomGetX_r(handle, spot, &lon);
    GEOSGeomGetY_r(handle, spot, &lat);
    blame(joining, copy, ring, "the ring crosses itself", lon, lat);
    GEOSFree_r(handle, reason);
    geos_destroy(joining->geos, spot);
    geos_destroy(joining->geos, inside);
    return NULL;
}

/* In water that goes all round the Earth, an island on its seam shows at both ends. */
static GEOSGeometry *fill_island(struct joining *joining, const struct copy *copy, size_t ring)
{
    const struct ring_course *shore = copy->courses, *own = &copy->courses[ring];
    GEOSGeometry *parts[COPIES_MAX];
    size_t count = 0;
    for (int step = -1; step <= 1; step++) {
        int turns = turns_of_ring(copy, ring) + step;
        double shift = 360 * (turns - copy->turns);
        if (step == 0 || (own->west + shift < shore->east && own->east + shift > shore->west))
            parts[count++] = fill_ring(joining, copy, ring, turns);
    }
    return count == 1 ? parts[0] : geos_unite(joining->geos, parts, count);
}

/* An island that is wholly ashore is more likely a second lake, nested one level too deep. */
static GEOSGeometry *fill_hole(struct joining *joining, const struct copy *copy, size_t ring,
                               const GEOSPreparedGeometry *shore)
{
    GEOSContextHandle_t handle = joining->geos->handle;
    GEOSGeometry *hole = fill_island(joining, copy, ring);
    if (!hole || GEOSisEmpty_r(handle, hole) || GEOSPreparedIntersects_r(handle, shore, hole))
        return hole;
    const struct chart_point *start = copy->polygon->rings[ring].points;
    blame(joining, copy, ring, "the hole lies outside its polygon", start->lon, start->lat);
    geos_destroy(joining->geos, hole);
    return NULL;
}

/* The slow way, which finds the ring at fault, and lets islands overlap each other or the shore. */
static GEOSGeometry *fill_ring_by_ring(struct joining *joining, const struct copy *copy)
{
    struct geos *geos = joining->geos;
    GEOSGeometry *shore = fill_ring(joining, copy, 0, copy->turns);
    if (!shore || copy->polygon->ring_count == 1)
        return shore;

    const GEOSPreparedGeometry *prepared = GEOSPrepare_r(geos->handle, shore);
    GEOSGeometry **holes = prepared ? calloc(copy->polygon->ring_count, sizeof(void *)) : NULL;
    size_t count = 0;
    while (holes && count + 1 < copy->polygon->ring_count && (count == 0 || holes[count - 1])) {
        holes[count] = fill_hole(joining, copy, count + 1, prepared);
        count++;
    }
    GEOSGeometry *islands = holes ? geos_unite(geos, holes, count) : NULL;
    free(holes);
    if (prepared)
        GEOSPreparedGeom_destroy_r(geos->handle, prepared);
    return geos_subtract(geos, shore, islands);
}

static GEOSGeometry *fill_polygon(struct joining *joining, const struct copy *copy)
{
    multipolygon_reset(&joining->scratch);
    for (size_t ring = 0; ring < copy->polygon->ring_count; ring++)
        ring_course_trace(&copy->courses[ring], turns_of_ring(copy, ring), ring > 0,
                          &joining->scratch);
    if (joining->scratch.ring_count == copy->polygon->ring_count) {
        GEOSGeometry *water = geos_from_shape(joining->geos, &joining->scratch);
        if (!water || GEOSisValid_r(joining->geos->handle, water) == 1)
            return water;
        geos_destroy(joining->geos, water);
    }
    return fill_ring_by_ring(joining, copy);
}

static void warn_of_doubt(const struct joining *joining, const struct copy *copy, size_t ring)
{
    char where[CHART_WHERE_SIZE];
    if (copy->courses[ring].widest_jump > RING_SURE_JUMP_MOST)
        reporter_warn(joining->reporter,
                      "%s:%s: a side spans over 180° of longitude as written, and is taken the "
                      "short way round; for the long way, add a point in its middle",
                      joining->path, chart_where(copy->polygon, ring, where));
}

/* Returns how many parts it made. It stops at the first that fails, which is left as NULL. */
static size_t fill_copies(struct joining *joining, const struct chart_polygon *polygon,
                          GEOSGeometry **parts)
{
    struct ring_course *courses = calloc(polygon->ring_count, sizeof *courses);
    if (!courses) {
        (void)error_no_memory(joining->error);
        return 1;
    }
    struct copy copy = {polygon, courses, 0};
    for (size_t ring = 0; ring < polygon->ring_count; ring++) {
        courses[ring] = ring_course_find(joining->geos, &polygon->rings[ring], ring > 0);
        warn_of_doubt(joining, &copy, ring);
    }
    size_t count = 0;
    copy.turns = (int)ceil((joining->origin_lon - 180 - courses->east) / 360);
    do {
        parts[count++] = fill_polygon(joining, &copy);
        copy.turns++;
    } while (parts[count - 1] && count < COPIES_MAX &&
             courses->west + 360 * copy.turns < joining->origin_lon + 180);
    free(courses);
    return count;
}

static size_t fill_all(struct joining *joining, const struct chart *chart, GEOSGeometry **parts)
{
    size_t count = 0;
    for (size_t i = 0; i < chart->polygon_count && (count == 0 || parts[count - 1]); i++)
        count += fill_copies(joining, &chart->polygons[i], parts + count);
    return count;
}

GEOSGeometry *chart_union(struct geos *geos, const struct chart *chart, double origin_lon,
                          const struct reporter *reporter, struct error *error)
{
    struct joining joining = {.geos = geos,
                              .path = chart->path,
                              .origin_lon = origin_lon,
                              .reporter = reporter,
                              .error = error};
    error->code = ERROR_NONE;
    GEOSGeometry **parts = calloc(chart->polygon_count, COPIES_MAX * sizeof(void *));
    GEOSGeometry *water = parts ? geos_unite(geos, parts, fill_all(&joining, chart, parts)) : NULL;
    free(parts);
    multipolygon_free(&joining.scratch);
    if (!water && error->code == ERROR_NONE)
        geos_fail(geos, error);
    return water;
}
