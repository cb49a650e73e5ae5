/*
 * Making a clipper ready takes as long as reading its area again, and a snapshot answers only one
 * query. So a view and its snapshots share a pool, where each leaves its clipper for the next.
 */
#ifndef EVORON_DAEMON_COMMON_SWARM_AREA_CLIPPER_POOL_H
#define EVORON_DAEMON_COMMON_SWARM_AREA_CLIPPER_POOL_H

#include "daemon/common/swarm/area/clipper.h"

/* Counted, and safe on any thread. */
struct clipper_pool;

/* Takes the arguments of clipper_create(), and retains the area. NULL when out of memory. */
struct clipper_pool *clipper_pool_create(struct area *area, double toward);
struct clipper_pool *clipper_pool_retain(struct clipper_pool *pool);

/* A clipper for the caller alone, or NULL. */
struct clipper *clipper_pool_borrow(struct clipper_pool *pool, struct error *error);

/* Gives back what was borrowed, if anything, and lets go of the pool. Accepts NULL for both. */
void clipper_pool_release(struct clipper_pool *pool, struct clipper *borrowed);

#endif
