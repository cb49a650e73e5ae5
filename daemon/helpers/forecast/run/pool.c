#include "daemon/helpers/forecast/run/pool.h"

#include <stdalign.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "daemon/helpers/forecast/run/caller.h"
#include "lib/base/error.h"

/* It stands before the items, in a ring of all that were taken. */
struct pool_entry {
    alignas(max_align_t) struct pool_entry *previous;
    struct pool_entry *next;
    void (*close)(void *items);
};

static struct pool_entry ring = {&ring, &ring, NULL};

_Noreturn void pool_give_up(void)
{
    struct error error = {0};
    error_format(&error, ERROR_NO_MEMORY,
                 "there is not enough memory to read it; cut it down, or set a smaller area");
    caller_send(FRAME_FAILURE, &error, sizeof error);
    _exit(EXIT_FAILURE);
}

void *pool_take(size_t count, size_t size)
{
    struct pool_entry *entry = NULL;
    if (count <= (SIZE_MAX - sizeof *entry) / size)
        entry = calloc(1, sizeof *entry + count * size);
    if (!entry)
        pool_give_up();
    *entry = (struct pool_entry){&ring, ring.next, NULL};
    ring.next = entry->next->previous = entry;
    return entry + 1;
}

void *pool_adopt(void *items, size_t count, size_t size)
{
    void *copy = pool_take(count, size);
    if (count > 0)
        memcpy(copy, items, count * size);
    free(items);
    return copy;
}

char *pool_print(const char *format, ...)
{
    char *text;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    if (length < 0)
        pool_give_up();
    return pool_adopt(text, (size_t)length + 1, 1);
}

void pool_close_with(void *items, void (*close)(void *items))
{
    ((struct pool_entry *)items - 1)->close = close;
}

void pool_give_back(void *items)
{
    if (!items)
        return;
    struct pool_entry *entry = (struct pool_entry *)items - 1;
    entry->previous->next = entry->next;
    entry->next->previous = entry->previous;
    if (entry->close)
        entry->close(items);
    free(entry);
}

void pool_empty(void)
{
    for (struct pool_entry *entry = ring.next, *next; entry != &ring; entry = next) {
        next = entry->next;
        pool_give_back(entry + 1);
    }
}
