#include <string.h>

#include "lib/base/array.h"
#include "lib/marching/route/route.h"

/* Bending goes on while a round saves this share. In a strong current, that can take several. */
static const double WORTH_A_ROUND = 0.0005;
enum { MOST_ROUNDS = 16 };

/* Returns the effort of the course as it is left. */
static struct effort bend_to_current(struct course *course, struct medium *medium)
{
    struct effort total = course_follow(course, medium);
    for (unsigned round = 0; round < MOST_ROUNDS && !medium->is_constant; round++) {
        if (!course_bend(course, medium))
            break;
        double before = effort_weight(total);
        total = course_follow(course, medium);
        if (!(effort_weight(total) < before * (1 - WORTH_A_ROUND)))
            break;
    }
    return total;
}

static bool is_afloat(const struct access *access)
{
    return spot_gap_squared(access->spot, access->water) == 0;
}

static bool join_accesses(struct journey *journey, struct medium *medium)
{
    struct course *course = &journey->course;
    if (is_afloat(journey->from) && is_afloat(journey->to))
        return true;
    if (!ARRAY_RESERVE(course, 2))
        return false;
    if (!is_afloat(journey->from)) {
        memmove(course->items + 1, course->items, course->count++ * sizeof *course->items);
        course->items[0] = (struct course_turn){.spot = journey->from->spot};
    }
    if (!is_afloat(journey->to))
        course->items[course->count++] = (struct course_turn){.spot = journey->to->spot};
    /* As for medium_join(), only the legs in the water can be forbidden. */
    double shortfall = journey->total.shortfall;
    journey->total = course_follow(course, medium);
    journey->total.shortfall = shortfall;
    return true;
}

/* False when out of memory. */
static bool refine(struct journey *journey, struct course_tools *tools, struct medium *medium)
{
    struct course *course = &journey->course;
    course->items[0].time = medium_leg(medium, journey->from->spot, journey->from->water, 0).time;
    struct medium sketch = medium_sketch(medium);
    course_follow(course, &sketch);
    if (!course_tighten(course, tools, &sketch))
        return false;
    journey->total = bend_to_current(course, medium);
    return course_mend(course, tools, medium, &journey->total) && join_accesses(journey, medium);
}

enum evoron_status journey_find(struct journey *journey, struct course_tools *tools,
                                struct medium *medium, const struct labels *labels,
                                struct estimate estimate)
{
    struct course *course = &journey->course;
    const struct access *from = journey->from, *to = journey->to;
    if (!course_trace(course, tools, medium, labels, from->water, estimate, to->water))
        return EVORON_NO_MEMORY;
    if (spot_gap_squared(from->spot, to->spot) == 0) {
        course->items[0] = course->items[1] = (struct course_turn){.spot = from->spot};
        course->count = 2;
        journey->total = (struct effort){0};
    } else if (!refine(journey, tools, medium)) {
        return EVORON_NO_MEMORY;
    }
    return journey->total.shortfall == 0 && isfinite(journey->total.cost) ? EVORON_OK
                                                                          : EVORON_UNREACHABLE;
}
