/*
 * The sea in one vehicle's own units (lib/drive.h), and what it costs to cross. Lengths are in
 * nodes, so a unit of time is that of one node in slack water. Times count from departure.
 */
#ifndef EVORON_LIB_MARCHING_SEA_MEDIUM_H
#define EVORON_LIB_MARCHING_SEA_MEDIUM_H

#include <stdbool.h>

#include <evoron/march.h>

#include "lib/drive.h"
#include "lib/marching/grid/grid.h"
#include "lib/marching/sea/field.h"

/* One thread's view of a sea, which must outlast it. */
struct medium {
    const struct evoron_sea *sea;
    const struct evoron_grid *grid;
    const struct drive *drives; /* by key */
    const struct drive *drive;  /* of the vehicle that was chosen */
    struct field_reader reader;
    struct spot field_corner; /* the grid's corner, in the field's columns and rows */
    double field_scale;       /* the field's columns in a node */
    bool is_steady;           /* the current stays as it is from departure on */
    bool is_constant;         /* it is also the same everywhere */
    double seconds;           /* in a unit of time */
    double per_speed;         /* the inverse of the cruise speed */
    double field_step; /* the field's spacing, or infinity if it has one column and one row */
};

/* EVORON_OK or EVORON_INVALID. Without vehicles, the sea's cruise speed must serve. */
enum evoron_status medium_check(const struct evoron_sea *sea, const struct evoron_vehicle *vehicles,
                                size_t count);

/* It begins with the first drive chosen. */
struct medium medium_of(const struct evoron_sea *sea, const struct drive *drives);

static inline void medium_choose(struct medium *medium, uint32_t key)
{
    medium->drive = &medium->drives[key];
    medium->per_speed = 1 / medium->drive->cruise;
    medium->seconds = medium->grid->resolution * medium->per_speed;
}

/* Whether some current could forbid a leg. */
static inline bool medium_has_top_speed(const struct medium *medium)
{
    return medium->drive->kind != DRIVE_PAPER;
}

/* One that reads the current less often: enough to choose a way, but not to quote it. */
struct medium medium_sketch(const struct medium *medium);

ALWAYS_INLINE struct spot medium_current(struct medium *medium, struct spot spot, double time)
{
    struct spot on_field = spot_along(medium->field_corner, spot, medium->field_scale);
    struct evoron_velocity velocity = field_read(&medium->reader, on_field.x, on_field.y,
                                                 medium->sea->departure + time * medium->seconds);
    return (struct spot){velocity.east * medium->per_speed, velocity.north * medium->per_speed};
}

static inline bool medium_outruns(const struct medium *medium, struct spot current)
{
    return spot_dot(current, current) >= medium->drive->top * medium->drive->top;
}

/*
 * A slight swerve raises the cost by at most this many times the share of length that it adds.
 * It is 1 in slack water, and infinite where the current outruns the vehicle.
 */
static inline double medium_stiffness(struct medium *medium, struct spot spot, double time)
{
    struct spot current = medium_current(medium, spot, time);
    double speed = sqrt(spot_dot(current, current));
    double spare = 1 - speed / medium->drive->top, ground = sqrt(speed * speed + 1);
    double at_top = spare > 0 ? 1 / (spare * spare) : INFINITY;
    return medium->drive->kind == DRIVE_TIMED ? at_top : greater(at_top, ground * (ground + speed));
}

/* Of going one node along the unit step `way`, through a steady current. */
static inline struct effort medium_pace(const struct medium *medium, struct spot current,
                                        struct spot way)
{
    return drive_pace(medium->drive, spot_dot(current, way), spot_cross(current, way));
}

/* The cost of a leg so short that the current along it is as good as steady; or infinity. */
static inline struct effort medium_hop(const struct medium *medium, struct spot current,
                                       struct spot from, struct spot to)
{
    double length = spot_gap(from, to);
    if (length == 0)
        return (struct effort){0};
    struct spot way = spot_scaled(spot_from(from, to), 1 / length);
    struct effort pace = medium_pace(medium, current, way);
    return (struct effort){pace.shortfall > 0 ? INFINITY : pace.cost * length, pace.time * length,
                           pace.shortfall};
}

/* Follows a straight leg through the current at each place and time on the way. */
struct effort medium_leg(struct medium *medium, struct spot from, struct spot to, double time);

/* A leg between a place and the nearest water. Where the current would forbid it, there is none. */
static inline struct effort medium_join(struct medium *medium, struct spot from, struct spot to,
                                        double time)
{
    struct effort leg = medium_leg(medium, from, to, time);
    return (struct effort){leg.cost, leg.time, 0};
}

/* In the metric's own unit. */
static inline double medium_true_cost(const struct medium *medium, double cost)
{
    return cost * medium->grid->resolution * medium->drive->worth;
}

static inline double medium_true_energy(const struct medium *medium, double cost)
{
    return cost * medium->seconds * medium->drive->power;
}

#endif
