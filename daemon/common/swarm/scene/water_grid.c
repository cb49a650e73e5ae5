#include "daemon/common/swarm/scene/water_grid.h"

#include <stdatomic.h>
#include <stdlib.h>

struct water_grid {
    atomic_size_t references;
    struct evoron_grid *nodes;
};

static enum evoron_status lay_nodes(const struct multipolygon *shape, double resolution,
                                    struct evoron_grid **nodes)
{
    struct evoron_ring *rings = malloc((shape->ring_count + 1) * sizeof *rings);
    if (!rings)
        return EVORON_NO_MEMORY;
    for (size_t i = 0; i < shape->ring_count; i++) {
        const struct multipolygon_ring *ring = &shape->rings[i];
        rings[i] = (struct evoron_ring){&shape->points[ring->first], ring->count, ring->is_hole};
    }
    enum evoron_status status = evoron_grid_create(rings, shape->ring_count, resolution, nodes);
    free(rings);
    return status;
}

static void explain(enum evoron_status status, const struct multipolygon *shape, double resolution,
                    struct error *error)
{
    if (status == EVORON_NO_MEMORY) {
        (void)error_no_memory(error);
    } else if (status == EVORON_TOO_MANY) {
        struct evoron_box box = multipolygon_box(shape);
        error_format(error, ERROR_TOO_LARGE,
                     "at a resolution of %g m, the march over %.0f by %.0f m is beyond the limit "
                     "of 16,000,000 nodes; raise the resolution's metres, or cut the area down",
                     resolution, box.max.east - box.min.east, box.max.north - box.min.north);
    } else {
        error_format(error, ERROR_BAD_REQUEST,
                     "at a resolution of %g m, no node of the march lies in the water", resolution);
    }
}

struct water_grid *water_grid_create(const struct area *area, double resolution,
                                     struct error *error)
{
    struct water_grid *grid = malloc(sizeof *grid);
    enum evoron_status status =
        grid ? lay_nodes(area_shape(area), resolution, &grid->nodes) : EVORON_NO_MEMORY;
    if (status == EVORON_OK) {
        atomic_init(&grid->references, 1);
        return grid;
    }
    explain(status, area_shape(area), resolution, error);
    free(grid);
    return NULL;
}

struct water_grid *water_grid_retain(struct water_grid *grid)
{
    if (grid)
        atomic_fetch_add(&grid->references, 1);
    return grid;
}

void water_grid_release(struct water_grid *grid)
{
    if (grid && atomic_fetch_sub(&grid->references, 1) == 1) {
        evoron_grid_destroy(grid->nodes);
        free(grid);
    }
}

const struct evoron_grid *water_grid_nodes(const struct water_grid *grid)
{
    return grid->nodes;
}

double water_grid_resolution(const struct water_grid *grid)
{
    return evoron_grid_resolution(grid->nodes);
}
