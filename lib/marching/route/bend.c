#include "lib/marching/grid/shore.h"
#include "lib/marching/route/course.h"

/* A turn is tried this share of its shorter leg to each side, and moves at most 4 times as far. */
static const double PROBE = 0.03;
static const double FURTHEST_MOVE = 4;

/* A smaller saving, as a share of the cost of the two legs, is not worth following them again. */
static const double WORTH_A_MOVE = 0.0001;

/* In a milder current, bending the traced turns saves a few hundredths of a percent. */
static const double STIFFNESS_WORTH_BENDING = 3;

struct detour {
    struct spot spot;
    struct effort in, out;
    double weight;
};

static struct detour detour_by(struct medium *medium, const struct course_turn *turn,
                               struct spot spot)
{
    struct detour detour = {.spot = spot};
    detour.in = medium_leg(medium, turn[-1].spot, spot, turn[-1].time);
    detour.out = medium_leg(medium, spot, turn[1].spot, turn[-1].time + detour.in.time);
    detour.weight = effort_weight(effort_sum(detour.in, detour.out));
    return detour;
}

/* To the bottom of the parabola through three costs. Returns whether it moved. */
static bool bend_turn(struct course_turn *turn, struct medium *medium)
{
    const struct evoron_grid *grid = medium->grid;
    double reach = lesser(spot_gap(turn[-1].spot, turn->spot), spot_gap(turn->spot, turn[1].spot));
    struct spot aside = spot_left(spot_toward(turn[-1].spot, turn[1].spot));
    aside = spot_scaled(aside, PROBE * reach);
    double here = effort_weight(effort_sum(turn->leg, turn[1].leg));
    struct detour left = detour_by(medium, turn, spot_along(turn->spot, aside, 1));
    struct detour right = detour_by(medium, turn, spot_along(turn->spot, aside, -1));
    struct detour best = left.weight < right.weight ? left : right;
    double slope = (right.weight - left.weight) / 2, curve = left.weight + right.weight - 2 * here;
    if (curve > 0 && slope * slope / (2 * curve) > WORTH_A_MOVE * here) {
        double move = greater(-FURTHEST_MOVE, lesser(slope / curve, FURTHEST_MOVE));
        struct detour bottom = detour_by(medium, turn, spot_along(turn->spot, aside, move));
        best = bottom.weight < best.weight ? bottom : best;
    }
    if (best.weight < here * (1 - WORTH_A_MOVE) && grid_covers(grid, best.spot) &&
        grid_clears(grid, turn[-1].spot, best.spot) && grid_clears(grid, best.spot, turn[1].spot)) {
        *turn = (struct course_turn){
            .spot = best.spot, .leg = best.in, .time = turn[-1].time + best.in.time};
        turn[1].leg = best.out;
        turn[-1].is_firm = turn[1].is_firm = false;
        return true;
    }
    return false;
}

static bool is_worth_bending(const struct course_turn *turn, struct medium *medium)
{
    return !turn->post &&
           (turn->leg.shortfall + turn[1].leg.shortfall > 0 ||
            medium_stiffness(medium, turn->spot, turn->time) > STIFFNESS_WORTH_BENDING);
}

bool course_bend(struct course *course, struct medium *medium)
{
    bool has_moved = false;
    for (size_t i = 1; i + 1 < course->count; i++)
        if (is_worth_bending(&course->items[i], medium))
            has_moved |= bend_turn(&course->items[i], medium);
    return has_moved;
}
