#ifndef EVORON_LIB_MARCHING_TOOLS_PAGES_H
#define EVORON_LIB_MARCHING_TOOLS_PAGES_H

#include <stddef.h>

/*
 * Tells the system that a large array from calloc() will be written all over, and in no order. It
 * may then use huge pages, which spares most page faults and misses of the address cache.
 */
void pages_expect_full_use(void *array, size_t size);

#endif
