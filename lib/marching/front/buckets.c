#include "lib/marching/front/buckets.h"

#include <assert.h>
#include <stdlib.h>

#include "lib/base/array.h"

void buckets_free(struct buckets *buckets)
{
    for (size_t i = 0; i <= BUCKET_COUNT; i++)
        free(buckets->buckets[i].items);
    for (size_t i = 0; i < buckets->spare_count; i++)
        free(buckets->spares[i].items);
}

bool buckets_widen(struct buckets *buckets, struct bucket *bucket)
{
    if (bucket->capacity == 0 && buckets->spare_count > 0)
        *bucket = buckets->spares[--buckets->spare_count];
    if (!ARRAY_RESERVE(bucket, 1))
        buckets->failed = true;
    return bucket->count < bucket->capacity;
}

static void retire(struct buckets *buckets, struct bucket *bucket)
{
    if (bucket->capacity > 0 && buckets->spare_count < BUCKET_COUNT)
        buckets->spares[buckets->spare_count++] =
            (struct bucket){bucket->items, 0, bucket->capacity};
    else
        free(bucket->items);
    *bucket = (struct bucket){0};
}

static bool start_afresh(struct buckets *buckets)
{
    struct bucket beyond = buckets->buckets[BUCKET_COUNT];
    buckets->current = 0;
    if (beyond.count == 0)
        return false;
    buckets->buckets[BUCKET_COUNT] = (struct bucket){0};
    buckets->base = beyond.items[0].cost;
    for (size_t i = 1; i < beyond.count; i++)
        if (beyond.items[i].cost < buckets->base)
            buckets->base = beyond.items[i].cost;
    for (size_t i = 0; i < beyond.count; i++)
        buckets_push(buckets, beyond.items[i]);
    retire(buckets, &beyond);
    assert(buckets->buckets[0].count > 0 || buckets->failed);
    return true;
}

bool buckets_advance(struct buckets *buckets)
{
    retire(buckets, &buckets->buckets[buckets->current]);
    while (++buckets->current < BUCKET_COUNT)
        if (buckets->buckets[buckets->current].count > 0)
            return true;
    return start_afresh(buckets);
}
