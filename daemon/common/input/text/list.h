/* A growing array. Zero it to start, always pass the same item size, and free `items`. */
#ifndef EVORON_DAEMON_COMMON_INPUT_TEXT_LIST_H
#define EVORON_DAEMON_COMMON_INPUT_TEXT_LIST_H

#include <stdbool.h>
#include <stddef.h>

#include "lib/base/error.h"

struct list {
    void *items;
    size_t count, capacity;
};

/* Makes room for `extra` items after the last. The items may move. */
bool list_reserve(struct list *list, size_t extra, size_t item_size, struct error *error);

bool list_append(struct list *list, const void *items, size_t count, size_t item_size,
                 struct error *error);

#endif
