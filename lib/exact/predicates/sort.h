/*
 * Sorts sites in place, in O(n log n) at worst. Unlike qsort() it passes a context and never
 * allocates, and being inline it lets the compiler see the comparison.
 */
#ifndef EVORON_LIB_EXACT_PREDICATES_SORT_H
#define EVORON_LIB_EXACT_PREDICATES_SORT_H

#include <stdbool.h>
#include <stddef.h>

#include "lib/exact/predicates/site.h"

enum { SORT_BY_INSERTION_MAX = 24 };

struct ordering {
    bool (*precedes)(const void *context, struct site a, struct site b);
    const void *context;
};

static inline void sort_by_insertion(struct site *sites, size_t count, struct ordering ordering)
{
    for (size_t i = 1; i < count; i++) {
        struct site site = sites[i];
        size_t hole = i;
        for (; hole > 0 && ordering.precedes(ordering.context, site, sites[hole - 1]); hole--)
            sites[hole] = sites[hole - 1];
        sites[hole] = site;
    }
}

static inline void sort_sift_down(struct site *heap, size_t count, size_t hole, struct site site,
                                  struct ordering ordering)
{
    for (size_t child; (child = 2 * hole + 1) < count; hole = child) {
        if (child + 1 < count)
            child += ordering.precedes(ordering.context, heap[child], heap[child + 1]);
        if (!ordering.precedes(ordering.context, site, heap[child]))
            break;
        heap[hole] = heap[child];
    }
    heap[hole] = site;
}

static inline bool sort_is_done(const struct site *sites, size_t count, struct ordering ordering)
{
    for (size_t i = 1; i < count; i++)
        if (ordering.precedes(ordering.context, sites[i], sites[i - 1]))
            return false;
    return true;
}

static inline void sort_sites(struct site *sites, size_t count, struct ordering ordering)
{
    if (count <= SORT_BY_INSERTION_MAX) {
        sort_by_insertion(sites, count, ordering);
        return;
    }
    if (sort_is_done(sites, count, ordering))
        return;
    for (size_t i = count / 2; i-- > 0;)
        sort_sift_down(sites, count, i, sites[i], ordering);
    while (--count > 0) {
        struct site last = sites[count];
        sites[count] = sites[0];
        sort_sift_down(sites, count, 0, last, ordering);
    }
}

#endif
