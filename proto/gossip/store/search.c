#include "proto/gossip/store/search.h"

#include <assert.h>

#include "proto/gossip/wire/hash.h"

/* How many leading bits its authors share. */
static int depth_of(uint64_t range)
{
    return 63 - __builtin_clzll(range);
}

static uint64_t first_of(uint64_t range)
{
    return range << (63 - depth_of(range)) << 1;
}

bool store_range_has(uint64_t range, uint64_t author)
{
    return author - first_of(range) <= UINT64_MAX >> depth_of(range);
}

struct store_span store_span_of(const struct store *store, uint64_t range)
{
    size_t start = store_authors_below(store, first_of(range)), end = start;
    while (end < store->authors.count && store_range_has(range, store->authors.items[end].id))
        end++;
    return end > start ? (struct store_span){&store->authors.items[start], end - start}
                       : (struct store_span){0};
}

static uint8_t digest_of(const struct store *store, uint64_t range, uint16_t salt)
{
    struct store_span span = store_span_of(store, range);
    uint64_t sum = salt;
    for (size_t i = 0; i < span.count; i++)
        sum += store_share_of_digest(&span.authors[i]);
    return (uint8_t)hash_mix(sum);
}

struct store_digests store_digest_parts(const struct store *store, uint64_t range, size_t count,
                                        uint16_t salt, uint8_t *bytes)
{
    assert(store_range_can_split(range, count));
    for (size_t i = 0; i < count; i++)
        bytes[i] = digest_of(store, range * count + i, salt);
    return (struct store_digests){salt, range, count, bytes};
}

void store_search_begin(struct store_search *search, uint16_t hint)
{
    uint64_t hinted = UINT64_C(1) << (64 - STORE_HINT_SHIFT) | hint;
    *search = (struct store_search){{hinted, STORE_ALL_AUTHORS}, 2};
}

static void drop_range(struct store_search *search, uint64_t range)
{
    size_t kept = 0;
    for (size_t i = 0; i < search->count; i++) {
        if (search->ranges[i] != range)
            search->ranges[kept++] = search->ranges[i];
    }
    search->count = kept;
}

static void add_range(struct store_search *search, uint64_t range)
{
    drop_range(search, range);
    size_t index = search->count;
    for (; index > 0 && depth_of(search->ranges[index - 1]) <= depth_of(range); index--) {
        if (index < STORE_SEARCH_MAX_RANGES)
            search->ranges[index] = search->ranges[index - 1];
    }
    if (index < STORE_SEARCH_MAX_RANGES)
        search->ranges[index] = range;
    search->count += search->count < STORE_SEARCH_MAX_RANGES;
}

static bool has_doubted_age(const struct store *store, uint64_t range)
{
    struct store_span span = store_span_of(store, range);
    for (size_t i = 0; i < span.count; i++) {
        for (size_t k = 0; k < span.authors[i].entries.count; k++) {
            if (span.authors[i].entries.items[k].is_age_doubted)
                return true;
        }
    }
    return false;
}

/* The salt picks the order, so a difference that cannot be mended hides no other. */
bool store_search_narrow(struct store_search *search, const struct store *store,
                         const struct store_digests *theirs)
{
    bool differs = false;
    drop_range(search, theirs->range);
    for (size_t i = 0; i < theirs->count; i++) {
        size_t index = (size_t)((hash_mix(theirs->salt) + i) % theirs->count);
        uint64_t part = theirs->range * theirs->count + index;
        if (digest_of(store, part, theirs->salt) != theirs->bytes[index] ||
            (store->doubted > 0 && has_doubted_age(store, part))) {
            add_range(search, part);
            differs = true;
        }
    }
    return differs;
}

void store_search_advance(struct store_search *search, size_t count)
{
    assert(count <= search->count);
    search->count -= count;
    memmove(search->ranges, search->ranges + count, search->count * sizeof *search->ranges);
}
