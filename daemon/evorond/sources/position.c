#include "daemon/evorond/sources/position.h"

#include <assert.h>

#include "daemon/evorond/service/clock.h"

enum {
    RANK_SET,
    RANK_FIRST_DRIVER,
    RANK_CONFIG = POSITION_RANKS - 1,
};

static struct position_fix make(const char *source, unsigned rank, struct evoron_position position,
                                int64_t taken_at, double lifetime)
{
    return (struct position_fix){
        .source = source,
        .rank = rank,
        .position = position,
        .taken_at = taken_at,
        .expires_at = lifetime > 0 ? taken_at + clock_milliseconds(lifetime) : INT64_MAX,
    };
}

struct position_fix position_from_config(struct evoron_position position, int64_t now)
{
    return make("config", RANK_CONFIG, position, now, 0);
}

struct position_fix position_from_client(struct evoron_position position, int64_t now,
                                         double lifetime)
{
    return make("set", RANK_SET, position, now, lifetime);
}

struct position_fix position_from_driver(const char *name, unsigned index,
                                         struct evoron_position position, int64_t taken_at,
                                         double lifetime)
{
    assert(index < POSITION_MAX_DRIVERS);
    return make(name, RANK_FIRST_DRIVER + index, position, taken_at, lifetime);
}

bool position_fix_equal(const struct position_fix *a, const struct position_fix *b)
{
    return a->rank == b->rank && a->taken_at == b->taken_at && a->expires_at == b->expires_at &&
           a->position.east == b->position.east && a->position.north == b->position.north;
}

void position_offer(struct position_fixes *fixes, struct position_fix fix)
{
    fixes->by_rank[RANK_CONFIG] = (struct position_fix){0};
    fixes->by_rank[fix.rank] = fix;
}

void position_clear(struct position_fixes *fixes)
{
    fixes->by_rank[RANK_CONFIG] = fixes->by_rank[RANK_SET] = (struct position_fix){0};
}

const struct position_fix *position_current(const struct position_fixes *fixes, int64_t now)
{
    for (size_t rank = 0; rank < POSITION_RANKS; rank++)
        if (now < fixes->by_rank[rank].expires_at)
            return &fixes->by_rank[rank];
    return NULL;
}
