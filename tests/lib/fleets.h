/* Seeded fleets and models, the awkward ones among them. They are the same on every CPU. */
#ifndef EVORON_TESTS_LIB_FLEETS_H
#define EVORON_TESTS_LIB_FLEETS_H

#include <stddef.h>
#include <stdint.h>

#include <evoron/evoron.h>

#include "tests/support/random.h"

enum { SCATTERED_EXTENT = 5000000 };

enum shape {
    SHAPE_SCATTERED,
    SHAPE_FAR_FLUNG, /* out to the limit of the range */
    SHAPE_CROWDED,   /* within a few millimetres, many on one spot */
    SHAPE_GRID,
    SHAPE_WIDE_GRID, /* hundreds of kilometres, some vehicles a millimetre off */
    SHAPE_LINE,
    SHAPE_ROUGH_LINE, /* a millimetre to either side */
    SHAPE_CIRCLE,
    SHAPE_ARC, /* bowed downstream in a flow to the east, where all are roots of all */
    SHAPE_COUNT,
};

enum model_kind {
    MODEL_PAPERS,
    MODEL_HOTEL_LOAD,
    MODEL_TIME,
    MODEL_SLACK,
    MODEL_KIND_COUNT,
};

/* Uniform in the square of that many millimetres to each side of the origin. */
struct evoron_position random_position(struct random *random, int32_t extent);

/* In random order. */
void random_fleet(struct random *random, enum shape shape, struct evoron_position *fleet,
                  size_t count);

/* Half of the flows run along an axis or a diagonal. Some drifts are very near 0 or 1. */
struct evoron_model random_model(struct random *random, enum model_kind kind);

enum { TRIAL_FLEET_MAX = 64 };

struct trial {
    uint32_t seed;
    struct random random;
    enum shape shape;
    struct evoron_model model;
    struct evoron_position fleet[TRIAL_FLEET_MAX];
    uint32_t count;
};

/* Consecutive seeds go through every shape under every kind of model. */
struct trial trial_from_seed(uint32_t seed);

/* Through every shape, under the paper's metric. */
struct trial papers_trial_from_seed(uint32_t seed);

#endif
