/*
 * How a vehicle makes way along a line through a current, and what that costs. The current has a
 * part `along` the line and a part `aside`. The vehicle must cancel the second, and chooses how
 * fast to go `ahead` through the water.
 */
#ifndef EVORON_LIB_DRIVE_H
#define EVORON_LIB_DRIVE_H

#include <math.h>
#include <stdbool.h>

#include <evoron/vehicle.h>

/* A vehicle that makes less than this share of its top speed over the ground is stalled. */
#define DRIVE_STALL_SHARE 0.001

/* The current across a line may take this share of the top speed. It may be more between readings.
 */
#define DRIVE_MOST_ASIDE 0.995

#define SECONDS_PER_HOUR 3600.0

/* The first two are for vehicles that are all alike, with speeds in cruise speeds. */
enum drive_kind {
    DRIVE_PAPER,     /* the cost of a unit of time is 1 + v², at any speed v */
    DRIVE_TIMED,     /* it is 1, at a speed of 1 */
    DRIVE_DESCRIBED, /* it is hotel + propulsion * v^exponent, up to the top speed, in m/s */
};

struct drive {
    enum drive_kind kind;
    int exponent;
    double hotel, propulsion; /* under the time metric, 1 and 0 */
    double top;
    double economy;    /* the cheapest speed in slack water, were there no top speed */
    double cruise;     /* the speed that it holds there */
    double slack_cost; /* of a unit of length there */
    double top_power;  /* in watts, or for the first two in cruise speeds squared */
};

struct effort {
    double cost, time;
    double shortfall; /* above 0 if the current forbids it: by how much speed, times how far */
};

struct drive drive_of_metric(enum evoron_metric metric);

/* The vehicle must be valid. Under the energy metric, costs are in joules. */
struct drive drive_of_vehicle(const struct evoron_vehicle *vehicle, enum evoron_metric metric);

/* The cheapest speed ahead for a described vehicle, were there no top speed. */
double drive_cheapest_ahead(const struct drive *drive, double along, double aside);

/* The cost of a unit of time, given the square of the speed through the water. */
static inline double drive_rate(const struct drive *drive, double squared)
{
    return drive->hotel +
           drive->propulsion * (drive->exponent == 3 ? squared * sqrt(squared) : squared);
}

/* Of going one unit of length. Where that is forbidden, the cost and time are those of slack water.
 */
static inline struct effort drive_pace(const struct drive *drive, double along, double aside)
{
    if (drive->kind == DRIVE_PAPER) {
        double ground = sqrt(along * along + aside * aside + 1);
        /* Downstream, the plain difference would cancel. */
        double half = along > 0 ? (1 + aside * aside) / (ground + along) : ground - along;
        return (struct effort){2 * half, 1 / ground, 0};
    }
    double most_aside = DRIVE_MOST_ASIDE * drive->top, stall = DRIVE_STALL_SHARE * drive->top;
    if (fabs(aside) <= most_aside) {
        double ahead = sqrt(drive->top * drive->top - aside * aside);
        if (drive->propulsion > 0)
            ahead = fmin(ahead, drive_cheapest_ahead(drive, along, aside));
        if (along + ahead >= stall) {
            double time = 1 / (along + ahead);
            return (struct effort){drive_rate(drive, ahead * ahead + aside * aside) * time, time,
                                   0};
        }
    }
    double needed = along > 0 ? fabs(aside) : sqrt(along * along + aside * aside);
    return (struct effort){drive->slack_cost, 1 / drive->cruise,
                           (needed > most_aside ? needed - most_aside : 0) + stall};
}

#endif
