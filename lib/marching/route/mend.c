/*
 * A current that outruns the vehicle leaves it a cone of directions, and a quickest way often runs
 * along the cone's edge. A straight leg there may lie just outside. Moving one turn only passes the
 * fault on to the next leg. So a detour creeps along the edge, forward from the leg's start or back
 * from its end, until it comes to where the course has room to spare, and rejoins it there.
 */
#include <string.h>

#include "lib/base/array.h"
#include "lib/marching/grid/shore.h"
#include "lib/marching/route/course.h"

/* In nodes. Longer pieces follow a curved edge less closely, and shorter ones make more turns. */
static const double PIECE = 2;

/* A detour aims at the next turn once a piece would gain less than this share of its length. */
static const double LEAST_GAIN = 0.5;

/* Halvings of the angle to the current. A piece keeps one last part in hand, for shifts of time. */
enum { HALVINGS = 9 };

/* These bound the work for a place that is out of reach after all. */
enum { MOST_PIECES = 512, MOST_DETOURS = 64 };

struct creep {
    struct medium *medium;
    int sense; /* 1 with the course, or -1 against it */
    struct course_turn here;
    struct course *pieces; /* their ends, in the order of creeping */
};

static bool is_sailable(struct medium *medium, const struct course_turn *from, struct spot to)
{
    return medium_leg(medium, from->spot, to, from->time).shortfall == 0 &&
           grid_clears(medium->grid, from->spot, to);
}

static bool can_rejoin(const struct creep *creep, const struct course_turn *turn)
{
    return creep->sense > 0 ? is_sailable(creep->medium, &creep->here, turn->spot)
                            : is_sailable(creep->medium, turn, creep->here.spot);
}

/* The piece that is turned by that share of the way from `wish` to `drift`, with its effort. */
static struct course_turn piece_between(const struct creep *creep, struct spot wish,
                                        struct spot drift, double share)
{
    const struct course_turn *here = &creep->here;
    struct spot way = spot_toward((struct spot){0}, spot_between(wish, drift, share));
    struct course_turn end = {.spot = spot_along(here->spot, way, PIECE)};
    /* Going back, the last leg's time stands in for this one's, to tell when it begins. */
    end.leg = creep->sense > 0
                  ? medium_leg(creep->medium, here->spot, end.spot, here->time)
                  : medium_leg(creep->medium, end.spot, here->spot, here->time - here->leg.time);
    end.time = here->time + creep->sense * end.leg.time;
    return end;
}

/* As nearly toward `aim` as the current allows. */
static struct course_turn piece_toward(const struct creep *creep, struct spot aim)
{
    struct spot current = medium_current(creep->medium, creep->here.spot, creep->here.time);
    struct spot drift = spot_toward((struct spot){0}, spot_scaled(current, creep->sense));
    struct spot wish = spot_toward(creep->here.spot, aim);
    double share = 1, part = 1;
    for (unsigned i = 0; i < HALVINGS; i++) {
        part /= 2;
        if (piece_between(creep, wish, drift, share - part).leg.shortfall == 0)
            share -= part;
    }
    return piece_between(creep, wish, drift, lesser(share + part, 1));
}

/* Returns the turn at which it rejoins the course, or -1. There must be room for the pieces. */
static ptrdiff_t creep_from(struct creep *creep, const struct course *course, ptrdiff_t start)
{
    const struct evoron_grid *grid = creep->medium->grid;
    creep->here =
        (struct course_turn){course->items[start].spot, .time = course->items[start].time};
    creep->pieces->count = 0;
    for (ptrdiff_t aim = start + creep->sense;
         aim >= 0 && aim < (ptrdiff_t)course->count && creep->pieces->count < MOST_PIECES;) {
        const struct course_turn *turn = &course->items[aim];
        if (can_rejoin(creep, turn))
            return aim;
        struct course_turn next = piece_toward(creep, turn->spot);
        double gain = spot_gap(creep->here.spot, turn->spot) - spot_gap(next.spot, turn->spot);
        if (gain < LEAST_GAIN * PIECE || next.leg.shortfall > 0 || !grid_covers(grid, next.spot) ||
            !grid_clears(grid, creep->here.spot, next.spot))
            aim += creep->sense;
        else
            creep->pieces->items[creep->pieces->count++] = creep->here = next;
    }
    return -1;
}

/* Puts the pieces in place of the turns between two. There must be room for them. */
static void splice(struct course *course, size_t first, size_t last, const struct creep *creep)
{
    const struct course *pieces = creep->pieces;
    struct course_turn *gap = course->items + first + 1;
    memmove(gap + pieces->count, course->items + last, (course->count - last) * sizeof *gap);
    for (size_t i = 0; i < pieces->count; i++)
        gap[i] = pieces->items[creep->sense > 0 ? i : pieces->count - 1 - i];
    course->count = first + 1 + pieces->count + course->count - last;
}

static bool bypass_leg(struct course *course, struct course *pieces, struct medium *medium,
                       size_t end)
{
    struct creep creep = {medium, 1, .pieces = pieces};
    ptrdiff_t rejoined = creep_from(&creep, course, (ptrdiff_t)end - 1);
    if (rejoined >= 0) {
        splice(course, end - 1, (size_t)rejoined, &creep);
        return true;
    }
    creep.sense = -1;
    rejoined = creep_from(&creep, course, (ptrdiff_t)end);
    if (rejoined >= 0)
        splice(course, (size_t)rejoined, end, &creep);
    return rejoined >= 0;
}

bool course_mend(struct course *course, struct course_tools *tools, struct medium *medium,
                 struct effort *total)
{
    for (unsigned i = 0; i < MOST_DETOURS && total->shortfall > 0; i++) {
        size_t end = 1;
        while (course->items[end].leg.shortfall == 0)
            end++;
        tools->spare.count = 0;
        if (!ARRAY_RESERVE(&tools->spare, MOST_PIECES) || !ARRAY_RESERVE(course, MOST_PIECES))
            return false;
        if (!bypass_leg(course, &tools->spare, medium, end))
            break;
        *total = course_follow(course, medium);
    }
    return true;
}
