#ifndef EVORON_LIB_ARRAY_H
#define EVORON_LIB_ARRAY_H

#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

/* realloc() for `count` elements, which may be none. NULL always means a failure. */
static inline void *array_resize(void *array, size_t count, size_t size)
{
    if (count > SIZE_MAX / size)
        return NULL;
    return realloc(array, count > 0 ? count * size : size);
}

#endif
