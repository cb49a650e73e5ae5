#include "lib/marching/front/timing.h"

enum { MOST_READINGS = 4 };

static void read_steps(struct medium *medium, struct spot node, unsigned bearing, float reading,
                       struct steps *steps)
{
    struct spot middle = spot_along(node, bearing_step(bearing), 0.5);
    steps_through(steps, medium_current(medium, middle, reading), true);
}

/* A neighbour that was passed long ago, when the current forbade this step, is of no use later. */
static struct approach without_old_neighbours(struct medium *medium, struct spot node,
                                              struct surroundings around, unsigned bearing,
                                              float reading)
{
    struct steps steps;
    read_steps(medium, node, bearing, reading, &steps);
    for (unsigned i = 0; i < DIRECTIONS; i++) {
        float step = steps.costs.at[direction_opposite(i)];
        if (around.costs.at[i] + (step < INFINITY ? step : 0) < reading - TIMING_TOLERANCE)
            around.costs.at[i] = INFINITY;
    }
    return stencil_approach(&around, &steps, true);
}

/* A slow leg may have a fair current at its middle, and yet be impossible to begin. */
static bool can_begin(struct medium *medium, struct spot node, struct approach approach)
{
    struct spot foot = spot_along(node, bearing_step(approach.bearing), 1);
    return approach.cost < INFINITY &&
           medium_leg(medium, foot, node, approach.cost - approach.duration).shortfall == 0;
}

struct approach timing_mend(struct medium *medium, struct spot node,
                            const struct surroundings *around, struct approach misfit,
                            float reading)
{
    struct approach approach = misfit;
    float tried = reading;
    for (unsigned i = 0; i < MOST_READINGS && approach.cost < INFINITY; i++) {
        /* Later tries go halfway, since a changing current can swing the answer to and fro. */
        float middle = approach.cost - approach.duration / 2;
        tried = i == 0 ? middle : (tried + middle) / 2;
        struct steps steps;
        read_steps(medium, node, approach.bearing, tried, &steps);
        approach = stencil_approach(around, &steps, true);
        if (timing_fits(approach, tried))
            break;
    }
    if (timing_fits(approach, tried) && can_begin(medium, node, approach))
        return approach;
    approach = without_old_neighbours(medium, node, *around, misfit.bearing, reading);
    return can_begin(medium, node, approach) ? approach : (struct approach){.cost = INFINITY};
}
