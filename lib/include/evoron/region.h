/*
 * One vehicle's cell as a march finds it: any number of polygons with holes. It reaches up to two
 * nodes over the shore, so clip it to the water. Neighbours in one march get the same points along
 * their common border. Water that no vehicle can reach is in no region.
 */
#ifndef EVORON_REGION_H
#define EVORON_REGION_H

#include <stddef.h>
#include <stdint.h>

#include <evoron/cell.h>
#include <evoron/grid.h>

#ifdef __cplusplus
extern "C" {
#endif

struct evoron_region;

struct evoron_frontier {
    uint32_t neighbour;
    double length; /* in the water, to about a resolution */
};

/* An empty region, to be filled any number of times. NULL when out of memory. */
struct evoron_region *evoron_region_create(void);
void evoron_region_destroy(struct evoron_region *region);

/*
 * Simple rings that do not touch, without a repeat of the first point. Each outer ring runs
 * counter-clockwise, and its holes follow it, clockwise. The arrays that these calls return last
 * until the region is filled again.
 */
const struct evoron_ring *evoron_region_rings(const struct evoron_region *region, size_t *count);

/*
 * In order of key: the vehicles whose water meets this one's and, with a length of 0, those next to
 * it in a queue. Vehicles on one spot form a queue in order of key.
 */
const struct evoron_frontier *evoron_region_borders(const struct evoron_region *region,
                                                    size_t *count);

/* The head of the vehicle's queue, which has all its water, or EVORON_NO_KEY for a head. */
uint32_t evoron_region_shadowed_by(const struct evoron_region *region);

#ifdef __cplusplus
}
#endif

#endif
