#include "daemon/common/input/text/list.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

bool list_reserve(struct list *list, size_t extra, size_t item_size, struct error *error)
{
    if (list->items && extra <= list->capacity - list->count)
        return true;
    if (extra > SIZE_MAX / 2 / item_size || list->count > SIZE_MAX / 2 / item_size - extra)
        return error_no_memory(error);
    size_t needed = list->count + extra;
    size_t capacity = needed + needed / 2 + 1;
    void *items = realloc(list->items, capacity * item_size);
    if (!items)
        return error_no_memory(error);
    list->items = items;
    list->capacity = capacity;
    return true;
}

bool list_append(struct list *list, const void *items, size_t count, size_t item_size,
                 struct error *error)
{
    if (!list_reserve(list, count, item_size, error))
        return false;
    memcpy((char *)list->items + list->count * item_size, items, count * item_size);
    list->count += count;
    return true;
}
