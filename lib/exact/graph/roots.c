#include "lib/exact/graph/roots.h"

#include <string.h>

#include "lib/exact/predicates/conic.h"
#include "lib/exact/predicates/sort.h"

static bool in_second_half_turn(struct site site)
{
    return site.y < 0 || (site.y == 0 && site.x < 0);
}

static bool on_same_bearing(struct site a, struct site b)
{
    return site_cross(a, b) == 0 && site_dot(a, b) > 0;
}

/* By bearing, then the nearer first. */
static inline bool precedes(const void *rules, struct site a, struct site b)
{
    if (in_second_half_turn(a) != in_second_half_turn(b))
        return in_second_half_turn(b);
    int64_t cross = site_cross(a, b);
    if (cross != 0)
        return cross > 0;
    if (!site_coincides(a, b))
        return site_dot(a, a) < site_dot(b, b);
    return rules_key_precedes(rules, a.key, b.key);
}

/* Whether the peers on either side leave `middle` no border, or only a point. */
static bool is_hidden(double lift, struct site before, struct site middle, struct site after)
{
    return site_cross(before, after) > 0 && !conic_contains(lift, before, after, middle);
}

static size_t keep_undominated(struct site *sites, size_t count)
{
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        if (kept > 0 && site_dominates(sites[kept - 1], sites[i]))
            continue;
        while (kept > 0 && site_dominates(sites[i], sites[kept - 1]))
            kept--;
        sites[kept++] = sites[i];
    }
    return kept;
}

/* Graham's scan, which never drops the first site or the last. */
static size_t keep_convex_chain(double lift, struct site *sites, size_t count)
{
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        if (kept > 0 && on_same_bearing(sites[kept - 1], sites[i]))
            continue;
        while (kept > 1 && is_hidden(lift, sites[kept - 2], sites[kept - 1], sites[i]))
            kept--;
        sites[kept++] = sites[i];
    }
    return kept;
}

static size_t keep_hull(double lift, struct site *sites, size_t count)
{
    size_t first = 0, end = keep_convex_chain(lift, sites, count);
    while (end - first > 2) {
        if (is_hidden(lift, sites[end - 2], sites[end - 1], sites[first]))
            end--;
        else if (is_hidden(lift, sites[end - 1], sites[first], sites[first + 1]))
            first++;
        else
            break;
    }
    if (first > 0)
        memmove(sites, sites + first, (end - first) * sizeof *sites);
    return end - first;
}

static size_t keep_roots(double lift, struct site *sites, size_t count)
{
    return lift == 0 ? keep_undominated(sites, count) : keep_hull(lift, sites, count);
}

size_t roots_select(const struct rules *rules, struct site *sites, size_t count)
{
    sort_sites(sites, count, (struct ordering){precedes, rules});
    return keep_roots(rules->lift, sites, count);
}

static size_t count_preceding(const struct rules *rules, const struct site *roots, size_t count,
                              struct site peer)
{
    size_t low = 0, high = count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (precedes(rules, roots[middle], peer))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

bool roots_admit(const struct rules *rules, const struct site *roots, size_t count,
                 struct site peer, size_t *index)
{
    size_t at = *index = count_preceding(rules, roots, count, peer);
    if (count == 0)
        return true;
    struct site before = roots[at > 0 ? at - 1 : count - 1], after = roots[at < count ? at : 0];
    if (at > 0 && on_same_bearing(before, peer))
        return false;
    if (at < count && on_same_bearing(after, peer))
        return after.key != peer.key;
    if (rules->lift == 0)
        return !site_dominates(before, peer) && !site_dominates(after, peer);
    return !is_hidden(rules->lift, before, peer, after);
}

size_t roots_insert(const struct rules *rules, struct site *roots, size_t count, struct site peer,
                    size_t index)
{
    memmove(roots + index + 1, roots + index, (count - index) * sizeof *roots);
    roots[index] = peer;
    return keep_roots(rules->lift, roots, count + 1);
}

size_t roots_keep_neighbours(double lift, struct site *roots, size_t count)
{
    return lift == 0 ? keep_convex_chain(lift, roots, count) : count;
}
