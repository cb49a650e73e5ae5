/*
 * The fleet as a march sees it, dealt into *passes*. The fronts of one pass spread together, and
 * each stops where it loses to another. That is right as long as a front that has lost stays
 * behind, and then one pass serves the whole fleet. But in a turning tide a dearer vehicle comes at
 * another time, and may win further on. Each vehicle then has a pass of its own, or shares one with
 * distant others. Vehicles that differ never share one, since a frugal one may win beyond another.
 */
#ifndef EVORON_LIB_MARCHING_STARTS_H
#define EVORON_LIB_MARCHING_STARTS_H

#include <stddef.h>
#include <stdint.h>

#include "lib/marching/front/front.h"

/* Vehicles that are alike share about this many, which bounds the work. */
enum { PASSES_MAX = 16 };

/* A vehicle, and its place in the queue of those like it on its spot. Only a head has a front. */
struct vehicle_start {
    struct evoron_position position;
    struct access access;
    uint32_t head, ahead, behind; /* the last two may be EVORON_NO_KEY */
    uint32_t pass;                /* of a head */
    bool is_crowded;              /* another stands within a few nodes */
};

struct starts {
    struct vehicle_start *items; /* by key */
    struct drive *drives;        /* by key; at least one */
    size_t count;
    struct lists passes; /* the heads in each, from south to north */
    uint32_t pass_count;
    int crowd_reach; /* for front_start() */
};

/* A fleet as the caller gives it. */
struct starts_order {
    const struct evoron_position *positions;
    const struct evoron_vehicle *vehicles; /* NULL if they are all alike */
    size_t count;
    bool is_for_routes;           /* each gets a pass even in a steady current */
    struct evoron_position focus; /* the cheapest to get there go first, so others may stop early */
};

/* Checks the sea and the fleet, and deals it. Free the starts, whatever the outcome. */
enum evoron_status starts_create(struct starts *starts, const struct evoron_sea *sea,
                                 const struct starts_order *order);
void starts_free(struct starts *starts);

/* The sea as the vehicles of a pass meet it. */
struct medium starts_medium(const struct starts *starts, const struct evoron_sea *sea,
                            uint32_t pass);

/* Starts the fronts of a pass, on the starts' own grid or on its coarse copy. */
void starts_launch(const struct starts *starts, uint32_t pass, struct front *front);

#endif
