/*
 * The cost at a node, from those at its eight neighbours. The best way in comes straight from some
 * point on the square that they form, where the cost lies between those of two of them:
 *
 *     diagonal ·───x───· axis
 *               ╲   ╲  │
 *                  ╲ ╲ │
 *                      · the node
 *
 * The best such point has a closed form, or for a powered drive takes a few steps of Newton's
 * method. A straight line between the two costs would be too high, because a front that spreads
 * from a vehicle is curved, and the errors would add up. So the line is bent as it would be for a
 * front that has spread for that long.
 */
#ifndef EVORON_LIB_MARCHING_FRONT_STENCIL_H
#define EVORON_LIB_MARCHING_FRONT_STENCIL_H

#include <math.h>
#include <stdbool.h>

#include "lib/marching/front/labels.h"
#include "lib/marching/sea/medium.h"
#include "lib/marching/tools/lanes.h"

#define SQRT_2 1.41421356F

/* A number for each direction, as two halves that are each other's opposites. */
union compass {
    float_lanes halves[2];
    float at[DIRECTIONS];
};

/* The cost of a step in each direction, through one current. */
struct steps {
    union compass costs;
    union compass drifts; /* the current's product with the step */
    union compass times;  /* only for a powered drive */
    float ground; /* the paper's speed over the ground, whatever the direction; under time, 1 */
};

/* The way into a node. */
struct approach {
    float cost, time;
    float duration; /* of its last leg */
    unsigned bearing;
};

/* The best point between two neighbours, and the leg from there. */
struct foothold {
    float share;     /* of the way from the axis to the diagonal; useful only between 0 and 1 */
    float gain;      /* the node's cost, less the one on the axis */
    float time;      /* of the leg */
    float curvature; /* of the leg's cost, as the point moves */
};

static const float_lanes STEP_EAST = {1, 1, 0, -1};
static const float_lanes STEP_NORTH = {0, 1, 1, 1};
static const float_lanes STEP_LENGTH = {1, SQRT_2, 1, SQRT_2};
static const float_lanes STEP_INVERSE = {1, 1 / SQRT_2, 1, 1 / SQRT_2};
static const float_lanes STEP_SQUARED = {1, 2, 1, 2};

static inline float_lanes step_times(float_lanes progress)
{
    return lanes_choose(progress > (float)DRIVE_STALL_SHARE, STEP_SQUARED / progress,
                        lanes_of(INFINITY));
}

/*
 * As drive_pace(), with one step of Newton's method. The cost is flat round its least, so that will
 * do. `squared` is the square of the current's speed.
 */
ALWAYS_INLINE void powered_steps(struct steps *steps, int half, const struct drive *drive,
                                 float squared)
{
    float top = (float)drive->top, economy = (float)drive->economy;
    float_lanes along = steps->drifts.halves[half] * STEP_INVERSE, across = squared - along * along;
    float_lanes most = lanes_sqrt(top * top - across);
    float_lanes ahead = lanes_min(sqrtf(squared + economy * economy) - along, most);
    float_lanes thrust = ahead * ahead + across;
    if (drive->exponent == 3) {
        float_lanes speed = lanes_sqrt(thrust), ground = ahead + along;
        float_lanes excess =
            speed * (3 * ahead * ground - thrust) - 2 * economy * economy * economy;
        ahead = lanes_min(ahead - excess * speed / (3 * ground * (ahead * ahead + thrust)), most);
        thrust = ahead * ahead + across;
        thrust *= lanes_sqrt(thrust);
    }
    int_lanes is_open = along + most > (float)DRIVE_STALL_SHARE * top;
    float_lanes times = steps->times.halves[half] = STEP_LENGTH / (along + ahead);
    steps->costs.halves[half] =
        lanes_choose(is_open, ((float)drive->hotel + (float)drive->propulsion * thrust) * times,
                     lanes_of(INFINITY));
}

ALWAYS_INLINE void steps_through(struct steps *steps, struct spot current,
                                 const struct drive *drive, enum drive_kind kind)
{
    float east = (float)current.x, north = (float)current.y, squared = east * east + north * north;
    float_lanes drift = east * STEP_EAST + north * STEP_NORTH;
    steps->drifts = (union compass){{drift, -drift}};
    steps->ground = kind == DRIVE_TIMED ? 1 : sqrtf(squared + 1);
    if (kind == DRIVE_TIMED) {
        float_lanes root = lanes_sqrt(drift * drift + (1 - squared) * STEP_SQUARED);
        steps->costs = (union compass){{step_times(root + drift), step_times(root - drift)}};
    } else if (kind == DRIVE_PAPER) {
        float_lanes way = steps->ground * STEP_LENGTH;
        steps->costs = (union compass){{2 * (way - drift), 2 * (way + drift)}};
    } else {
        powered_steps(steps, 0, drive, squared);
        powered_steps(steps, 1, drive, squared);
    }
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
    if (!(slope > 0 && forward > (float)DRIVE_STALL_SHARE))
        return (struct foothold){0};
    return (struct foothold){-(aside + rise / slope) / forward, gain, 1 / forward,
                             slope * slope * slope * forward * forward * forward};
}

/*
 * The vehicle heads along the gradient p of the cost, at the speed v that makes the most of
 * v |p| - rate(v), and then that plus current · p is 0. The sum is convex in the gain, so Newton's
 * method falls to it from any `gain` that is too high.
 */
ALWAYS_INLINE struct foothold powered_foothold(const struct drive *drive, float ahead, float aside,
                                               float rise, float gain)
{
    const float LAST_STEP = 0.01F;
    float top = (float)drive->top, propulsion = (float)drive->propulsion;
    float per_thrust = 1 / ((float)drive->exponent * propulsion);
    bool is_cubic = drive->exponent == 3;
    for (int tries = 8; tries > 0; tries--) {
        float slope = sqrtf(gain * gain + rise * rise), per_slope = 1 / slope;
        float wish = is_cubic ? sqrtf(slope * per_thrust) : slope * per_thrust;
        float speed = wish < top ? wish : top, forward = ahead + speed * gain * per_slope;
        if (!(forward > (float)DRIVE_STALL_SHARE * top))
            break;
        float rate = (float)drive->hotel + propulsion * speed * speed * (is_cubic ? speed : 1);
        float time = 1 / forward,
              step = (ahead * gain + aside * rise + speed * slope - rate) * time;
        if (fabsf(step) < LAST_STEP * slope) {
            float share = -(aside + speed * rise * per_slope) * time;
            float lean = (share * gain + rise) * per_slope;
            float firmness = wish >= top ? 1 : is_cubic ? 0.5F : 0;
            return (struct foothold){share, gain - step, time,
                                     forward * slope /
                                         (speed * (1 + share * share - firmness * lean * lean))};
        }
        gain -= step;
    }
    return (struct foothold){0};
}

/* What is known round a node: costs are infinite where the vehicle has no settled label. */
struct surroundings {
    union compass costs;
    struct node_label *labels[DIRECTIONS];
};

/*
 * From between the neighbours in `first` and the next direction, if the best point is there. By way
 * of one of them, the node costs `most`.
 */
ALWAYS_INLINE bool approach_between(const struct surroundings *around, const struct steps *steps,
                                    const struct drive *drive, enum drive_kind kind, unsigned first,
                                    float most, struct approach *approach)
{
    unsigned axis = (first + 1) % DIRECTIONS & ~1U, diagonal = first | 1;
    float near = around->costs.at[axis], rise = around->costs.at[diagonal] - near;
    float ahead = -steps->drifts.at[axis], aside = steps->drifts.at[diagonal] + ahead;
    struct foothold foot = kind == DRIVE_TIMED ? quickest_foothold(ahead, aside, rise)
                           : kind == DRIVE_PAPER
                               ? cheapest_foothold(steps->ground, ahead, aside, rise)
                               : powered_foothold(drive, ahead, aside, rise, most - near);
    if (!(foot.share > 0 && foot.share < 1))
        return false;

    float near_age = around->labels[axis]->time;
    float age = near_age + foot.share * (around->labels[diagonal]->time - near_age);
    float sag = foot.share * (1 - foot.share) * foot.curvature * foot.time / (2 * age + foot.time);
    float half_leg = (foot.gain - foot.share * rise) / 2;
    float cost = near + foot.gain - (sag < half_leg ? sag : half_leg);
    float far = around->costs.at[diagonal];
    cost = cost_beyond(near < far ? near : far, cost);

    /* Never quite at either neighbour, so that a route can always go back to the cheaper one. */
    int turn = (int)(foot.share * BEARINGS_PER_DIRECTION + 0.5F);
    turn += (turn == 0) - (turn == BEARINGS_PER_DIRECTION);
    turn *= 1 - 2 * (int)(first % 2);
    *approach = (struct approach){cost, kind == DRIVE_TIMED ? cost : age + foot.time, foot.time,
                                  (axis * BEARINGS_PER_DIRECTION + (unsigned)turn) & TAG_VIA};
    return true;
}

/* The best point lies beside the best neighbour, as a rule toward the better of the next two. */
ALWAYS_INLINE struct approach stencil_approach(const struct surroundings *around,
                                               const struct steps *steps, const struct drive *drive,
                                               enum drive_kind kind)
{
    union compass totals = {{around->costs.halves[0] + steps->costs.halves[1],
                             around->costs.halves[1] + steps->costs.halves[0]}};
    float_lanes least = lanes_least(lanes_min(totals.halves[0], totals.halves[1]));
    if (!(least[0] < INFINITY))
        return (struct approach){.cost = INFINITY};
    unsigned from = (unsigned)__builtin_ctz(lanes_bits(totals.halves[0] == least) |
                                            lanes_bits(totals.halves[1] == least) << LANE_COUNT);
    unsigned right = (from + DIRECTIONS - 1) % DIRECTIONS;
    unsigned is_right = totals.at[right] < totals.at[(from + 1) % DIRECTIONS];
    struct approach approach;
    for (unsigned tries = kind == DRIVE_PAPER ? 1 : 2; tries > 0; tries--, is_right ^= 1)
        if (approach_between(around, steps, drive, kind, (from - is_right) % DIRECTIONS, least[0],
                             &approach))
            return approach;
    const union compass *times = kind == DRIVE_TIMED ? &steps->costs : &steps->times;
    float duration = kind == DRIVE_PAPER ? (from % 2 ? SQRT_2 : 1) / steps->ground
                                         : times->at[direction_opposite(from)];
    return (struct approach){cost_beyond(around->costs.at[from], least[0]),
                             around->labels[from]->time + duration, duration,
                             from * BEARINGS_PER_DIRECTION};
}

#endif
