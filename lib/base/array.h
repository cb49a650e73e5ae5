/* Arrays on the heap. All is inline, since libevoron links nothing from this folder. */
#ifndef EVORON_LIB_BASE_ARRAY_H
#define EVORON_LIB_BASE_ARRAY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* realloc() for `count` elements, which may be none. NULL always means a failure. */
static inline void *array_resize(void *array, size_t count, size_t size)
{
    if (count > SIZE_MAX / size)
        return NULL;
    return realloc(array, count > 0 ? count * size : size);
}

/* An array that grows at its end. Zero it to start, and free `items`. Growing may move them. */
#define ARRAY(type)             \
    struct {                    \
        type *items;            \
        size_t count, capacity; \
    }

/* Returns the items, moved or not. There is room for `more` only if `*capacity` says so. */
static inline void *array_grow(void *items, size_t count, size_t *capacity, size_t more,
                               size_t size)
{
    if (more > SIZE_MAX / 2 || count > SIZE_MAX / 2)
        return items;
    size_t wanted = count + (more > count ? more : count);
    void *grown = array_resize(items, wanted, size);
    if (!grown)
        return items;
    *capacity = wanted;
    return grown;
}

/*
 * These take any struct with `items`, `count` and `capacity`, and are false when out of memory.
 * They evaluate their arguments more than once.
 */
#define ARRAY_RESERVE(array, more)                                                            \
    ((more) <= (array)->capacity - (array)->count ||                                          \
     ((array)->items = array_grow((array)->items, (array)->count, &(array)->capacity, (more), \
                                  sizeof *(array)->items),                                    \
      (more) <= (array)->capacity - (array)->count))

#define ARRAY_PUSH(array, ...) \
    (ARRAY_RESERVE(array, 1) && ((array)->items[(array)->count++] = (__VA_ARGS__), true))

#define ARRAY_APPEND(array, source, more)                                                  \
    ((more) == 0 ||                                                                        \
     (ARRAY_RESERVE(array, more) &&                                                        \
      (memcpy((array)->items + (array)->count, (source), (more) * sizeof *(array)->items), \
       (array)->count += (more), true)))

#endif
