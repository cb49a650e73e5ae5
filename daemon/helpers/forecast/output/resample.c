/*
 * Each face is cut into triangles that meet at its hub, and the current is linear on each. The
 * model gives it at the nodes or at the hubs, and each of the others takes the mean of its
 * neighbours that have one. So the model's own values are kept, nothing is blended across land, and
 * a missing value never counts as slack water.
 */
#include "daemon/helpers/forecast/output/resample.h"

#include <math.h>
#include <string.h>

#include "daemon/common/values/currents.h"
#include "daemon/helpers/forecast/output/raster.h"
#include "daemon/helpers/forecast/run/caller.h"
#include "daemon/helpers/forecast/run/pool.h"

#define NO_SITE UINT32_MAX
/* Keeps a point on the side between two triangles from falling outside both. */
#define WEIGHT_SLACK 1e-9
/* In smaller cells the sites share their nodes, and would only undo each other. */
#define RESTORED_CELL_SPACINGS_MIN 2

/* The triangle that holds a node of the raster. */
struct stencil {
    uint32_t face, nodes[2];
    float weights[2]; /* the hub has the rest */
    bool is_inside;
};

struct nearest_site {
    uint32_t site;
    float squared_distance;
};

struct resampler {
    struct raster raster;
    size_t size; /* of a slice */
    struct stencil *stencils;
    struct nearest_site *nearest;  /* among the sites that have a value */
    struct evoron_velocity *means; /* at the nodes or the hubs, whichever are not the sites */
    float *mean_counts;
};

static double cross(struct evoron_point from, struct evoron_point a, struct evoron_point b)
{
    return (a.east - from.east) * (b.north - from.north) -
           (a.north - from.north) * (b.east - from.east);
}

static void cover_triangle(struct resampler *resampler, uint32_t face, uint32_t first,
                           uint32_t second)
{
    const struct raster *raster = &resampler->raster;
    struct evoron_point hub = raster->hubs[face], a = raster->nodes[first],
                        b = raster->nodes[second];
    double area = cross(hub, a, b);
    struct evoron_box box = {
        {fmin(hub.east, fmin(a.east, b.east)), fmin(hub.north, fmin(a.north, b.north))},
        {fmax(hub.east, fmax(a.east, b.east)), fmax(hub.north, fmax(a.north, b.north))}};
    struct raster_range range = raster_range_of(raster, box);
    for (ptrdiff_t row = range.first_row; area != 0 && row <= range.last_row; row++) {
        for (ptrdiff_t column = range.first_column; column <= range.last_column; column++) {
            struct evoron_point point = raster_point(raster, column, row);
            double to_a = cross(hub, point, b) / area, to_b = cross(hub, a, point) / area;
            if (to_a >= -WEIGHT_SLACK && to_b >= -WEIGHT_SLACK && to_a + to_b <= 1 + WEIGHT_SLACK)
                resampler->stencils[(size_t)row * raster->grid.columns + (size_t)column] =
                    (struct stencil){face, {first, second}, {(float)to_a, (float)to_b}, true};
        }
    }
}

static void find_stencils(struct resampler *resampler)
{
    const struct model_mesh *mesh = resampler->raster.mesh;
    resampler->stencils = pool_take(resampler->size, sizeof *resampler->stencils);
    for (uint32_t i = 0; i < mesh->face_count; i++) {
        struct mesh_face face = mesh_face(mesh, i);
        for (size_t j = 0; j < face.count; j++)
            cover_triangle(resampler, i, face.corners[j], face.corners[(j + 1) % face.count]);
        caller_pulse_at(i);
    }
}

static void offer_site(struct resampler *resampler, uint32_t site)
{
    const struct raster *raster = &resampler->raster;
    struct evoron_point at = raster->sites[site];
    double reach = raster_reach(raster, site);
    struct raster_range range =
        raster_range_of(raster, (struct evoron_box){{at.east - reach, at.north - reach},
                                                    {at.east + reach, at.north + reach}});
    for (ptrdiff_t row = range.first_row; row <= range.last_row; row++) {
        struct nearest_site *nearest = resampler->nearest + (size_t)row * raster->grid.columns;
        for (ptrdiff_t column = range.first_column; column <= range.last_column; column++) {
            struct evoron_point point = raster_point(raster, column, row);
            double east = point.east - at.east, north = point.north - at.north;
            double squared = east * east + north * north;
            if (squared < reach * reach && squared < nearest[column].squared_distance)
                nearest[column] = (struct nearest_site){site, (float)squared};
        }
    }
}

static void find_nearest(struct resampler *resampler, const struct evoron_velocity *values)
{
    for (size_t i = 0; i < resampler->size; i++)
        resampler->nearest[i] = (struct nearest_site){NO_SITE, INFINITY};
    for (uint32_t site = 0; site < mesh_site_count(resampler->raster.mesh); site++) {
        if (!isnan(values[site].east))
            offer_site(resampler, site);
        caller_pulse_at(site);
    }
}

static bool have_same_gaps(const struct evoron_velocity *a, const struct evoron_velocity *b,
                           size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!isnan(a[i].east) != !isnan(b[i].east))
            return false;
    return true;
}

static size_t mean_count(const struct model_mesh *mesh)
{
    return mesh->has_sites_on_faces ? mesh->node_count : mesh->face_count;
}

static void find_means(struct resampler *resampler, const struct evoron_velocity *values)
{
    const struct model_mesh *mesh = resampler->raster.mesh;
    memset(resampler->means, 0, mean_count(mesh) * sizeof *resampler->means);
    memset(resampler->mean_counts, 0, mean_count(mesh) * sizeof *resampler->mean_counts);
    for (size_t i = 0; i < mesh->face_count; i++) {
        struct mesh_face face = mesh_face(mesh, i);
        for (size_t j = 0; j < face.count; j++) {
            size_t to = mesh->has_sites_on_faces ? face.corners[j] : i;
            struct evoron_velocity value = values[mesh->has_sites_on_faces ? i : face.corners[j]];
            if (isnan(value.east))
                continue;
            struct evoron_velocity *mean = &resampler->means[to];
            float count = ++resampler->mean_counts[to];
            mean->east += (value.east - mean->east) / count;
            mean->north += (value.north - mean->north) / count;
        }
        caller_pulse_at(i);
    }
}

/* Fails where the nearest site of the triangle has no value. */
static bool interpolate(const struct resampler *resampler, const struct stencil *stencil,
                        const struct evoron_velocity *values, struct evoron_velocity *result)
{
    bool is_on_faces = resampler->raster.mesh->has_sites_on_faces;
    const struct evoron_velocity *at_nodes = is_on_faces ? resampler->means : values;
    size_t nearer = stencil->weights[1] > stencil->weights[0];
    if (!stencil->is_inside ||
        isnan(values[is_on_faces ? stencil->face : stencil->nodes[nearer]].east))
        return false;
    struct evoron_velocity hub = (is_on_faces ? values : resampler->means)[stencil->face];
    *result = hub;
    for (size_t i = 0; i < 2; i++) {
        struct evoron_velocity value = at_nodes[stencil->nodes[i]];
        value = isnan(value.east) ? at_nodes[stencil->nodes[nearer]] : value;
        result->east += stencil->weights[i] * (value.east - hub.east);
        result->north += stencil->weights[i] * (value.north - hub.north);
    }
    return true;
}

/*
 * Sampling blunts a peak that lies between nodes. This moves the four nodes round a site as little
 * as will give the site its own value again.
 */
static void restore_site(const struct raster *raster, size_t site, struct evoron_velocity value,
                         struct evoron_velocity *slice)
{
    const struct forecast_grid *grid = &raster->grid;
    double x = (raster->sites[site].east - grid->corner.east) / grid->spacing;
    double y = (raster->sites[site].north - grid->corner.north) / grid->spacing;
    if (!(x >= 0 && x < grid->columns - 1 && y >= 0 && y < grid->rows - 1) ||
        raster->cell_sizes[site] < RESTORED_CELL_SPACINGS_MIN * grid->spacing)
        return;
    struct evoron_velocity *first = slice + (size_t)y * grid->columns + (size_t)x;
    struct evoron_velocity *nodes[] = {first, first + 1, first + grid->columns,
                                       first + grid->columns + 1};
    float across = (float)(x - floor(x)), up = (float)(y - floor(y)), squares = 0;
    float weights[] = {(1 - across) * (1 - up), across * (1 - up), (1 - across) * up, across * up};
    for (size_t i = 0; i < 4; i++) {
        value.east -= weights[i] * nodes[i]->east;
        value.north -= weights[i] * nodes[i]->north;
        squares += weights[i] * weights[i];
    }
    for (size_t i = 0; i < 4; i++) {
        struct evoron_velocity moved = {nodes[i]->east + value.east * weights[i] / squares,
                                        nodes[i]->north + value.north * weights[i] / squares};
        /* This also fails beside a gap. */
        if (moved.east * moved.east + moved.north * moved.north <=
            CURRENTS_SPEED_MAX * CURRENTS_SPEED_MAX)
            *nodes[i] = moved;
    }
}

static void fill_slice(struct resampler *resampler, const struct evoron_velocity *values,
                       struct evoron_velocity *slice)
{
    find_means(resampler, values);
    for (size_t i = 0; i < resampler->size; i++) {
        uint32_t nearest = resampler->nearest[i].site;
        if (!interpolate(resampler, &resampler->stencils[i], values, &slice[i]))
            slice[i] = nearest != NO_SITE ? values[nearest] : (struct evoron_velocity){NAN, NAN};
    }
    for (size_t site = 0; site < mesh_site_count(resampler->raster.mesh); site++)
        restore_site(&resampler->raster, site, values[site], slice);
}

bool resample_send(const struct forecast *forecast, const struct forecast_order *order,
                   struct error *error)
{
    struct resampler resampler;
    if (!raster_lay_out(&resampler.raster, forecast, order, error))
        return false;
    const struct forecast_grid *grid = &resampler.raster.grid;
    resampler.size = (size_t)grid->columns * grid->rows;
    resampler.nearest = pool_take(resampler.size, sizeof *resampler.nearest);
    resampler.means = pool_take(mean_count(&forecast->mesh), sizeof *resampler.means);
    resampler.mean_counts = pool_take(mean_count(&forecast->mesh), sizeof(float));
    find_stencils(&resampler);

    caller_send(FRAME_VARIABLES, &forecast->variables, sizeof forecast->variables);
    caller_send(FRAME_GRID, grid, sizeof *grid);
    caller_send(FRAME_TIMES, forecast->times.seconds, forecast->times.count * sizeof(double));
    size_t sites = mesh_site_count(&forecast->mesh);
    struct evoron_velocity *slice = pool_take(resampler.size, sizeof *slice);
    for (size_t time = 0; time < forecast->times.count; time++) {
        const struct evoron_velocity *values = forecast->velocities + time * sites;
        if (time == 0 || !have_same_gaps(values, values - sites, sites))
            find_nearest(&resampler, values);
        fill_slice(&resampler, values, slice);
        caller_send(FRAME_SLICE, slice, resampler.size * sizeof *slice);
    }
    return true;
}
