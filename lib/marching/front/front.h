/*
 * The fronts of a fleet as they spread over a grid, in order of cost.
 *
 * It corrects labels, as Dial's and Bellman's searches do. In a strong current a node's best way in
 * may lead past a dearer neighbour, which is visited later. So a settled label goes back into the
 * queue when such a neighbour settles, and passes on any gain. tests/lib/marching/reference.c is
 * the same march with nothing done for speed.
 */
#ifndef EVORON_LIB_MARCHING_FRONT_FRONT_H
#define EVORON_LIB_MARCHING_FRONT_FRONT_H

#include <stdint.h>

#include <evoron/march.h>

#include "lib/marching/front/state.h"
#include "lib/marching/grid/access.h"

/* NULL when out of memory. The sea must be valid. */
struct front *front_create(const struct evoron_sea *sea, enum runners_up runners_up,
                           const struct evoron_progress *progress);
void front_destroy(struct front *front);

/* Keeps all fronts to `size` nodes that have ways. The march is over if that of `key` strays. */
void front_confine(struct front *front, const uint16_t *ways, size_t size, uint32_t key);

/* Starts a vehicle's front. Each key is started once, before the first advance. */
void front_start(struct front *front, uint32_t key, const struct access *access);

/* Visits the labels in the next small range of cost. Sets `is_over` when none is left. */
enum evoron_status front_advance(struct front *front);
enum evoron_status front_finish(struct front *front);

/* No label below this cost is still waiting. */
static inline double front_cost(const struct front *front)
{
    return front->is_over ? INFINITY : buckets_floor(&front->queue);
}

/* Hands over the labels, for labels_free(). */
struct labels front_take_labels(struct front *front);

#endif
