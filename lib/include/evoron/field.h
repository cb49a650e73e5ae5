/* A current that varies in space and time. */
#ifndef EVORON_FIELD_H
#define EVORON_FIELD_H

#include <stddef.h>

#include <evoron/plane.h>
#include <evoron/status.h>

#ifdef __cplusplus
extern "C" {
#endif

/* In m/s, along the plane's axes. */
struct evoron_velocity {
    float east, north;
};

/*
 * Velocities on a regular grid of the plane, at one or more times. They are interpolated linearly
 * along all three axes, and beyond the grid or its times the nearest holds. So a tide table has one
 * column and one row, and a steady flow also has one time. There are no gaps: fill them first.
 *
 * The arrays are borrowed, and must last as long as any handle that was given the field.
 */
struct evoron_field {
    struct evoron_point corner; /* where column 0 meets row 0; columns go east, and rows north */
    double spacing;             /* above 0 */
    size_t columns, rows, time_count;
    const double *times;                      /* rising, in seconds on any clock */
    const struct evoron_velocity *velocities; /* by time, then row, then column */
};

/* EVORON_OK or EVORON_INVALID. It reads every velocity, which calls that take a field do not. */
enum evoron_status evoron_field_check(const struct evoron_field *field);

struct evoron_velocity evoron_field_at(const struct evoron_field *field, struct evoron_point point,
                                       double time);

#ifdef __cplusplus
}
#endif

#endif
