#include "lib/marching/grid/grid.h"

#include <stdlib.h>

#include "lib/base/array.h"

static const double AUTO_WET_NODES = 200000;

/* Water that fills little of its box gets fewer nodes, since the dry ones take memory too. */
static const double AUTO_BOX_NODES = 4000000;

/*
 * Routes bend this many metres off the shore, and nowhere come within half of that. They then stay
 * wet when an autopilot rounds them to a centimetre, and joins them by lines on the globe. On a
 * grid so fine that this would matter, it is a share of the resolution.
 */
static const double STANDOFF_METRES = 0.2;
static const double STANDOFF_NODES = 0.1;

/* Positions are whole millimetres. */
static const double FINEST_RESOLUTION = 0.001;

/* A grid with fewer wet nodes is quick enough without a coarse copy. */
enum { FEWEST_NODES_TO_COARSEN = 20000 };

struct water_outline {
    const struct evoron_ring *rings;
    size_t count;
    struct evoron_box box;
    double area;
};

/* Above 0 for a ring that runs counter-clockwise. */
static double ring_area(const struct evoron_ring *ring)
{
    double twice = 0;
    for (size_t i = 2; i < ring->count; i++) {
        struct evoron_point a = ring->points[0], b = ring->points[i - 1], c = ring->points[i];
        twice += (b.east - a.east) * (c.north - a.north) - (b.north - a.north) * (c.east - a.east);
    }
    return twice / 2;
}

static enum evoron_status measure(struct water_outline *water)
{
    struct evoron_box box = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    for (const struct evoron_ring *ring = water->rings; ring < water->rings + water->count;
         ring++) {
        for (size_t i = 0; i < ring->count; i++) {
            struct evoron_point point = ring->points[i];
            if (!isfinite(point.east) || !isfinite(point.north))
                return EVORON_INVALID;
            if (greater(fabs(point.east), fabs(point.north)) > 2 * EVORON_RANGE)
                return EVORON_TOO_FAR;
            box.min.east = lesser(box.min.east, point.east);
            box.min.north = lesser(box.min.north, point.north);
            box.max.east = greater(box.max.east, point.east);
            box.max.north = greater(box.max.north, point.north);
        }
        water->area += ring->is_hole ? -fabs(ring_area(ring)) : fabs(ring_area(ring));
    }
    water->box = box;
    return water->area > 0 ? EVORON_OK : EVORON_INVALID;
}

/* Rounded to three digits, so that the order in which the area was summed hardly ever matters. */
static double auto_resolution(const struct water_outline *water)
{
    double width = water->box.max.east - water->box.min.east;
    double height = water->box.max.north - water->box.min.north;
    double exact = sqrt(greater(water->area / AUTO_WET_NODES, width * height / AUTO_BOX_NODES));
    exact = greater(exact, (width + height) * 2 * GRID_PADDING / AUTO_BOX_NODES);
    double millimetres = greater(exact, FINEST_RESOLUTION) * 1000, unit = 1;
    while (millimetres >= 1000 * unit)
        unit *= 10;
    return round(millimetres / unit) * unit / 1000;
}

static enum evoron_status lay_out(struct evoron_grid *grid, struct evoron_box box)
{
    double step = grid->resolution;
    struct spot first = {floor(box.min.east / step), floor(box.min.north / step)};
    double columns = ceil(box.max.east / step) - first.x + 1;
    double rows = ceil(box.max.north / step) - first.y + 1;
    if (!(columns * rows <= EVORON_GRID_NODES_MAX))
        return EVORON_TOO_MANY;
    grid->shift = (struct spot){first.x - GRID_PADDING, first.y - GRID_PADDING};
    grid->columns = (uint32_t)columns + 2 * GRID_PADDING;
    grid->rows = (uint32_t)rows + 2 * GRID_PADDING;
    grid->lattice_count = grid->columns * grid->rows;
    for (unsigned i = 0; i < DIRECTIONS; i++)
        grid->strides[i] = DIRECTION_Y[i] * (int32_t)grid->columns + DIRECTION_X[i];
    grid->standoff = lesser(STANDOFF_METRES / step, STANDOFF_NODES);
    grid->margin = grid->standoff / 2;
    return EVORON_OK;
}

static bool add_sides(struct evoron_grid *grid, const struct evoron_ring *ring)
{
    bool is_reversed = (ring_area(ring) < 0) != ring->is_hole;
    for (size_t i = 0; i < ring->count; i++) {
        size_t from = is_reversed ? ring->count - 1 - i : i;
        size_t to = (is_reversed ? from + ring->count - 1 : from + 1) % ring->count;
        struct shore_side side = {grid_spot(grid, ring->points[from]),
                                  grid_spot(grid, ring->points[to])};
        if (spot_gap_squared(side.from, side.to) > 0 && !ARRAY_PUSH(&grid->sides, side))
            return false;
    }
    return true;
}

static enum evoron_status build(struct evoron_grid *grid, const struct water_outline *water)
{
    size_t *starts = calloc(water->count + 1, sizeof *starts);
    bool has_memory = starts != NULL;
    for (size_t i = 0; has_memory && i < water->count; i++) {
        has_memory = add_sides(grid, &water->rings[i]);
        starts[i + 1] = grid->sides.count;
    }
    has_memory = has_memory && grid_lay_lattice(grid);
    for (size_t i = 0; has_memory && i < water->count; i++)
        has_memory = grid_post_ring(grid, starts[i], starts[i + 1] - starts[i]);
    free(starts);
    if (has_memory && grid->posts.count == 0)
        return EVORON_INVALID;
    return has_memory && grid_link_posts(grid) ? EVORON_OK : EVORON_NO_MEMORY;
}

static void free_grid(struct evoron_grid *grid)
{
    if (!grid)
        return;
    free(grid->is_wet);
    free(grid->ways);
    free(grid->room);
    free(grid->sides.items);
    free(grid->posts.items);
    free(grid->post_boxes);
    lists_free(&grid->sides_by_square);
    lists_free(&grid->posts_by_square);
    lists_free(&grid->links);
    lists_free(&grid->proxies);
    free(grid);
}

static enum evoron_status create(const struct water_outline *water, double resolution,
                                 bool is_coarse_copy, struct evoron_grid **created)
{
    struct evoron_grid *grid = calloc(1, sizeof *grid);
    if (!grid)
        return EVORON_NO_MEMORY;
    grid->resolution = resolution;
    grid->is_coarse_copy = is_coarse_copy;
    enum evoron_status status = lay_out(grid, water->box);
    if (status == EVORON_OK)
        status = build(grid, water);
    if (status == EVORON_OK)
        *created = grid;
    else
        free_grid(grid);
    return status;
}

enum evoron_status evoron_grid_create(const struct evoron_ring *rings, size_t count,
                                      double resolution, struct evoron_grid **grid)
{
    if (count == 0 || !isfinite(resolution) || resolution < 0)
        return EVORON_INVALID;
    struct water_outline water = {.rings = rings, .count = count};
    enum evoron_status status = measure(&water);
    if (status != EVORON_OK)
        return status;
    if (resolution == EVORON_RESOLUTION_AUTO)
        resolution = auto_resolution(&water);
    struct evoron_grid *fine;
    status = create(&water, resolution, false, &fine);
    if (status != EVORON_OK)
        return status;
    if (fine->wet_count >= FEWEST_NODES_TO_COARSEN &&
        create(&water, GRID_COARSENING * resolution, true, &fine->coarse) == EVORON_NO_MEMORY) {
        free_grid(fine);
        return EVORON_NO_MEMORY;
    }
    *grid = fine;
    return EVORON_OK;
}

void evoron_grid_destroy(struct evoron_grid *grid)
{
    if (grid)
        free_grid(grid->coarse);
    free_grid(grid);
}

const struct evoron_grid *evoron_grid_coarse(const struct evoron_grid *grid)
{
    return grid->coarse ? grid->coarse : grid;
}

double evoron_grid_resolution(const struct evoron_grid *grid)
{
    return grid->resolution;
}

size_t evoron_grid_node_count(const struct evoron_grid *grid)
{
    return grid->wet_count;
}
