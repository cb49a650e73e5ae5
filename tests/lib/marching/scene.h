/* Made-up seas, and the real lake. A scene points into itself, so it lives on the heap. */
#ifndef EVORON_TESTS_LIB_MARCHING_SCENE_H
#define EVORON_TESTS_LIB_MARCHING_SCENE_H

#include <stdbool.h>
#include <stddef.h>

#include <evoron/evoron.h>

#include "tests/support/random.h"

enum { SCENE_RINGS_MAX = 128, SCENE_POINTS_MAX = 8192, SCENE_TIMES_MAX = 256 };

struct scene {
    struct evoron_sea sea;
    struct evoron_grid *grid;
    struct evoron_box box;
    struct evoron_ring rings[SCENE_RINGS_MAX];
    struct evoron_point points[SCENE_POINTS_MAX];
    size_t ring_count, point_count;
    double times[SCENE_TIMES_MAX];
    struct evoron_vehicle described[EVORON_MARCH_DESCRIBED_MAX];
    struct evoron_velocity *velocities;
    const struct evoron_vehicle *vehicles; /* by key; NULL if they are all alike */
};

enum { SCENE_KINDS = 4 };

/* A boat, a glider, a launch and a submersible. */
extern const struct evoron_vehicle SCENE_VEHICLES[SCENE_KINDS];

/* Describes up to 256, which take those kinds in turn. With a spread, no two are quite alike. */
void scene_describe(struct scene *scene, double spread);

static inline const struct evoron_vehicle *scene_vehicle(const struct scene *scene, size_t key)
{
    return scene->vehicles ? &scene->vehicles[key] : NULL;
}

/* No water yet, no current, and a cruise speed of 1 under the energy metric. */
struct scene *scene_create(void);
void scene_destroy(struct scene *scene);

void scene_add_ring(struct scene *scene, const struct evoron_point *points, size_t count,
                    bool is_hole);
void scene_add_box(struct scene *scene, struct evoron_box box, bool is_hole);
void scene_add_round_island(struct scene *scene, struct evoron_point centre, double radius);

/* A square of water round the origin. */
struct scene *scene_of_square(double half_side);

/* Millinocket Lake, on the plane that its expected trips use. */
struct scene *scene_of_lake(const char *path);

/* Builds the grid, once all rings are there. */
void scene_lay_grid(struct scene *scene, double resolution);

void scene_set_flow(struct scene *scene, double speed, double toward);

/* Three by two gyres over the water's box, of that top speed. With a period, they wax and wane. */
void scene_set_gyres(struct scene *scene, double speed, double period);

/* The same everywhere, and turning once round the compass in each period. */
void scene_set_tide(struct scene *scene, double speed, double period);

/* In the metric's unit. */
static inline double scene_cost(const struct scene *scene, struct evoron_trip trip)
{
    return scene->sea.metric == EVORON_METRIC_TIME ? trip.time : trip.energy;
}

struct evoron_position scene_position(double east, double north);
void scene_scatter(const struct scene *scene, struct random *random,
                   struct evoron_position *positions, size_t count);

struct evoron_march *scene_march(const struct scene *scene, const struct evoron_position *positions,
                                 size_t count, enum evoron_march_scope scope, uint32_t key);

#endif
