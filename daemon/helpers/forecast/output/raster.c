/*
 * The march wants a regular grid, and a model's points do not fall on one. Sampling blunts the
 * peaks between its nodes, so the grid is a few times finer than the model, while memory allows.
 */
#include "daemon/helpers/forecast/output/raster.h"

#include <math.h>
#include <stdlib.h>

#include "daemon/helpers/forecast/model/window.h"
#include "daemon/helpers/forecast/run/caller.h"
#include "daemon/helpers/forecast/run/pool.h"

#define NODES_PER_CELL 4
#define GAP_CELLS 2
#define SPACING_MIN 0.01
#define COARSENING 1.02

enum {
    NODES_ACROSS_MIN = 64, /* so that water smaller than a cell still shows where its gaps are */
    RIM = 2,               /* nodes past the last value, so that the edge is a gap */
    SMALL_CELL_RANK = 10,  /* one cell in so many may be finer than the grid is made for */
    /* Over all times: 8 MB, or for a larger window twice its own size. */
    VELOCITIES_BUDGET = 1 << 20,
    NODES_MAX = 1 << 22,
};

_Static_assert((2 * RIM + 2) * (2 * RIM + 2) <= WINDOW_POINTS_MIN, "the least grid must fit");

struct face_measures {
    double shortest, longest, area;
};

static struct face_measures measure_face(const struct raster *raster, size_t index)
{
    struct mesh_face face = mesh_face(raster->mesh, index);
    struct face_measures measures = {.shortest = INFINITY};
    for (size_t i = 0; i < face.count; i++) {
        struct evoron_point a = raster->nodes[face.corners[i]];
        struct evoron_point b = raster->nodes[face.corners[(i + 1) % face.count]];
        double side = hypot(b.east - a.east, b.north - a.north);
        measures.shortest = fmin(measures.shortest, side);
        measures.longest = fmax(measures.longest, side);
        measures.area += (a.east * b.north - b.east * a.north) / 2;
    }
    return measures;
}

static void project(struct raster *raster, struct evoron_geographic origin)
{
    const struct model_mesh *mesh = raster->mesh;
    raster->nodes = pool_take(mesh->node_count, sizeof *raster->nodes);
    raster->hubs = pool_take(mesh->face_count, sizeof *raster->hubs);
    raster->sites = mesh->has_sites_on_faces ? raster->hubs : raster->nodes;
    for (size_t i = 0; i < mesh->node_count; i++) {
        evoron_project(origin, mesh->places[i], &raster->nodes[i]);
        caller_pulse_at(i);
    }
    for (size_t i = 0; i < mesh->face_count; i++) {
        struct mesh_face face = mesh_face(mesh, i);
        for (size_t j = 0; j < face.count; j++) {
            raster->hubs[i].east += raster->nodes[face.corners[j]].east / (double)face.count;
            raster->hubs[i].north += raster->nodes[face.corners[j]].north / (double)face.count;
        }
        caller_pulse_at(i);
    }
}

static int compare_floats(const void *a, const void *b)
{
    float first = *(const float *)a, second = *(const float *)b;
    return (first > second) - (first < second);
}

/* Sets the size of each site's cell, and gives the width of the model's smaller wet cells. */
static double measure_cells(struct raster *raster, const bool *is_wet)
{
    enum { SAMPLES = 1 << 16 };
    const struct model_mesh *mesh = raster->mesh;
    size_t every = 1 + mesh->face_count / SAMPLES, wet_count = 0, count = 0;
    float *widths = pool_take(SAMPLES, sizeof *widths);
    raster->cell_sizes = pool_take(mesh_site_count(mesh), sizeof *raster->cell_sizes);
    for (size_t i = 0; i < mesh->face_count; i++) {
        struct mesh_face face = mesh_face(mesh, i);
        struct face_measures measures = measure_face(raster, i);
        bool has_value = false;
        for (size_t j = 0; j < face.count; j++) {
            size_t site = mesh->has_sites_on_faces ? i : face.corners[j];
            raster->cell_sizes[site] = fmaxf(raster->cell_sizes[site], (float)measures.longest);
            has_value |= is_wet[site];
        }
        if (has_value && wet_count++ % every == 0)
            widths[count++] = (float)fmin(measures.shortest, sqrt(fabs(measures.area)));
        caller_pulse_at(i);
    }
    qsort(widths, count, sizeof *widths, compare_floats);
    return widths[count / SMALL_CELL_RANK];
}

/* The part of the window that values can reach. It is inside out if there is none. */
static struct evoron_box find_extent(const struct raster *raster, const bool *is_wet,
                                     struct evoron_box window)
{
    struct evoron_box box = {window.max, window.min};
    for (size_t i = 0; i < mesh_site_count(raster->mesh); i++) {
        struct evoron_point site = raster->sites[i];
        double reach = GAP_CELLS * (double)raster->cell_sizes[i];
        struct evoron_box near = {
            {fmax(site.east - reach, window.min.east), fmax(site.north - reach, window.min.north)},
            {fmin(site.east + reach, window.max.east), fmin(site.north + reach, window.max.north)}};
        caller_pulse_at(i);
        if (!is_wet[i] || near.min.east >= near.max.east || near.min.north >= near.max.north)
            continue;
        box = (struct evoron_box){
            {fmin(box.min.east, near.min.east), fmin(box.min.north, near.min.north)},
            {fmax(box.max.east, near.max.east), fmax(box.max.north, near.max.north)}};
    }
    return box;
}

static double count_nodes(double length, double spacing)
{
    return ceil(length / spacing) + 1 + 2 * RIM;
}

bool raster_lay_out(struct raster *raster, const struct forecast *forecast,
                    const struct forecast_order *order, struct error *error)
{
    *raster = (struct raster){.mesh = &forecast->mesh};
    project(raster, order->origin);
    double cell = measure_cells(raster, forecast->is_wet);
    struct evoron_box box = find_extent(raster, forecast->is_wet, order->window);
    double width = box.max.east - box.min.east, height = box.max.north - box.min.north;
    if (!(width > 0))
        return error_set(error, ERROR_BAD_FILE,
                         "the forecast has no values in or near the water, at a depth of %g m",
                         order->depth);

    double times = (double)forecast->times.count;
    double budget = fmax(VELOCITIES_BUDGET, 2 * times * (double)mesh_site_count(raster->mesh));
    double most =
        fmin(NODES_MAX, fmax(WINDOW_POINTS_MIN, fmin(budget, FORECAST_VELOCITIES_MAX) / times));
    double spacing =
        fmax(SPACING_MIN, fmin(cell / NODES_PER_CELL, fmax(width, height) / NODES_ACROSS_MIN));
    while (count_nodes(width, spacing) * count_nodes(height, spacing) > most)
        spacing *= COARSENING;
    raster->grid = (struct forecast_grid){
        .corner = {box.min.east - RIM * spacing, box.min.north - RIM * spacing},
        .spacing = spacing,
        .columns = (uint32_t)count_nodes(width, spacing),
        .rows = (uint32_t)count_nodes(height, spacing),
        .time_count = forecast->times.count,
        .fingerprint = forecast->fingerprint,
    };
    return true;
}

/*
 * A place reads the four nodes round it, so values reach a little further than two cells. Where
 * the grid is coarser than the model, they must reach those nodes at all.
 */
double raster_reach(const struct raster *raster, size_t site)
{
    double cell = raster->cell_sizes[site], spacing = raster->grid.spacing;
    return cell > 0 ? fmax(GAP_CELLS * cell + fmin(spacing, cell / 2), M_SQRT2 * spacing) : 0;
}

struct raster_range raster_range_of(const struct raster *raster, struct evoron_box box)
{
    const struct forecast_grid *grid = &raster->grid;
    double west = ceil((box.min.east - grid->corner.east) / grid->spacing);
    double east = floor((box.max.east - grid->corner.east) / grid->spacing);
    double south = ceil((box.min.north - grid->corner.north) / grid->spacing);
    double north = floor((box.max.north - grid->corner.north) / grid->spacing);
    return (struct raster_range){(ptrdiff_t)fmin(fmax(west, 0), grid->columns),
                                 (ptrdiff_t)fmax(fmin(east, grid->columns - 1), -1),
                                 (ptrdiff_t)fmin(fmax(south, 0), grid->rows),
                                 (ptrdiff_t)fmax(fmin(north, grid->rows - 1), -1)};
}
