/* How far the march is from independent answers. Tests run these small, `make bench` large. */
#ifndef EVORON_TESTS_LIB_MARCHING_ACCURACY_H
#define EVORON_TESTS_LIB_MARCHING_ACCURACY_H

#include <stddef.h>

#include "tests/lib/marching/scene.h"

/* Relative errors of costs. Starts as {0}. */
struct misses {
    size_t count, over_one_percent, over_two_percent;
    double lowest, highest;
};

/* What following routes has shown. Starts as {0}. */
struct sailings {
    struct misses quotes;
    double lateness; /* of a waypoint, as a share of its route's time */
    double haste;    /* the most that a described vehicle needs, as a share of its top speed */
    size_t groundings, waypoints;
};

struct trial_size {
    size_t vehicles, places;
    uint64_t seed;
};

static inline double share_of(size_t part, size_t whole)
{
    return (double)part / (double)whole;
}

void misses_add(struct misses *misses, double cost, double truth);

/* A grounding is a leg within `clearance` metres of the shore, unless one of its ends is. */
void sailings_add(struct sailings *sailings, const struct scene *scene, uint32_t key,
                  const struct evoron_route *route, double clearance);

enum { ATLAS_FLEET_MAX = 32 };

/* A fleet's cells. */
struct atlas {
    struct evoron_region *regions[ATLAS_FLEET_MAX];
    size_t count;
};

struct atlas atlas_of(const struct scene *scene, const struct evoron_position *fleet, size_t count,
                      enum evoron_march_scope scope);
void atlas_free(struct atlas *atlas);

/* EVORON_NO_KEY unless the place is in just one cell. */
uint32_t atlas_owner(const struct atlas *atlas, struct evoron_position place);

/* The share of open water, in a uniform flow, whose cell is not the exact engine's. */
double accuracy_of_fleet(struct scene *scene, const struct evoron_model *model,
                         const struct evoron_position *fleet, struct trial_size size);

/* The same, for a scattered fleet. */
double accuracy_against_exact(struct scene *scene, const struct evoron_model *model,
                              struct trial_size size);

/* Of every `stride`th trip in the file. */
struct misses accuracy_of_lake_trips(struct scene *lake, const char *path, size_t stride,
                                     struct sailings *sailings);

/* A square of water with a round island, in steady gyres. */
struct scene *accuracy_gyre_scene(double speed, double resolution);

struct owner_figures {
    struct misses costs;
    double dear_owners, dear_cells; /* shares of places that go to a vehicle over 2 % too dear */
};

/* Against a lattice of `reach` nodes from the middle to each side. */
struct owner_figures accuracy_in_gyres(const struct scene *scene, int reach, struct trial_size size,
                                       struct sailings *sailings);

/* In open water and a uniform flow, against the straight trips. */
struct owner_figures accuracy_in_flow(const struct scene *scene, struct trial_size size,
                                      struct sailings *sailings);

/* From the origin, under the time metric in open water, against the drifting disk. */
struct misses accuracy_in_tide(const struct scene *scene, struct trial_size size,
                               struct sailings *sailings);

/* The share of the water that is not in just one of the cells that the vehicles find alone. */
double accuracy_of_own_cells(const struct scene *scene, struct trial_size size);

/* Follows the owners' routes to scattered places. Returns the share that has a cell but none. */
double accuracy_of_routes(const struct scene *scene, struct trial_size size,
                          struct sailings *sailings);

#endif
