/*
 * The fronts of one pass as they spread over a grid, in order of cost.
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

/* Reports the progress of several fronts as that of one whole. Set `whole`, which may be NULL. */
struct staged_progress {
    const struct evoron_progress *whole;
    struct evoron_progress part;
    double stage, stages, share;
};

/* For the front that makes up one of so many equal stages. */
const struct evoron_progress *progress_stage(struct staged_progress *progress, uint32_t stage,
                                             uint32_t stages);

/* For vehicles of the kind that the medium has chosen. NULL when out of memory. */
struct front *front_create(const struct medium *medium, enum runners_up runners_up,
                           const struct evoron_progress *progress);
void front_destroy(struct front *front);

/* Keeps all fronts to the `size` nodes that have these ways. Where they halt is noted. */
void front_confine(struct front *front, const uint16_t *ways, size_t size);

/* Nodes this near a vehicle get the cost of a straight leg, since its front is too curved there. */
enum { FRONT_START_REACH = 3 };

/* Starts a vehicle's front, with that reach or more. Start each key once, before any advance. */
void front_start(struct front *front, uint32_t key, const struct access *access, int reach);

/* Visits the labels in the next small range of cost. Sets `is_over` when none is left. */
enum evoron_status front_advance(struct front *front);
enum evoron_status front_advance_to(struct front *front, double cost);
enum evoron_status front_finish(struct front *front);

/* No label below this cost is still waiting. */
static inline double front_cost(const struct front *front)
{
    return front->is_over ? INFINITY : buckets_floor(&front->queue);
}

/* Hands over the labels, for labels_free(). */
struct labels front_take_labels(struct front *front);

#endif
