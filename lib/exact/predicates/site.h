/* A site is a vehicle in the flow's frame: whole millimetres, x downstream and y to the left. */
#ifndef EVORON_LIB_EXACT_PREDICATES_SITE_H
#define EVORON_LIB_EXACT_PREDICATES_SITE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct site {
    int32_t x, y;
    uint32_t key;
};

/* A point or a direction in the same frame and units, but not rounded. */
struct vector {
    double x, y;
};

/* The site as seen from `origin`. The tests below take sites as seen from the own vehicle. */
static inline struct site site_from(struct site origin, struct site site)
{
    return (struct site){site.x - origin.x, site.y - origin.y, site.key};
}

static inline bool site_coincides(struct site a, struct site b)
{
    return a.x == b.x && a.y == b.y;
}

/* Positive if b lies counter-clockwise of a, by less than half a turn. */
static inline int64_t site_cross(struct site a, struct site b)
{
    return (int64_t)a.x * b.y - (int64_t)a.y * b.x;
}

static inline int64_t site_dot(struct site a, struct site b)
{
    return (int64_t)a.x * b.x + (int64_t)a.y * b.y;
}

/* The paper's Scenarios A to D. */
static inline bool site_dominates(struct site peer, struct site other)
{
    if (peer.y > 0)
        return other.y >= peer.y && site_cross(peer, other) <= 0;
    if (peer.y < 0)
        return other.y <= peer.y && site_cross(peer, other) >= 0;
    if (peer.x < 0)
        return other.y != 0 || other.x < 0;
    return other.y == 0 && other.x >= peer.x;
}

#endif
