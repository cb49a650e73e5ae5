/* Arrays that grow at their end: any struct with `items`, `count` and `capacity`. */
#ifndef EVORON_LIB_MARCHING_TOOLS_PILE_H
#define EVORON_LIB_MARCHING_TOOLS_PILE_H

#include <stdbool.h>
#include <stddef.h>

/* Returns the array, moved or not. It has grown only if `*capacity` has. */
void *pile_grow(void *items, size_t *capacity, size_t needed, size_t size);

/* Makes room for `more` items. False when out of memory. */
#define PILE_RESERVE(pile, more)                                                          \
    ((pile)->count + (more) <= (pile)->capacity ||                                        \
     ((pile)->items = pile_grow((pile)->items, &(pile)->capacity, (pile)->count + (more), \
                                sizeof *(pile)->items),                                   \
      (pile)->count + (more) <= (pile)->capacity))

#define PILE_PUSH(pile, ...) \
    (PILE_RESERVE(pile, 1) && ((pile)->items[(pile)->count++] = (__VA_ARGS__), true))

#endif
