/*
 * The memory of one run. The helper reads one file, and has nothing to save if memory runs out, so
 * it then reports that and exits. Nothing here returns NULL.
 */
#ifndef EVORON_DAEMON_HELPERS_FORECAST_RUN_POOL_H
#define EVORON_DAEMON_HELPERS_FORECAST_RUN_POOL_H

#include <stddef.h>

/* Zeroed. */
void *pool_take(size_t count, size_t size);

/* Moves an array from malloc() into the pool. */
void *pool_adopt(void *items, size_t count, size_t size);

/* As sprintf() would. */
char *pool_print(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Has a function called on what was taken, before it goes. The latest taken go first. */
void pool_close_with(void *items, void (*close)(void *items));

/* For when memory from elsewhere runs out. */
_Noreturn void pool_give_up(void);

/* For large arrays that are done with early. Accepts NULL. */
void pool_give_back(void *items);

void pool_empty(void);

#endif
