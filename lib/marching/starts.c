#include "lib/marching/starts.h"

#include <stdlib.h>

#include <evoron/cell.h>

#include "lib/base/array.h"

struct keyed_position {
    struct evoron_position position;
    uint32_t key;
};

static int by_spot_then_key(const void *first, const void *second)
{
    const struct keyed_position *a = first, *b = second;
    if (a->position.north != b->position.north)
        return a->position.north < b->position.north ? -1 : 1;
    if (a->position.east != b->position.east)
        return a->position.east < b->position.east ? -1 : 1;
    return (a->key > b->key) - (a->key < b->key);
}

struct vehicle_start *starts_create(const struct evoron_grid *grid,
                                    const struct evoron_position *positions, size_t count)
{
    struct keyed_position *sorted = array_resize(NULL, count, sizeof *sorted);
    struct vehicle_start *starts = sorted ? array_resize(NULL, count, sizeof *starts) : NULL;
    if (!starts) {
        free(sorted);
        return NULL;
    }
    for (uint32_t key = 0; key < count; key++)
        sorted[key] = (struct keyed_position){positions[key], key};
    qsort(sorted, count, sizeof *sorted, by_spot_then_key);
    for (const struct keyed_position *at = sorted; at < sorted + count; at++) {
        struct vehicle_start *start = &starts[at->key];
        const struct keyed_position *next = at + 1 < sorted + count ? at + 1 : sorted;
        *start = (struct vehicle_start){at->position,  access_at(grid, at->position),
                                        at->key,       EVORON_NO_KEY,
                                        EVORON_NO_KEY, next->key};
        if (at > sorted && at[-1].position.east == at->position.east &&
            at[-1].position.north == at->position.north) {
            start->ahead = at[-1].key;
            start->head = starts[start->ahead].head;
            starts[start->ahead].behind = at->key;
        }
    }
    free(sorted);
    return starts;
}
