/*
 * Making a water ready takes as long as reading its area again, and a snapshot answers only one
 * query. So a view and its snapshots share a store, where each leaves its water for the next.
 */
#ifndef EVORON_DAEMON_SWARM_AREA_CLIPPER_POOL_H
#define EVORON_DAEMON_SWARM_AREA_CLIPPER_POOL_H

#include "daemon/swarm/area/clipper.h"

/* Counted, and safe on any thread. */
struct water_store;

/* Takes the arguments of water_create(), and retains the area. NULL when out of memory. */
struct water_store *water_store_create(struct area *area, double toward);
struct water_store *water_store_retain(struct water_store *store);

/* A water for the caller alone, or NULL. */
struct water *water_store_borrow(struct water_store *store, struct error *error);

/* Gives back what was borrowed, if anything, and lets go of the store. Accepts NULL for both. */
void water_store_release(struct water_store *store, struct water *borrowed);

#endif
