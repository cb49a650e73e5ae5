/*
 * The cost at a node, from those at its eight neighbours. The best way in comes straight from some
 * point on the square that they form, where the cost lies between those of two of them:
 *
 *     diagonal ·───x───· axis
 *               ╲   ╲  │
 *                  ╲ ╲ │
 *                      · the node
 *
 * The best such point has a closed form under both metrics. A straight line between the two costs
 * would be too high, because a front that spreads from a vehicle is curved, and the errors would
 * add up. So the line is bent as it would be for a front that has spread for that long.
 */
#ifndef EVORON_LIB_MARCHING_FRONT_STENCIL_H
#define EVORON_LIB_MARCHING_FRONT_STENCIL_H

#include <math.h>
#include <stdbool.h>

#include "lib/marching/front/labels.h"
#include "lib/marching/sea/medium.h"

#define SQRT_2 1.41421356F

/* A step in each direction through one current. */
struct steps {
    float east, north; /* the current */
    float ground;      /* under energy: the speed over the ground, whatever the direction */
    float costs[DIRECTIONS];
};

/* The way into a node. */
struct approach {
    float cost, time;
    unsigned bearing;
};

/* The best point between two neighbours, and the leg from there. */
struct foothold {
    float share;     /* of the way from the axis to the diagonal; useful only between 0 and 1 */
    float gain;      /* the node's cost, less the one on the axis */
    float time;      /* of the leg */
    float curvature; /* of the leg's cost, as the point moves */
};

static const float STEP_X[DIRECTIONS] = {1, 1, 0, -1, -1, -1, 0, 1};
static const float STEP_Y[DIRECTIONS] = {0, 1, 1, 1, 0, -1, -1, -1};
static const float STEP_LENGTH[DIRECTIONS] = {1, SQRT_2, 1, SQRT_2, 1, SQRT_2, 1, SQRT_2};

static inline void steps_through(struct steps *steps, struct spot current, bool is_timed)
{
    float east = (float)current.x, north = (float)current.y;
    float squared = east * east + north * north;
    steps->east = east;
    steps->north = north;
    if (!is_timed) {
        float ground = steps->ground = sqrtf(squared + 1);
        for (unsigned i = 0; i < DIRECTIONS; i++)
            steps->costs[i] = 2 * (ground * STEP_LENGTH[i] - east * STEP_X[i] - north * STEP_Y[i]);
        return;
    }
    steps->ground = 1;
    for (unsigned i = 0; i < DIRECTIONS; i++) {
        float length_squared = STEP_X[i] * STEP_X[i] + STEP_Y[i] * STEP_Y[i];
        float along = east * STEP_X[i] + north * STEP_Y[i];
        float spare = along * along + (1 - squared) * length_squared;
        float progress = along + sqrtf(spare > 0 ? spare : 0);
        steps->costs[i] = spare >= 0 && progress > (float)MEDIUM_STALL_SPEED
                              ? length_squared / progress
                              : INFINITY;
    }
}

static inline float steps_time(const struct steps *steps, unsigned direction, bool is_timed)
{
    return is_timed ? steps->costs[direction] : STEP_LENGTH[direction] / steps->ground;
}

/* `aside` is the current from the axis toward the diagonal, and `rise` the change of cost. */
static inline struct foothold cheapest_foothold(float ground, float ahead, float aside, float rise)
{
    float sine = -(rise / 2 + aside) / ground;
    float cosine = sqrtf(1 - sine * sine), length = 1 / cosine;
    return (struct foothold){sine * length, 2 * (ground * cosine - ahead), length / ground,
                             2 * ground * cosine * cosine * cosine};
}

/* The gradient p of the time has |p| + current · p = 1, and the vehicle heads along it. */
static inline struct foothold quickest_foothold(float ahead, float aside, float rise)
{
    float rest = 1 - aside * rise;
    float root = sqrtf(rest * rest - (1 - ahead * ahead) * rise * rise);
    float gain = (rest * rest - rise * rise) / (rest * ahead + root);
    float slope = rest - ahead * gain, forward = ahead + gain / slope;
    if (!(slope > 0 && forward > (float)MEDIUM_STALL_SPEED))
        return (struct foothold){0};
    return (struct foothold){-(aside + rise / slope) / forward, gain, 1 / forward,
                             slope * slope * slope * forward * forward * forward};
}

/* Improves the approach, if it can, from between the neighbours in `first` and the next direction.
 */
static inline void stencil_try_between(const struct steps *steps, bool is_timed, unsigned first,
                                       const struct node_label *const around[DIRECTIONS],
                                       struct approach *best)
{
    unsigned second = (first + 1) % DIRECTIONS;
    unsigned axis = first % 2 ? second : first, diagonal = first % 2 ? first : second;
    const struct node_label *near = around[axis], *far = around[diagonal];
    float ahead = -(steps->east * STEP_X[axis] + steps->north * STEP_Y[axis]);
    float aside = steps->east * STEP_X[diagonal] + steps->north * STEP_Y[diagonal] + ahead;
    float rise = far->cost - near->cost;
    struct foothold foot = is_timed ? quickest_foothold(ahead, aside, rise)
                                    : cheapest_foothold(steps->ground, ahead, aside, rise);
    if (!(foot.share > 0 && foot.share < 1))
        return;

    float age = near->time + foot.share * (far->time - near->time);
    float sag =
        foot.share * (1 - foot.share) / 2 * foot.curvature * foot.time / (age + foot.time / 2);
    float leg = foot.gain - foot.share * rise;
    float cost = near->cost + foot.gain - (sag < leg / 2 ? sag : leg / 2);
    if (!(cost < best->cost))
        return;
    /* Never quite at either neighbour, so that a route can always go back to the cheaper one. */
    int turn = (int)(foot.share * BEARINGS_PER_DIRECTION + 0.5F);
    turn = turn < 1 ? 1 : turn < BEARINGS_PER_DIRECTION ? turn : BEARINGS_PER_DIRECTION - 1;
    turn = first % 2 ? BEARINGS_PER_DIRECTION - turn : turn;
    *best = (struct approach){cost, is_timed ? cost : age + foot.time,
                              first * BEARINGS_PER_DIRECTION + (unsigned)turn};
}

#endif
