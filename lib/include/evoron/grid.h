/* The water, prepared for marching: nodes on a square grid, and the shore between. Immutable. */
#ifndef EVORON_GRID_H
#define EVORON_GRID_H

#include <stdbool.h>
#include <stddef.h>

#include <evoron/plane.h>
#include <evoron/status.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The most nodes in the box round the water. */
#define EVORON_GRID_NODES_MAX 16000000

/* As a resolution: whatever puts about 200,000 nodes in the water. */
#define EVORON_RESOLUTION_AUTO 0.0

struct evoron_grid;

/* A piece of shore, wound either way. The last point may repeat the first. */
struct evoron_ring {
    const struct evoron_point *points;
    size_t count;
    bool is_hole; /* it has land inside, not water */
};

/*
 * The rings, which are copied, must not cross. Nodes lie at whole multiples of `resolution` metres
 * from the origin. EVORON_TOO_MANY, at once, if there would be more than EVORON_GRID_NODES_MAX;
 * EVORON_INVALID if the rings hold no water.
 */
enum evoron_status evoron_grid_create(const struct evoron_ring *rings, size_t count,
                                      double resolution, struct evoron_grid **grid);
void evoron_grid_destroy(struct evoron_grid *grid);

/*
 * The same water with far fewer nodes, for quick estimates; or the grid itself, if it has few. Its
 * routes may miss a narrow channel. It belongs to the grid, and lasts as long.
 */
const struct evoron_grid *evoron_grid_coarse(const struct evoron_grid *grid);

/* The resolution in effect. */
double evoron_grid_resolution(const struct evoron_grid *grid);

/* How many nodes lie in the water. */
size_t evoron_grid_node_count(const struct evoron_grid *grid);

#ifdef __cplusplus
}
#endif

#endif
