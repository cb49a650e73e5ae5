#include "lib/drive.h"

/* Newton's method is then right to about nine digits. */
enum { NEWTON_STEPS = 5 };

struct drive drive_of_metric(enum evoron_metric metric)
{
    if (metric == EVORON_METRIC_TIME)
        return (struct drive){DRIVE_TIMED,         2,           .hotel = 1,      .top = 1,
                              .economy = INFINITY, .cruise = 1, .slack_cost = 1, .top_power = 1};
    return (struct drive){
        DRIVE_PAPER,  2,           .hotel = 1,      .propulsion = 1,      .top = INFINITY,
        .economy = 1, .cruise = 1, .slack_cost = 2, .top_power = INFINITY};
}

/* Unlike cbrt(), this gives the same bits on every CPU. Each round gains two more. */
static double cube_root(double value)
{
    double root = 1;
    for (int round = 0; round < 32; round++)
        root = sqrt(sqrt(root * value));
    return root;
}

struct drive drive_of_vehicle(const struct evoron_vehicle *vehicle, enum evoron_metric metric)
{
    struct drive drive = {DRIVE_DESCRIBED, vehicle->exponent, vehicle->hotel_load,
                          .top = vehicle->top_speed};
    double squared = vehicle->speed * vehicle->speed;
    drive.propulsion = (vehicle->power - vehicle->hotel_load) /
                       (drive.exponent == 3 ? squared * vehicle->speed : squared);
    drive.top_power = drive_rate(&drive, drive.top * drive.top);
    double ratio = drive.hotel / drive.propulsion;
    drive.economy = drive.exponent == 3 ? cube_root(ratio / 2) : sqrt(ratio);
    if (metric == EVORON_METRIC_TIME) {
        drive.hotel = 1;
        drive.propulsion = 0;
        drive.economy = INFINITY;
    }
    drive.cruise = fmin(drive.economy, drive.top);
    drive.slack_cost = drive_rate(&drive, drive.cruise * drive.cruise) / drive.cruise;
    return drive;
}

/*
 * The cost of a metre is least where P'(v) (ahead / v) ground = P(v). For a square law that has a
 * closed form, from which Newton's method finds the answer for a cube.
 */
double drive_cheapest_ahead(const struct drive *drive, double along, double aside)
{
    double economy = drive->economy;
    double ahead = sqrt(along * along + aside * aside + economy * economy) - along;
    for (int step = 0; drive->exponent == 3 && step < NEWTON_STEPS; step++) {
        double squared = ahead * ahead + aside * aside, speed = sqrt(squared),
               ground = ahead + along;
        double excess = speed * (3 * ahead * ground - squared) - 2 * economy * economy * economy;
        ahead -= excess * speed / (3 * ground * (ahead * ahead + squared));
    }
    return ahead;
}
