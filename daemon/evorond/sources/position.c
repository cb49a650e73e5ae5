#include "daemon/evorond/sources/position.h"

#include "daemon/evorond/service/clock.h"

struct fix fix_make(enum view_source source, struct evoron_position position, int64_t now,
                    double lifetime)
{
    return (struct fix){
        .source = source,
        .position = position,
        .taken_at = now,
        .expires_at = lifetime > 0 ? now + clock_milliseconds(lifetime) : INT64_MAX,
    };
}

bool fix_equal(const struct fix *a, const struct fix *b)
{
    return a->source == b->source && a->taken_at == b->taken_at && a->expires_at == b->expires_at &&
           a->position.east == b->position.east && a->position.north == b->position.north;
}

static void forget_configured(struct position_sources *sources)
{
    if (sources->fallback.source == VIEW_SOURCE_CONFIG)
        sources->fallback = (struct fix){0};
}

void position_offer(struct position_sources *sources, struct fix fix)
{
    forget_configured(sources);
    if (fix.source == VIEW_SOURCE_SET)
        sources->set = fix;
    else
        sources->fallback = fix;
}

void position_clear(struct position_sources *sources)
{
    forget_configured(sources);
    sources->set = (struct fix){0};
}

const struct fix *position_current(const struct position_sources *sources, int64_t now)
{
    if (now < sources->set.expires_at)
        return &sources->set;
    return now < sources->fallback.expires_at ? &sources->fallback : NULL;
}
