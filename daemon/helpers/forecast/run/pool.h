/*
 * The memory of one run. The helper has one job, and nothing to save if memory runs out, so it then
 * reports that and exits. Nothing here returns NULL.
 */
#ifndef EVORON_DAEMON_HELPERS_FORECAST_RUN_POOL_H
#define EVORON_DAEMON_HELPERS_FORECAST_RUN_POOL_H

#include <stddef.h>

/* Zeroed. */
void *pool_take(size_t count, size_t size);

/* Makes room for one more item after `count`. `items` starts as NULL, and *capacity as 0. */
void *pool_grow(void *items, size_t count, size_t *capacity, size_t size);

/* For large arrays that are done with early. Accepts NULL. */
void pool_give_back(void *items);

void pool_empty(void);

#endif
