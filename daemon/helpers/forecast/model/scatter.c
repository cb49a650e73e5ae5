/*
 * The points are joined by their Delaunay triangles. Those also span the land, where a model has no
 * points, so a triangle is dropped if it is long beside the spacing of the points at its corners.
 *
 * Four points on a circle may be joined either way, and CPUs differ in which. So the nodes, of
 * which the fingerprint is made, are chosen first.
 */
#include "daemon/helpers/forecast/model/scatter.h"

#define GEOS_USE_ONLY_R_API
#include <geos_c.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/helpers/forecast/conventions/georeference.h"
#include "daemon/helpers/forecast/run/caller.h"
#include "daemon/helpers/forecast/run/pool.h"
#include "lib/angle.h"

/* In spacings. A grid's diagonal is 1.4, and the way across two missing points is 3. */
#define SIDE_MAX 2.5

enum {
    CORNERS = 3,
    OUTSIDE_POINTS = 1024, /* the nearest of those outside the window are read too */
    POINTS_MAX = 500000,   /* GEOS gives no sign of life while it joins them */
};

/* As GEOS takes them. The third coordinate carries the node's number through it. */
struct scattered_point {
    double x, y, node;
};

/* The two nearest neighbours may both lie along a grid's finer axis, so the third sets the spacing.
 */
struct nearest_three {
    double lengths[3];
    uint32_t nodes[3];
};

static double degrees_outside(const struct window *window, struct evoron_geographic place)
{
    double lat = fmax(window->south - place.lat, place.lat - window->north);
    double lon = fabs(coordinates_wrap(place.lon - window->middle)) - window->half_width;
    return isnan(place.lat) ? INFINITY : fmax(0, fmax(lat, lon));
}

static int compare_doubles(const void *a, const void *b)
{
    double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

/* Moves the places that are kept to the front, and gives their indices in the file. */
static uint32_t *pick_nodes(struct model_mesh *mesh, size_t count, const struct window *window)
{
    double *distances = pool_take(count + 1, sizeof *distances);
    size_t outside = 0;
    for (size_t i = 0; i < count; i++) {
        distances[outside] = degrees_outside(window, mesh->places[i]);
        outside += distances[outside] > 0 && isfinite(distances[outside]);
    }
    caller_pulse();
    qsort(distances, outside, sizeof *distances, compare_doubles);
    double reach = outside > OUTSIDE_POINTS ? distances[OUTSIDE_POINTS] : 360;
    uint32_t *picks = pool_take(count, sizeof *picks);
    for (uint32_t i = 0; i < count; i++) {
        if (degrees_outside(window, mesh->places[i]) <= reach) {
            mesh->places[mesh->node_count] = mesh->places[i];
            picks[mesh->node_count++] = i;
        }
    }
    pool_give_back(distances);
    return picks;
}

static struct scattered_point *flatten(const struct model_mesh *mesh)
{
    struct scattered_point *points = pool_take(mesh->node_count, sizeof *points);
    struct evoron_geographic middle = mesh->places[mesh->node_count / 2];
    double shrink = angle_from_degrees(middle.lat).cos;
    for (size_t i = 0; i < mesh->node_count; i++)
        points[i] =
            (struct scattered_point){coordinates_wrap(mesh->places[i].lon - middle.lon) * shrink,
                                     mesh->places[i].lat - middle.lat, (double)i};
    return points;
}

static void take_triangle(struct model_mesh *mesh, GEOSContextHandle_t geos,
                          const GEOSGeometry *triangle)
{
    const GEOSCoordSequence *ring =
        GEOSGeom_getCoordSeq_r(geos, GEOSGetExteriorRing_r(geos, triangle));
    for (unsigned i = 0; i < CORNERS; i++) {
        double node = NAN;
        GEOSCoordSeq_getZ_r(geos, ring, i, &node);
        if (!(node < (double)mesh->node_count))
            return;
        mesh->corners[CORNERS * mesh->face_count + i] = (uint32_t)node;
    }
    caller_pulse_at(mesh->face_count++);
}

/* Leaves no faces if it fails. */
static void triangulate(struct model_mesh *mesh, const struct scattered_point *points)
{
    GEOSContextHandle_t geos = GEOS_init_r();
    GEOSCoordSequence *sequence =
        GEOSCoordSeq_copyFromBuffer_r(geos, &points->x, (unsigned)mesh->node_count, true, false);
    GEOSGeometry *line = sequence ? GEOSGeom_createLineString_r(geos, sequence) : NULL;
    GEOSGeometry *triangles = line ? GEOSDelaunayTriangulation_r(geos, line, 0, false) : NULL;
    int count = triangles ? GEOSGetNumGeometries_r(geos, triangles) : 0;
    mesh->corners = pool_take((size_t)count, CORNERS * sizeof *mesh->corners);
    for (int i = 0; i < count; i++)
        take_triangle(mesh, geos, GEOSGetGeometryN_r(geos, triangles, i));
    GEOSGeom_destroy_r(geos, triangles);
    GEOSGeom_destroy_r(geos, line);
    GEOS_finish_r(geos);
}

static double length_of(const struct scattered_point *points, uint32_t from, uint32_t to)
{
    return hypot(points[to].x - points[from].x, points[to].y - points[from].y);
}

static void offer_neighbour(struct nearest_three *nearest, uint32_t node, double length)
{
    size_t furthest = 0;
    for (size_t i = 0; i < 3; i++) {
        if (nearest->nodes[i] == node)
            return;
        furthest = nearest->lengths[i] > nearest->lengths[furthest] ? i : furthest;
    }
    if (length < nearest->lengths[furthest]) {
        nearest->lengths[furthest] = length;
        nearest->nodes[furthest] = node;
    }
}

static double *measure_spacings(const struct model_mesh *mesh, const struct scattered_point *points)
{
    struct nearest_three *nearest = pool_take(mesh->node_count, sizeof *nearest);
    for (size_t i = 0; i < mesh->node_count; i++)
        nearest[i] = (struct nearest_three){{INFINITY, INFINITY, INFINITY},
                                            {MESH_NO_NODE, MESH_NO_NODE, MESH_NO_NODE}};
    for (size_t i = 0; i < CORNERS * mesh->face_count; i++) {
        uint32_t from = mesh->corners[i], to = mesh->corners[i - i % CORNERS + (i + 1) % CORNERS];
        offer_neighbour(&nearest[from], to, length_of(points, from, to));
        offer_neighbour(&nearest[to], from, length_of(points, from, to));
    }
    double *spacings = pool_take(mesh->node_count, sizeof *spacings);
    for (size_t i = 0; i < mesh->node_count; i++)
        for (size_t j = 0; j < 3 && isfinite(nearest[i].lengths[j]); j++)
            spacings[i] = fmax(spacings[i], nearest[i].lengths[j]);
    pool_give_back(nearest);
    return spacings;
}

/* The middle one of the three spacings counts, so that one odd corner does not. */
static void drop_long_faces(struct model_mesh *mesh, const struct scattered_point *points)
{
    const double *spacings = measure_spacings(mesh, points);
    size_t kept = 0;
    for (size_t i = 0; i < mesh->face_count; i++) {
        const uint32_t *corners = mesh->corners + CORNERS * i;
        double longest = 0;
        int near = 0;
        for (size_t j = 0; j < CORNERS; j++)
            longest = fmax(longest, length_of(points, corners[j], corners[(j + 1) % CORNERS]));
        for (size_t j = 0; j < CORNERS; j++)
            near += longest <= SIDE_MAX * spacings[corners[j]];
        if (near >= 2)
            memmove(mesh->corners + CORNERS * kept++, corners, CORNERS * sizeof *corners);
    }
    mesh->face_count = kept;
}

bool scatter_lay_out(struct layout *layout, const struct layout_source *source, struct error *error)
{
    const struct variable *velocity = source->pair.variables[0];
    struct coordinate_search search = {velocity->dimensions, velocity->rank, "", source->mapping};
    *layout = (struct layout){.coordinates = coordinates_find(source->dataset, &search),
                              .mesh.face_width = CORNERS};
    struct model_mesh *mesh = &layout->mesh;
    int *dimensions = layout->coordinates.dimensions;
    if (layout->coordinates.x && coordinates_length(&layout->coordinates, 1) == 1)
        dimensions[1] = dimensions[0];
    dimensions[0] = NO_DIMENSION;
    size_t count = layout->coordinates.x ? coordinates_length(&layout->coordinates, 1) : 0;
    if (count < CORNERS)
        return error_set(error, ERROR_BAD_FILE,
                         "it has fewer than 3 points; for one place, use a tide table");
    struct selection all = selection_along(dimensions[1], 0, count);
    if (!georeference_settle(&layout->coordinates, source->dataset, error))
        return false;
    mesh->places = coordinates_read(&layout->coordinates, &all, error);
    if (!mesh->places)
        return false;
    all.picks = pick_nodes(mesh, count, &source->window);
    all.columns.count = mesh->node_count;
    layout->nodes = layout->sites = layout->components[0] = layout->components[1] = all;
    if (mesh->node_count > POINTS_MAX)
        return error_set(
            error, ERROR_TOO_LARGE,
            "it has %zu points round the water, and the limit is 500,000; set a smaller area",
            mesh->node_count);
    if (mesh->node_count >= CORNERS) {
        const struct scattered_point *points = flatten(mesh);
        triangulate(mesh, points);
        drop_long_faces(mesh, points);
    }
    if (mesh->face_count == 0)
        return error_set(error, ERROR_BAD_FILE, "its points enclose no water");
    return window_check_size(&source->window, (double)mesh->node_count, source->time.length, error);
}
