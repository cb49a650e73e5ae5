/*
 * The queue of a march, after Dial: labels wait in buckets of a fixed range of cost, and leave each
 * bucket in the order in which they came. Those beyond the last bucket wait apart, until all
 * buckets are empty and start afresh from the cheapest of them.
 */
#ifndef EVORON_LIB_MARCHING_FRONT_BUCKETS_H
#define EVORON_LIB_MARCHING_FRONT_BUCKETS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { BUCKET_COUNT = 1024, TICKETS_FETCHED_AHEAD = 16 };

struct ticket {
    uint32_t node, key;
    float cost;
};

struct bucket {
    struct ticket *items;
    size_t count, capacity;
};

/* Starts as {.per_cost = ...}. A failed allocation sticks. */
struct buckets {
    float base, per_cost; /* a cost's bucket is (cost - base) * per_cost */
    unsigned current;
    struct bucket buckets[BUCKET_COUNT + 1]; /* the last is for those beyond */
    struct bucket spares[BUCKET_COUNT];      /* emptied lately, so their memory is in the cache */
    size_t spare_count;
    bool failed;
};

void buckets_free(struct buckets *buckets);
bool buckets_widen(struct buckets *buckets, struct bucket *bucket);

/* Empties the current bucket, and moves on to the next that has a ticket. False if none has. */
bool buckets_advance(struct buckets *buckets);

static inline struct bucket *buckets_for(struct buckets *buckets, float cost)
{
    float index = (cost - buckets->base) * buckets->per_cost, current = (float)buckets->current;
    index = index > current ? index : current;
    return &buckets->buckets[(int)(index < BUCKET_COUNT ? index : BUCKET_COUNT)];
}

static inline void buckets_push(struct buckets *buckets, struct ticket ticket)
{
    struct bucket *bucket = buckets_for(buckets, ticket.cost);
    if (bucket->count == bucket->capacity && !buckets_widen(buckets, bucket))
        return;
    bucket->items[bucket->count++] = ticket;
    /* The buckets of a large fleet outgrow the cache, and too many fill at once to be foreseen. */
    __builtin_prefetch(bucket->items + bucket->count + TICKETS_FETCHED_AHEAD, 1);
}

/* No ticket in a later bucket than the current one costs less. */
static inline float buckets_floor(const struct buckets *buckets)
{
    return buckets->base + (float)buckets->current / buckets->per_cost;
}

#endif
