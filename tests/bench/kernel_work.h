/* The work that kernel.c compares. Each time_ function returns the seconds that one unit takes. */
#ifndef EVORON_TESTS_BENCH_KERNEL_WORK_H
#define EVORON_TESTS_BENCH_KERNEL_WORK_H

#include <stddef.h>
#include <stdint.h>

#include "tests/lib/fleets.h"

enum motion {
    MOTION_STEP,    /* to within a metre of where the vehicle started */
    MOTION_JUMP,    /* to anywhere in the fleet's square */
    MOTION_TREMBLE, /* a millimetre or two along the flow to the east, which keeps an arc convex */
};

struct move {
    uint32_t key;
    struct evoron_position to;
};

struct work {
    struct evoron_model model;
    enum motion motion;
    struct evoron_position *fleet;
    uint32_t count;
    struct move *moves; /* of random vehicles */
    size_t move_count;
};

struct work work_create(const struct evoron_model *model, enum shape shape, uint32_t count,
                        enum motion motion);
void work_free(struct work *work);

/* A move, and then every edge of the own cell, if the move changed it. */
double time_peer_move(const struct work *work);
double time_own_move(const struct work *work);
double time_cgal_move(const struct work *work);

double time_partition(const struct work *work);
double time_cgal_build(const struct work *work);

double time_owner(const struct work *work);
double time_trying_all(const struct work *work);

#endif
