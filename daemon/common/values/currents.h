/* The currents of a file: a tide table, or a forecast's window on the swarm's plane. */
#ifndef EVORON_DAEMON_COMMON_VALUES_CURRENTS_H
#define EVORON_DAEMON_COMMON_VALUES_CURRENTS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <evoron/field.h>

#include "daemon/common/values/sea.h"
#include "lib/base/error.h"

/* In m/s. A faster current is refused as a likely error of units. */
#define CURRENTS_SPEED_MAX 15.0

enum currents_kind {
    CURRENTS_TIDE_TABLE, /* the same everywhere */
    CURRENTS_FORECAST,
};

/* The names that a forecast has for the two components of its current. */
struct currents_variables {
    char names[2][SEA_VARIABLE_SIZE];
};

/* Immutable and counted, so views on several threads may share one. */
struct currents;

/*
 * Both take over their arrays, which come from malloc(), even when they fail. There is at least
 * one time, and times are Unix seconds that rise.
 */
struct currents *currents_create_tide_table(double *times, struct evoron_velocity *velocities,
                                            size_t count, struct error *error);
/* A node whose `east` is NAN is a gap, which `flow` fills. */
struct currents *currents_create_forecast(const struct evoron_field *field, uint64_t fingerprint,
                                          const struct currents_variables *variables,
                                          struct evoron_velocity flow, struct error *error);

/* Both accept NULL. The last release frees the currents. */
struct currents *currents_retain(struct currents *currents);
void currents_release(struct currents *currents);

enum currents_kind currents_kind(const struct currents *currents);

/* NULL for a tide table. */
const struct currents_variables *currents_variables(const struct currents *currents);

/* What the march reads. Its gaps are filled, and it lasts as long as the currents. */
const struct evoron_field *currents_field(const struct currents *currents);

/* A speed that the current never exceeds, anywhere or at any time. */
double currents_fastest(const struct currents *currents);

/* The file's first and last times. */
double currents_from(const struct currents *currents);
double currents_to(const struct currents *currents);

/* Whether the date lies within the file. A file with one time holds for ever. */
bool currents_cover(const struct currents *currents, double date);

/* Beyond the file's times, the nearest holds. */
struct evoron_velocity currents_at(const struct currents *currents, struct evoron_point point,
                                   double date);

/* Whether the file has no say in the current there: in a gap, or beyond what was read of it. */
bool currents_have_gap_at(const struct currents *currents, struct evoron_point point, double date);

/*
 * The same on every CPU for the same content read at the same depth, whatever the file's name.
 * It is 0 for NULL, and for nothing else.
 */
uint64_t currents_fingerprint(const struct currents *currents);

/* Folds a number, rounded to a step, into a fingerprint in the making. It may be NAN. */
uint64_t currents_fingerprint_add(uint64_t fingerprint, double value, double steps_per_unit);

#endif
