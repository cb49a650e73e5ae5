/*
 * A cell, or a bound on it, clipped to a box: one simple ring, or nothing. Only a sliver thinner
 * than a tenth of a micrometre is beyond doubles, and may collapse to a line.
 */
#ifndef EVORON_POLYGON_H
#define EVORON_POLYGON_H

#include <stddef.h>
#include <stdint.h>

#include <evoron/cell.h>
#include <evoron/plane.h>
#include <evoron/status.h>

#ifdef __cplusplus
extern "C" {
#endif

struct evoron_polygon;

struct evoron_vertex {
    struct evoron_point point;
    uint32_t across; /* who lies across the side to the next vertex; EVORON_NO_KEY on the box */
};

/* An empty polygon, to be filled any number of times. NULL when out of memory. */
struct evoron_polygon *evoron_polygon_create(void);
void evoron_polygon_destroy(struct evoron_polygon *polygon);

/*
 * Follows the cell's true curves within 0.1 m. The box must hold the vehicle with 1 cm to spare,
 * and lie within 10,000 km of the origin; to clip to an area, take a box around both. Neighbours
 * that are clipped to the same box get the same points along their common border.
 */
enum evoron_status evoron_cell_clip(const struct evoron_cell *cell, struct evoron_box box,
                                    struct evoron_polygon *polygon);

/*
 * Counter-clockwise, without a repeat of the first; none for a shadowed vehicle. The array lasts
 * until the polygon is filled again.
 */
const struct evoron_vertex *evoron_polygon_vertices(const struct evoron_polygon *polygon,
                                                    size_t *count);

/* Returns the area in m². Writes the centroid, unless that is NULL or the area is 0. */
double evoron_polygon_measure(const struct evoron_polygon *polygon, struct evoron_point *centroid);

#ifdef __cplusplus
}
#endif

#endif
