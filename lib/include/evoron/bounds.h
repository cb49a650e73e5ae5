/*
 * The paper's bounds on the cell and the neighbours of a graph's own vehicle. They need its metric
 * and an own position.
 *
 *     disk ⊆ cell        inner ⊆ cell ⊆ outer        N_D ⊆ augmented ⊆ neighbours ⊆ roots
 *
 * A shadowed vehicle has a radius of 0, empty polygons, and those adjacent to it in every set.
 */
#ifndef EVORON_BOUNDS_H
#define EVORON_BOUNDS_H

#include <stddef.h>
#include <stdint.h>

#include <evoron/graph.h>
#include <evoron/plane.h>
#include <evoron/polygon.h>
#include <evoron/status.h>

#ifdef __cplusplus
extern "C" {
#endif

enum evoron_lower_bound {
    EVORON_LOWER_DISK = 0,      /* N_D: the peers whose borders touch the disk */
    EVORON_LOWER_AUGMENTED = 1, /* also those whose p* no other peer reaches as cheaply */
};

enum evoron_approximation {
    EVORON_APPROXIMATION_INNER = 0,
    EVORON_APPROXIMATION_OUTER = 1,
};

/* The radius of the inner disk around the vehicle; INFINITY when it is alone. */
enum evoron_status evoron_bounds_disk(const struct evoron_graph *graph, double *radius);

/*
 * Writes the set's keys, in no particular order. evoron_graph_root_count() is always capacity
 * enough. `count` is written with EVORON_TOO_MANY too.
 */
enum evoron_status evoron_bounds_lower(const struct evoron_graph *graph,
                                       enum evoron_lower_bound bound, uint32_t *keys,
                                       size_t capacity, size_t *count);

/* Intersects the wedges of all peers, and a box as for evoron_cell_clip(). */
enum evoron_status evoron_bounds_clip(const struct evoron_graph *graph,
                                      enum evoron_approximation approximation,
                                      struct evoron_box box, struct evoron_polygon *polygon);

#ifdef __cplusplus
}
#endif

#endif
