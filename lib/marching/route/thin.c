/* Leaves out, one at a time, the turn that is missed least, while the whole can bear it. */
#include <string.h>

#include "lib/marching/grid/shore.h"
#include "lib/marching/route/course.h"

/* Of the 1 % that is promised, the rest is kept for rounding and for the error of the cost. */
static const double MOST_SURCHARGE = 0.008;

/* What it costs to go straight past the turn. INFINITY if the shore is in the way. */
static double surcharge_without(const struct course_turn *turn, struct medium *medium)
{
    const struct evoron_grid *grid = medium->grid;
    struct spot from = turn[-1].spot, to = turn[1].spot;
    if (!grid_has_leg(grid, from, to))
        return INFINITY;
    return effort_weight(medium_leg(medium, from, to, turn[-1].time)) -
           effort_weight(effort_sum(turn->leg, turn[1].leg));
}

/* Returns 0 if none can go. */
static size_t least_missed(const struct course *course, struct medium *medium)
{
    size_t best = 0;
    double least = INFINITY;
    for (size_t i = 1; i + 1 < course->count; i++) {
        double surcharge = surcharge_without(&course->items[i], medium);
        if (surcharge < least) {
            least = surcharge;
            best = i;
        }
    }
    return best;
}

void course_thin(struct course *course, struct medium *medium)
{
    struct effort full = course_follow(course, medium);
    double limit = full.cost * (1 + MOST_SURCHARGE);
    for (size_t i; (i = least_missed(course, medium)) > 0;) {
        struct course_turn *turn = &course->items[i], left_out = *turn;
        size_t size_after = (--course->count - i) * sizeof *turn;
        memmove(turn, turn + 1, size_after);
        /* The whole is followed again, since every later leg meets the current at another time. */
        struct effort whole = course_follow(course, medium);
        if (whole.shortfall > full.shortfall || !(whole.cost <= limit)) {
            memmove(turn + 1, turn, size_after);
            *turn = left_out;
            course->count++;
            return;
        }
    }
}
