/* What the library's suites share: shorthands, and answers worked out without the library. */
#ifndef EVORON_TESTS_LIB_CHECKS_H
#define EVORON_TESTS_LIB_CHECKS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <evoron/evoron.h>

#include "tests/lib/fleets.h"
#include "tests/support/suite.h"

/* For inner loops: ck_assert() makes a system call each time that it passes. */
#define require(condition, ...)        \
    do {                               \
        if (!(condition))              \
            ck_abort_msg(__VA_ARGS__); \
    } while (0)

#define require_ok(call) require((call) == EVORON_OK, "failed: %s", #call)

#define METRES(east, north) ((struct evoron_position){(east)*1000, (north)*1000})
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* The paper's setting: east is its x, and north its y. */
extern const struct evoron_model EASTWARD;

/* A set of keys below 64. */
static inline uint64_t key_bit(uint32_t key)
{
    return UINT64_C(1) << key;
}

struct evoron_graph *graph_of(const struct evoron_model *model, const struct evoron_position *fleet,
                              size_t count, uint32_t own);
struct evoron_partition *partition_of(const struct evoron_model *model,
                                      const struct evoron_position *fleet, size_t count);
uint64_t root_set(const struct evoron_graph *graph);
uint64_t neighbour_set(const struct evoron_cell *cell);
bool cells_equal(const struct evoron_cell *a, const struct evoron_cell *b);

/* Where a position counts as being, once it is rounded in the flow's frame. */
struct evoron_point rounded_point(const struct evoron_model *model,
                                  struct evoron_position position);

/* The metric's own formula, scaled to metres: it changes by at most 2 for each metre moved. */
double cost_between(const struct evoron_model *model, struct evoron_point from,
                    struct evoron_point to);

struct evoron_point random_point_in(struct random *random, struct evoron_box box);
bool polygon_contains(const struct evoron_polygon *polygon, struct evoron_point point);
double distance_to_outline(const struct evoron_polygon *polygon, struct evoron_point point);

/* Asks GEOS, and checks that the ring runs counter-clockwise. An empty polygon is valid. */
bool polygon_is_valid(const struct evoron_polygon *polygon);

#endif
