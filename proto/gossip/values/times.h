/* Arithmetic on times, which are milliseconds throughout. */
#ifndef EVORON_PROTO_GOSSIP_VALUES_TIMES_H
#define EVORON_PROTO_GOSSIP_VALUES_TIMES_H

#include <stdint.h>

/* A time before any other, from which it is still safe to subtract. */
#define LONG_AGO (INT64_MIN / 4)
#define NEVER INT64_MAX

enum { ONE_SECOND = 1000 };

static inline int64_t least(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static inline int64_t greatest(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

/* As it travels: never negative, and at most 49 days. */
static inline uint32_t age_since(int64_t then, int64_t now)
{
    return (uint32_t)least(greatest(now - then, 0), UINT32_MAX);
}

#endif
