/* Whether the march's answers agree with each other. Tests run this small, `make bench` large. */
#ifndef EVORON_TESTS_LIB_MARCHING_AGREEMENT_H
#define EVORON_TESTS_LIB_MARCHING_AGREEMENT_H

#include "tests/lib/marching/accuracy.h"

enum water_kind {
    WATER_DOCK,
    WATER_SHORE,
    WATER_CANALS,
    WATER_TURNING_TIDE,
    WATER_MIXED_FLEET,
    WATER_OUTRUNNING_GYRES,
    WATER_OUTRUNNING_TIDE,
    WATER_KIND_COUNT,
};

extern const char *const WATER_NAMES[WATER_KIND_COUNT];

/* Counts of places, but for the last two, which are of pairs of vehicles. Starts as {0}. */
struct disagreements {
    size_t places;
    size_t dear_owners; /* evoron_march_cheapest() is over 1 % from the cheapest trip */
    size_t dear_quotes; /* so is evoron_march_quote() */
    size_t strays;      /* well inside a cell that is not its owner's, or outside all */
    size_t ties;        /* the same, but that cell's vehicle pays as little as the owner */
    size_t routeless;   /* well inside a cell, with no owner */
    size_t borders, one_sided;
};

/* Draws a sea of that kind, 2 km across, and a fleet. Each vehicle marches its own cell. */
void agreement_try(enum water_kind kind, double resolution, struct trial_size size,
                   struct disagreements *found);

#endif
