#include "lib/marching/region/region.h"

#include <stdlib.h>
#include <string.h>

#include "lib/base/array.h"
#include "lib/base/ring.h"

struct evoron_region *evoron_region_create(void)
{
    struct evoron_region *region = calloc(1, sizeof *region);
    if (region)
        region_clear(region);
    return region;
}

void evoron_region_destroy(struct evoron_region *region)
{
    if (!region)
        return;
    free(region->rings.items);
    free(region->borders.items);
    free(region->points.items);
    free(region->contours.items);
    free(region->marks.items);
    free(region->passed.items);
    free(region);
}

const struct evoron_ring *evoron_region_rings(const struct evoron_region *region, size_t *count)
{
    *count = region->rings.count;
    return region->rings.items;
}

const struct evoron_frontier *evoron_region_borders(const struct evoron_region *region,
                                                    size_t *count)
{
    *count = region->borders.count;
    return region->borders.items;
}

uint32_t evoron_region_shadowed_by(const struct evoron_region *region)
{
    return region->shadowed_by;
}

void region_clear(struct evoron_region *region)
{
    region->rings.count = region->borders.count = 0;
    region->points.count = region->contours.count = 0;
    region->shadowed_by = EVORON_NO_KEY;
}

bool region_add_border(struct evoron_region *region, uint32_t neighbour, double length)
{
    size_t at = 0;
    while (at < region->borders.count && region->borders.items[at].neighbour < neighbour)
        at++;
    if (at == region->borders.count || region->borders.items[at].neighbour != neighbour) {
        if (!ARRAY_RESERVE(&region->borders, 1))
            return false;
        struct evoron_frontier *border = &region->borders.items[at];
        memmove(border + 1, border, (region->borders.count++ - at) * sizeof *border);
        *border = (struct evoron_frontier){neighbour, 0};
    }
    region->borders.items[at].length += length;
    return true;
}

static bool encloses(const struct evoron_region *region, const struct contour *contour,
                     struct evoron_point point)
{
    return ring_contains(region->points.items + contour->first, contour->count, point);
}

/* Contours are traced from the south, so the innermost one round a hole is the last before it. */
static size_t outer_of(const struct evoron_region *region, size_t hole)
{
    const struct contour *contours = region->contours.items;
    size_t outer = hole - 1;
    while (outer > 0 &&
           (contours[outer].area < -contours[hole].area ||
            !encloses(region, &contours[outer], region->points.items[contours[hole].first])))
        outer--;
    return outer;
}

static int by_polygon(const void *first, const void *second)
{
    const struct contour *a = first, *b = second;
    if (a->outer != b->outer)
        return a->outer < b->outer ? -1 : 1;
    return (a->first > b->first) - (a->first < b->first);
}

bool region_nest(struct evoron_region *region)
{
    struct contour *contours = region->contours.items;
    size_t count = region->contours.count;
    if (count == 0)
        return true;
    if (!ARRAY_RESERVE(&region->rings, count))
        return false;
    for (size_t i = 0; i < count; i++)
        contours[i].outer = i > 0 && contours[i].area < 0 ? outer_of(region, i) : i;
    qsort(contours, count, sizeof *contours, by_polygon);
    for (size_t i = 0; i < count; i++)
        region->rings.items[region->rings.count++] = (struct evoron_ring){
            region->points.items + contours[i].first, contours[i].count, contours[i].area < 0};
    return true;
}
