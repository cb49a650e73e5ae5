#include "proto/gossip/detection/dependants.h"

#include "proto/gossip/values/times.h"
#include "proto/gossip/wire/hash.h"

/* Dependants get about half of a budget that is in full use. */
enum { LAPS_IN_PERIOD = 2 };

void dependants_replace(struct dependants *dependants, const struct membership *membership,
                        const char *const *ids, size_t count)
{
    struct dependants old = *dependants;
    dependants->count = 0;
    for (size_t i = 0; i < count && dependants->count < GOSSIP_MAX_DEPENDANTS; i++) {
        uint64_t handle = hash_text(ids[i]);
        if (!member_table_find(&membership->table, handle))
            continue;
        size_t was = 0;
        while (was < old.count && old.handles[was] != handle)
            was++;
        if (was == old.count)
            dependants->gained_in = membership->self.edition;
        dependants->handles[dependants->count] = handle;
        dependants->told_at[dependants->count++] = was < old.count ? old.told_at[was] : LONG_AGO;
    }
}

bool dependants_include(const struct dependants *dependants, uint64_t handle)
{
    for (size_t i = 0; i < dependants->count; i++) {
        if (dependants->handles[i] == handle)
            return true;
    }
    return false;
}

int64_t dependants_lap(const struct dependants *dependants, const struct gossip_settings *settings)
{
    return (int64_t)dependants->count * gossip_plain_cost(settings) * ONE_SECOND /
           settings->bandwidth;
}

int64_t dependants_period(const struct dependants *dependants,
                          const struct gossip_settings *settings)
{
    return greatest(settings->interval, LAPS_IN_PERIOD * dependants_lap(dependants, settings));
}
