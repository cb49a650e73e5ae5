/*
 * The fleet as a march sees it, dealt into *passes*. The fronts of one pass spread together, and
 * each stops where it loses to another. That is right as long as a front that has lost stays
 * behind, and then one pass serves the whole fleet. But in a turning tide a dearer vehicle comes at
 * another time, and may win further on. Each vehicle then has a pass of its own, or shares one with
 * distant others.
 */
#ifndef EVORON_LIB_MARCHING_STARTS_H
#define EVORON_LIB_MARCHING_STARTS_H

#include <stddef.h>
#include <stdint.h>

#include "lib/marching/front/front.h"

/* This bounds the work, at that of so many marches. */
enum { PASSES_MAX = 16 };

/* A vehicle, and its place in the queue of those on its spot. Only a head has a front. */
struct vehicle_start {
    struct evoron_position position;
    struct access access;
    uint32_t head, ahead, behind; /* the last two may be EVORON_NO_KEY */
    bool is_crowded;              /* another stands within a few nodes */
};

struct starts {
    struct vehicle_start *items; /* by key */
    size_t count;
    struct lists passes; /* the heads in each, from south to north */
    uint32_t pass_count;
    int crowd_reach; /* for front_start() */
};

/* EVORON_OK, EVORON_TOO_MANY or EVORON_TOO_FAR. */
enum evoron_status starts_check(const struct evoron_position *positions, size_t count);

/*
 * Deals them into at most `most_passes`. Those nearest to `focus` come first, since their costs let
 * the others stop early. If there are several, the vehicle `alone` has one to itself; it may be
 * EVORON_NO_KEY. False when out of memory. Free them either way.
 */
bool starts_create(struct starts *starts, const struct evoron_grid *grid,
                   const struct evoron_position *positions, size_t count, uint32_t most_passes,
                   uint32_t alone, struct evoron_position focus);
void starts_free(struct starts *starts);

/* Starts the fronts of a pass, on the starts' own grid or on its coarse copy. */
void starts_launch(const struct starts *starts, uint32_t pass, struct front *front);

#endif
