/*
 * How a vehicle makes way along a line through a current, and what that costs. The current has a
 * part `along` the line and a part `aside`. The vehicle must cancel the second, and chooses how
 * fast to go `ahead` through the water.
 *
 * Each vehicle is measured in units of its own, so that one set of tolerances serves a glider and a
 * launch. Its speeds are in *cruise speeds*, the one that it holds in slack water. Its *rate*, the
 * cost of a unit of time, is 2 at that speed under the energy metric, and always 1 under time.
 */
#ifndef EVORON_LIB_DRIVE_H
#define EVORON_LIB_DRIVE_H

#include <math.h>
#include <stdbool.h>

#include <evoron/vehicle.h>

/* A vehicle that makes less than this share of its top speed over the ground is stalled. */
#define DRIVE_STALL_SHARE 0.001

/* A current across a line may take this share of the top speed. It may be more between readings. */
#define DRIVE_MOST_ASIDE 0.995

enum drive_kind {
    DRIVE_PAPER,   /* the rate is 1 + v², at any speed v */
    DRIVE_TIMED,   /* it is 1, at a speed of 1 */
    DRIVE_POWERED, /* it is hotel + propulsion * v^exponent, up to the top speed */
};

struct drive {
    enum drive_kind kind;
    bool is_described;
    int exponent;
    double hotel, propulsion;
    double top;
    double economy; /* the cheapest speed in slack water, were there no top speed */

    double cruise; /* in m/s */
    double power;  /* the energy of a second at a rate of 1: in Wh if described, or else m²/s */
    double worth;  /* the true cost of a metre at a cost of 1, in the metric's unit */
};

struct effort {
    double cost, time;
    double shortfall; /* above 0 if the current forbids it: by how much speed, times how far */
};

/* For vehicles that are all alike. */
struct drive drive_of_metric(enum evoron_metric metric, double cruise_speed);

/* The vehicle must be valid. */
struct drive drive_of_vehicle(const struct evoron_vehicle *vehicle, enum evoron_metric metric);

/* The cheapest speed ahead for a powered drive, which can make `most` and then gains ground. */
double drive_cheapest_ahead(const struct drive *drive, double along, double aside, double most);

/* Given the square of the speed through the water. */
static inline double drive_rate(const struct drive *drive, double squared)
{
    return drive->hotel +
           drive->propulsion * (drive->exponent == 3 ? squared * sqrt(squared) : squared);
}

/* Of one unit of length. Where that is forbidden, the cost and time are those of slack water. */
static inline struct effort drive_pace(const struct drive *drive, double along, double aside)
{
    if (drive->kind == DRIVE_PAPER) {
        double ground = sqrt(along * along + aside * aside + 1);
        /* Downstream, the plain difference would cancel. */
        double half = along > 0 ? (1 + aside * aside) / (ground + along) : ground - along;
        return (struct effort){2 * half, 1 / ground, 0};
    }
    double most_aside = DRIVE_MOST_ASIDE * drive->top, stall = DRIVE_STALL_SHARE * drive->top;
    double ahead = fabs(aside) <= most_aside ? sqrt(drive->top * drive->top - aside * aside) : NAN;
    if (along + ahead >= stall) {
        if (drive->kind == DRIVE_TIMED)
            return (struct effort){1 / (along + ahead), 1 / (along + ahead), 0};
        ahead = drive_cheapest_ahead(drive, along, aside, ahead);
        double time = 1 / (along + ahead);
        return (struct effort){drive_rate(drive, ahead * ahead + aside * aside) * time, time, 0};
    }
    double needed = along > 0 ? fabs(aside) : sqrt(along * along + aside * aside);
    return (struct effort){drive->hotel + drive->propulsion, 1,
                           (needed > most_aside ? needed - most_aside : 0) + stall};
}

#endif
