#include <string.h>

#include "lib/marching/route/route.h"
#include "lib/marching/tools/pile.h"

/* Bending goes on while a round saves this share. In a strong current, that can take several. */
static const double WORTH_A_ROUND = 0.0005;
enum { MOST_ROUNDS = 16 };

static bool refine(struct course *course, struct course_tools *tools, struct medium *medium)
{
    course_follow(course, medium);
    if (!course_tighten(course, tools, medium))
        return false;
    if (medium->is_constant || course->count == 2)
        return true;
    double weight = effort_weight(course_follow(course, medium));
    course_bend(course, medium);
    for (unsigned round = 1; round < MOST_ROUNDS; round++) {
        double before = weight;
        weight = effort_weight(course_follow(course, medium));
        if (!(weight < before * (1 - WORTH_A_ROUND)))
            break;
        course_bend(course, medium);
    }
    return true;
}

static bool is_afloat(const struct berth *berth)
{
    return spot_gap_squared(berth->spot, berth->water) == 0;
}

static bool join_berths(struct journey *journey)
{
    struct course *course = &journey->course;
    if (!PILE_RESERVE(course, 2))
        return false;
    if (!is_afloat(journey->from)) {
        memmove(course->items + 1, course->items, course->count++ * sizeof *course->items);
        course->items[0] = (struct course_turn){.spot = journey->from->spot};
    }
    if (!is_afloat(journey->to))
        course->items[course->count++] = (struct course_turn){.spot = journey->to->spot};
    return true;
}

enum evoron_status journey_plan(struct journey *journey, struct course_tools *tools,
                                struct medium *medium, const struct labels *labels,
                                struct place_bid bid)
{
    struct course *course = &journey->course;
    const struct berth *from = journey->from, *to = journey->to;
    if (!course_trace(course, tools, medium, labels, from->water, bid, to->water))
        return EVORON_NO_MEMORY;
    if (spot_gap_squared(from->spot, to->spot) == 0) {
        course->items[0] = course->items[1] = (struct course_turn){.spot = from->spot};
        course->count = 2;
    } else {
        course->items[0].time = medium_leg(medium, from->spot, from->water, 0).time;
        if (!refine(course, tools, medium) || !join_berths(journey))
            return EVORON_NO_MEMORY;
    }
    journey->total = course_follow(course, medium);
    return journey->total.shortfall == 0 && isfinite(journey->total.cost) ? EVORON_OK
                                                                          : EVORON_UNREACHABLE;
}
