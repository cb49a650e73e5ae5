#include "tests/lib/fleets.h"

#include <math.h>

#include "lib/angle.h"

enum { EXTENT_MAX = 353000000 }; /* the largest square in range */

static int32_t random_within(struct random *random, int32_t extent)
{
    return (int32_t)random_below(random, 2 * (uint32_t)extent + 1) - extent;
}

struct evoron_position random_position(struct random *random, int32_t extent)
{
    int32_t east = random_within(random, extent);
    return (struct evoron_position){east, random_within(random, extent)};
}

static struct evoron_position on_grid(int32_t index, int32_t count, int32_t spacing)
{
    int32_t side = (int32_t)ceil(sqrt(count));
    if (spacing == 0)
        spacing = EXTENT_MAX / side * 2 - 2;
    return (struct evoron_position){(index % side - side / 2) * spacing,
                                    (index / side - side / 2) * spacing};
}

/* Points of a circle of radius 5 · 13 · 17 m that have whole coordinates, while they last. */
static struct evoron_position on_circle(int32_t index, int32_t count)
{
    static const int32_t legs[][2] = {{0, 1105},   {47, 1104}, {105, 1100}, {169, 1092},
                                      {425, 1020}, {520, 975}, {663, 884},  {744, 817}};
    if (count > 32) {
        struct angle angle = angle_from_degrees(360.0 * index / count);
        return (struct evoron_position){(int32_t)(1e8 * angle.sin), (int32_t)(1e8 * angle.cos)};
    }
    int32_t a = legs[index / 4][0] * 1000, b = legs[index / 4][1] * 1000;
    return (struct evoron_position[]){{a, b}, {b, -a}, {-a, -b}, {-b, a}}[index % 4];
}

/* Part of an ellipse, large enough for 10,000 vehicles to stay convex after rounding. */
static struct evoron_position on_arc(int32_t index, int32_t count)
{
    double across = (2.0 * index + 1) / count - 1;
    return (struct evoron_position){(int32_t)(4e8 * (sqrt(1 - 0.8 * across * across) - 1)),
                                    (int32_t)(3.5e8 * across)};
}

static struct evoron_position nudged(struct random *random, struct evoron_position position)
{
    struct evoron_position nudge = random_position(random, 1);
    return (struct evoron_position){position.east + nudge.east, position.north + nudge.north};
}

static struct evoron_position place(struct random *random, enum shape shape, int32_t index,
                                    int32_t count, struct evoron_position step)
{
    struct evoron_position in_line = {(index - count / 2) * step.east,
                                      (index - count / 2) * step.north};
    switch (shape) {
    case SHAPE_FAR_FLUNG:
        return random_position(random, EXTENT_MAX);
    case SHAPE_CROWDED:
        return random_position(random, 3);
    case SHAPE_GRID:
        return on_grid(index, count, 100000);
    case SHAPE_WIDE_GRID:
        return random_chance(random, 0.2) ? nudged(random, on_grid(index, count, 0))
                                          : on_grid(index, count, 0);
    case SHAPE_LINE:
        return in_line;
    case SHAPE_ROUGH_LINE:
        return nudged(random, in_line);
    case SHAPE_CIRCLE:
        return on_circle(index, count);
    case SHAPE_ARC:
        return on_arc(index, count);
    default:
        return random_position(random, SCATTERED_EXTENT);
    }
}

void random_fleet(struct random *random, enum shape shape, struct evoron_position *fleet,
                  size_t count)
{
    struct evoron_position step = random_position(random, 2);
    step = (struct evoron_position){step.east * 20000, step.north * 20000};
    for (uint32_t i = 0; i < count; i++) {
        uint32_t other = random_below(random, i + 1);
        if (other != i)
            fleet[i] = fleet[other];
        fleet[other] = place(random, shape, (int32_t)i, (int32_t)count, step);
    }
}

struct evoron_model random_model(struct random *random, enum model_kind kind)
{
    static const double ratios[] = {1e-6, 0.01, 0.3, 0.5, 1, 1, 2, 1e4};
    struct evoron_model model = {.flow_speed = random_between(random, 0.1, 2)};
    model.flow_toward =
        random_chance(random, 0.5) ? 45 * random_below(random, 8) : random_between(random, 0, 360);
    double ratio = ratios[random_below(random, sizeof ratios / sizeof *ratios)];
    if (kind == MODEL_HOTEL_LOAD)
        model.cruise_speed = model.flow_speed * ratio;
    if (kind == MODEL_TIME) {
        model.metric = EVORON_METRIC_TIME;
        model.cruise_speed = model.flow_speed * (1 + ratio);
    }
    if (kind == MODEL_SLACK) {
        model.flow_speed = 0;
        model.cruise_speed = ratio < 1 ? 0 : ratio;
    }
    return model;
}

static struct trial trial_of(uint32_t seed, enum model_kind kind)
{
    struct trial trial = {.seed = seed, .random = {seed}, .shape = seed % SHAPE_COUNT};
    trial.model = random_model(&trial.random, kind);
    uint32_t most = random_chance(&trial.random, 0.3) ? 6 : TRIAL_FLEET_MAX;
    trial.count = 1 + random_below(&trial.random, most);
    random_fleet(&trial.random, trial.shape, trial.fleet, trial.count);
    return trial;
}

struct trial trial_from_seed(uint32_t seed)
{
    return trial_of(seed, seed / SHAPE_COUNT % MODEL_KIND_COUNT);
}

struct trial papers_trial_from_seed(uint32_t seed)
{
    return trial_of(seed, MODEL_PAPERS);
}
