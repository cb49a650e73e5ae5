#include "proto/gossip/wire/settings_hashes.h"

#include <assert.h>

#include "proto/gossip/wire/hash.h"

enum {
    BRIEF_COUNT = GOSSIP_SETTING_ORIGIN + 1,
    USUAL_COUNT = GOSSIP_SETTING_HOLD + 1,
    METRIC_PLACE = GOSSIP_SETTING_RESOLUTION + 1,
    LONG_COUNT = METRIC_PLACE + 1,
    LONGEST_COUNT = GOSSIP_SETTING_COUNT + 1,
};

uint32_t settings_hash_of_described(void)
{
    return (uint32_t)hash_text("described") & SETTINGS_HASH_MASK;
}

bool settings_hashes_are_longest(const struct settings_hashes *hashes)
{
    return hashes->of[GOSSIP_SETTING_CLEARANCE] || hashes->of[GOSSIP_SETTING_JOBS_GOAL];
}

/* Folding it once more gives the area back. */
static uint32_t folded_area(const struct settings_hashes *hashes)
{
    return hashes->of[GOSSIP_SETTING_AREA] ^ hashes->of[GOSSIP_SETTING_CLEARANCE];
}

static size_t place_of(size_t setting)
{
    return setting < METRIC_PLACE ? setting : setting + 1;
}

static bool is_folded(const struct settings_hashes *hashes)
{
    const uint32_t *of = hashes->of;
    return of[GOSSIP_SETTING_CURRENTS] || of[GOSSIP_SETTING_ROUTES] ||
           of[GOSSIP_SETTING_RESOLUTION];
}

static uint32_t folded_metric(const struct settings_hashes *hashes)
{
    uint64_t hash = hashes->of[GOSSIP_SETTING_METRIC];
    for (size_t i = USUAL_COUNT; i < METRIC_PLACE && is_folded(hashes); i++)
        hash = hash_mix(hash_mix(hash) + hashes->of[i]);
    return (uint32_t)hash & SETTINGS_HASH_MASK;
}

static void put_hash(uint8_t *bytes, size_t place, uint32_t hash)
{
    for (size_t i = SETTINGS_HASH_SIZE; i-- > 0; hash >>= 8)
        bytes[place * SETTINGS_HASH_SIZE + i] = (uint8_t)hash;
}

static uint32_t get_hash(const uint8_t *bytes, size_t place)
{
    uint32_t hash = 0;
    for (size_t i = 0; i < SETTINGS_HASH_SIZE; i++)
        hash = hash << 8 | bytes[place * SETTINGS_HASH_SIZE + i];
    return hash;
}

size_t settings_hashes_write(const struct settings_hashes *hashes, bool is_brief,
                             uint8_t bytes[SETTINGS_HASHES_MAX_SIZE])
{
    for (size_t i = 0; i < GOSSIP_SETTING_COUNT; i++)
        put_hash(bytes, place_of(i), hashes->of[i]);
    put_hash(bytes, GOSSIP_SETTING_METRIC, folded_metric(hashes));
    put_hash(bytes, GOSSIP_SETTING_AREA, folded_area(hashes));
    put_hash(bytes, METRIC_PLACE, hashes->of[GOSSIP_SETTING_METRIC]);
    size_t count = is_folded(hashes) ? LONG_COUNT : USUAL_COUNT;
    if (settings_hashes_are_longest(hashes))
        count = LONGEST_COUNT;
    size_t size = (is_brief || !hashes->is_full ? BRIEF_COUNT : count) * SETTINGS_HASH_SIZE;
    if (hashes->has_abilities && !is_brief)
        bytes[size++] = 1;
    return size;
}

bool settings_hashes_read(const uint8_t *bytes, size_t size, struct settings_hashes *hashes)
{
    size_t count = size / SETTINGS_HASH_SIZE;
    *hashes = (struct settings_hashes){.is_full = count >= USUAL_COUNT,
                                       .has_abilities =
                                           size % SETTINGS_HASH_SIZE == 1 && bytes[size - 1] == 1};
    for (size_t i = 0; i < count && i < GOSSIP_SETTING_COUNT; i++) {
        if (i < USUAL_COUNT || count >= (i < METRIC_PLACE ? LONG_COUNT : LONGEST_COUNT))
            hashes->of[i] = get_hash(bytes, place_of(i));
    }
    hashes->of[GOSSIP_SETTING_AREA] = folded_area(hashes);
    if (count >= LONG_COUNT)
        hashes->of[GOSSIP_SETTING_METRIC] = get_hash(bytes, METRIC_PLACE);
    return count >= BRIEF_COUNT;
}

unsigned settings_hashes_compare(const struct settings_hashes *own,
                                 const struct settings_hashes *other)
{
    assert(own->is_full);
    unsigned differing = 0;
    for (unsigned i = 0; i < GOSSIP_SETTING_COUNT; i++)
        differing |= (unsigned)(own->of[i] != other->of[i]) << i;
    /* A relay may have left the clearance only as it is folded into the area. */
    if (folded_area(own) == folded_area(other))
        differing &= ~(1U << GOSSIP_SETTING_AREA | 1U << GOSSIP_SETTING_CLEARANCE);
    if (other->is_full)
        return differing;
    /* A brief profile says nothing of hold or goal, and of the three only through the metric. */
    differing &= ~(1U << GOSSIP_SETTING_HOLD | 1U << GOSSIP_SETTING_JOBS_GOAL);
    if (folded_metric(own) == other->of[GOSSIP_SETTING_METRIC])
        differing &= ~(1U << GOSSIP_SETTING_METRIC | 1U << GOSSIP_SETTING_CURRENTS |
                       1U << GOSSIP_SETTING_ROUTES | 1U << GOSSIP_SETTING_RESOLUTION);
    return differing;
}
