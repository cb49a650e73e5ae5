#include "lib/marching/tools/pile.h"

#include "lib/array.h"

enum { FIRST_CAPACITY = 64 };

void *pile_grow(void *items, size_t *capacity, size_t needed, size_t size)
{
    size_t doubled = *capacity > 0 ? 2 * *capacity : FIRST_CAPACITY;
    size_t wanted = needed > doubled ? needed : doubled;
    void *grown = array_resize(items, wanted, size);
    if (!grown)
        return items;
    *capacity = wanted;
    return grown;
}
