#include "lib/exact/graph/sieve.h"

#include <math.h>
#include <string.h>

#include "lib/exact/predicates/conic.h"

/* Well above the few roundings to single precision, of 2^-24 each, that a test makes. */
#define MARGIN 0x1p-20

/* Beyond the height of any peer, yet within single precision. */
#define REACH_MAX 0x1p70

static struct sieve_anchor anchor_at(struct site root)
{
    double slope = (double)root.x / root.y;
    return (struct sieve_anchor){(float)root.y, (float)(slope + copysign(slope * MARGIN, root.y))};
}

static struct sieve by_dominance(const struct site *roots, size_t count)
{
    struct sieve sieve = {.by_dominance = true, .left.y = INFINITY, .right.y = -INFINITY};
    size_t on_left = 0;
    while (on_left < count && roots[on_left].y > 0)
        on_left++;
    if (on_left > 0)
        sieve.left = anchor_at(roots[on_left - 1]);
    if (on_left < count)
        sieve.right = anchor_at(roots[on_left]);
    return sieve;
}

/* A conic through the own vehicle reaches no further than its diameter. */
static double reach_of(double lift, const struct site *roots, size_t count)
{
    double reach = count > 0 ? 0 : REACH_MAX;
    for (size_t i = 0; i < count; i++) {
        struct site next = roots[i + 1 < count ? i + 1 : 0];
        if (site_cross(roots[i], next) <= 0)
            return REACH_MAX;
        struct vector centre = conic_centre(lift, roots[i], next);
        reach = fmax(reach, 4 * (centre.x * centre.x / lift + centre.y * centre.y));
    }
    return fmin(reach * (1 + MARGIN), REACH_MAX);
}

/* A lift too small for single precision counts as 0, which lets more peers through. */
static struct sieve by_reach(double lift, double reach)
{
    return (struct sieve){.lift = lift < MARGIN ? 0 : (float)lift, .reach = (float)reach};
}

struct sieve sieve_behind_roots(double lift, const struct site *roots, size_t count)
{
    return lift == 0 ? by_dominance(roots, count) : by_reach(lift, reach_of(lift, roots, count));
}

struct sieve sieve_for_queue(double lift)
{
    return by_reach(lift, 0);
}

struct sieve sieve_by_bearing(void)
{
    return (struct sieve){.by_dominance = true, .left.slope = INFINITY, .right.slope = -INFINITY};
}

void sieve_set_bearing(struct sieve *sieve, struct site peer)
{
    (peer.y > 0 ? &sieve->left : &sieve->right)->slope = (float)peer.x / (float)peer.y;
}

static size_t find_one_by_one(const struct sieve *sieve, struct site own, const int32_t *xs,
                              const int32_t *ys, size_t from, size_t end)
{
    while (from < end && sieve_stops(sieve, site_from(own, (struct site){xs[from], ys[from], 0})))
        from++;
    return from;
}

#if (defined(__SSE2__) || defined(__aarch64__)) && defined(__GNUC__) && !defined(EVORON_PORTABLE)

#define LANES(type) type __attribute__((vector_size(16)))

static inline LANES(float) load_from(int32_t origin, const int32_t *coordinates)
{
    LANES(int32_t) lanes;
    memcpy(&lanes, coordinates, sizeof lanes);
    return __builtin_convertvector(lanes - origin, LANES(float));
}

/* sieve_stops() for four peers: all ones in the lane of each that is stopped. */
static inline LANES(int32_t)
    stops_four(const struct sieve *sieve, struct site own, const int32_t *xs, const int32_t *ys)
{
    LANES(float) x = load_from(own.x, xs), y = load_from(own.y, ys);
    if (!sieve->by_dominance)
        return sieve->lift * x * x + y * y > sieve->reach;
    LANES(int32_t) left = (y > sieve->left.y) & (x > y * sieve->left.slope);
    LANES(int32_t) right = (y < sieve->right.y) & (x > y * sieve->right.slope);
    return left | right;
}

size_t sieve_find(const struct sieve *sieve, struct site own, const int32_t *xs, const int32_t *ys,
                  size_t from, size_t end)
{
    const LANES(int32_t) bits = {1, 2, 4, 8};
    for (; from + 8 <= end; from += 8) {
        LANES(int32_t) first = stops_four(sieve, own, xs + from, ys + from);
        LANES(int32_t) second = stops_four(sieve, own, xs + from + 4, ys + from + 4);
        LANES(int64_t) halves = (LANES(int64_t))(first & second);
        if ((halves[0] & halves[1]) != -1) {
            LANES(int32_t) passing = (~first & bits) | (~second & bits << 4);
            int mask = passing[0] | passing[1] | passing[2] | passing[3];
            return from + (size_t)__builtin_ctz((unsigned)mask);
        }
    }
    return find_one_by_one(sieve, own, xs, ys, from, end);
}

#else

size_t sieve_find(const struct sieve *sieve, struct site own, const int32_t *xs, const int32_t *ys,
                  size_t from, size_t end)
{
    return find_one_by_one(sieve, own, xs, ys, from, end);
}

#endif
