/*
 * Each turn is tried against the taut string between the turns beside it: a straight leg, or one
 * that bends round the headlands in the way. In a uniform current that string is the best route.
 */
#include "lib/base/array.h"
#include "lib/marching/grid/shore.h"
#include "lib/marching/route/course.h"

/* A string round headlands must save at least this share, which is more than rounding can. */
static const double WORTH_A_STRING = 1e-6;

/* Each pass halves the turns where it can. A course is sound after any number of them. */
enum { MOST_PASSES = 64, LONGEST_STRING = 64 };

struct string {
    struct course_turn turns[LONGEST_STRING]; /* after the first */
    size_t count;
};

struct effort course_follow(struct course *course, struct medium *medium)
{
    struct effort total = {0};
    for (struct course_turn *turn = course->items + 1; turn < course->items + course->count;
         turn++) {
        turn->leg = medium_leg(medium, turn[-1].spot, turn->spot, turn[-1].time);
        turn->time = turn[-1].time + turn->leg.time;
        total = effort_sum(total, turn->leg);
    }
    return total;
}

/* Whether the turn stands at a headland that lies on its inner side. */
static bool hugs_headland(struct spot before, const struct course_turn *turn, struct spot after)
{
    if (!turn->post || !post_is_headland(turn->post))
        return false;
    struct spot inward =
        spot_along(spot_toward(turn->spot, before), spot_toward(turn->spot, after), 1);
    return spot_dot(inward, (struct spot){turn->post->seaward_x, turn->post->seaward_y}) < 0;
}

/* The headland that stands furthest out from the leg, on the side that `sense` gives. */
static const struct post *furthest_out(const struct headlands *headlands, struct spot from,
                                       struct spot to, double sense, const struct post *but)
{
    const struct post *furthest = NULL;
    double most = 1e-9;
    for (size_t i = 0; i < headlands->count; i++) {
        const struct post *post = headlands->items[i];
        double out = sense * spot_cross(spot_from(from, to), spot_from(from, post->spot));
        if (out > most && post != but) {
            most = out;
            furthest = post;
        }
    }
    return furthest;
}

/* Quickhull, which stops as soon as a leg is clear. The leg from `from` to `to` is not. */
static bool wrap(struct string *string, const struct evoron_grid *grid,
                 const struct headlands *headlands, struct spot from,
                 const struct course_turn *middle, const struct course_turn *to)
{
    double sense =
        spot_cross(spot_from(from, to->spot), spot_from(from, middle->spot)) > 0 ? 1 : -1;
    struct course_turn pending[LONGEST_STRING];
    size_t depth = 0;
    pending[depth++] = *to;
    string->count = 0;
    while (depth > 0) {
        const struct post *post =
            furthest_out(headlands, from, pending[depth - 1].spot, sense, middle->post);
        if (!post || string->count + depth == LONGEST_STRING)
            return false;
        pending[depth++] = (struct course_turn){.spot = post->spot, .post = post};
        while (depth > 0 && grid_clears(grid, from, pending[depth - 1].spot)) {
            from = pending[--depth].spot;
            string->turns[string->count++] = pending[depth];
        }
    }
    return true;
}

static double follow_string(struct string *string, struct medium *medium,
                            const struct course_turn *from)
{
    double weight = 0;
    for (struct course_turn *turn = string->turns; turn < string->turns + string->count;
         from = turn++) {
        turn->leg = medium_leg(medium, from->spot, turn->spot, from->time);
        turn->time = from->time + turn->leg.time;
        turn->is_firm = false;
        weight += effort_weight(turn->leg);
    }
    return weight;
}

/* Leaves the string empty if the middle turn is better. False when out of memory. */
static bool find_string(struct string *string, struct course_tools *tools, struct medium *medium,
                        const struct course_turn *from, const struct course_turn *middle,
                        const struct course_turn *to)
{
    const struct evoron_grid *grid = medium->grid;
    double limit = effort_weight(middle->leg) + effort_weight(to->leg);
    string->count = 0;
    if (grid_clears(grid, from->spot, to->spot)) {
        string->turns[string->count++] = *to;
        limit *= 1 + COURSE_WORTH_A_TURN;
    } else if (!hugs_headland(from->spot, middle, to->spot)) {
        const struct spot triangle[3] = {from->spot, middle->spot, to->spot};
        if (!post_tree_headlands(grid, triangle, &tools->headlands))
            return false;
        if (!wrap(string, grid, &tools->headlands, from->spot, middle, to))
            string->count = 0;
        limit *= 1 - WORTH_A_STRING;
    }
    if (!(follow_string(string, medium, from) <= limit))
        string->count = 0;
    return true;
}

static bool tighten_once(const struct course *course, struct course *tighter,
                         struct course_tools *tools, struct medium *medium, bool *has_changed)
{
    tighter->count = 0;
    for (size_t i = 0; i < course->count; i++) {
        if (!ARRAY_RESERVE(tighter, LONGEST_STRING))
            return false;
        struct course_turn turn = course->items[i];
        struct string string;
        string.count = 0;
        if (i > 0 && i + 1 < course->count && !turn.is_firm) {
            if (!find_string(&string, tools, medium, &tighter->items[tighter->count - 1], &turn,
                             &course->items[i + 1]))
                return false;
            turn.is_firm = true;
        }
        if (string.count == 0) {
            tighter->items[tighter->count++] = turn;
            continue;
        }
        tighter->items[tighter->count - 1].is_firm = false;
        for (size_t j = 0; j < string.count; j++)
            tighter->items[tighter->count++] = string.turns[j];
        *has_changed = true;
        i++;
    }
    return true;
}

bool course_tighten(struct course *course, struct course_tools *tools, struct medium *medium)
{
    bool has_changed = true;
    for (unsigned pass = 0; has_changed && pass < MOST_PASSES; pass++) {
        struct course tighter = tools->spare;
        has_changed = false;
        bool has_memory = tighten_once(course, &tighter, tools, medium, &has_changed);
        tools->spare = *course;
        *course = tighter;
        if (!has_memory)
            return false;
    }
    return true;
}
