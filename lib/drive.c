#include "lib/drive.h"

static const double SECONDS_PER_HOUR = 3600;

/* After a step of this share of the speed over the ground, Newton's method has five digits. */
static const double LAST_STEP = 0.003;
enum { MOST_STEPS = 8 };

struct drive drive_of_metric(enum evoron_metric metric, double cruise_speed)
{
    bool is_timed = metric == EVORON_METRIC_TIME;
    return (struct drive){
        .kind = is_timed ? DRIVE_TIMED : DRIVE_PAPER,
        .exponent = 2,
        .hotel = 1,
        .propulsion = is_timed ? 0 : 1,
        .top = is_timed ? 1 : INFINITY,
        .economy = is_timed ? INFINITY : 1,
        .cruise = cruise_speed,
        .power = cruise_speed * cruise_speed,
        .worth = is_timed ? 1 / cruise_speed : cruise_speed,
    };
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
    if (metric == EVORON_METRIC_TIME) {
        struct drive drive = drive_of_metric(metric, vehicle->top_speed);
        drive.is_described = true;
        drive.power = evoron_vehicle_power(vehicle, vehicle->top_speed) / SECONDS_PER_HOUR;
        return drive;
    }
    double ratio = vehicle->hotel_load / (vehicle->power - vehicle->hotel_load);
    double economy = vehicle->speed * (vehicle->exponent == 3 ? cube_root(ratio / 2) : sqrt(ratio));
    double cruise = fmin(economy, vehicle->top_speed);
    double watts = evoron_vehicle_power(vehicle, cruise) / 2;
    return (struct drive){
        .kind = DRIVE_POWERED,
        .is_described = true,
        .exponent = vehicle->exponent,
        .hotel = vehicle->hotel_load / watts,
        .propulsion = 2 - vehicle->hotel_load / watts,
        .top = vehicle->top_speed / cruise,
        .economy = economy / cruise,
        .cruise = cruise,
        .power = watts / SECONDS_PER_HOUR,
        .worth = watts / SECONDS_PER_HOUR / cruise,
    };
}

/*
 * The cost of a metre is least where P'(v) (ahead / v) ground = P(v). For a square law that has a
 * closed form, from which Newton's method finds the answer for a cube.
 */
double drive_cheapest_ahead(const struct drive *drive, double along, double aside, double most)
{
    double economy = drive->economy;
    double ahead = sqrt(along * along + aside * aside + economy * economy) - along;
    ahead = ahead < most ? ahead : most;
    for (int i = 0; drive->exponent == 3 && i < MOST_STEPS; i++) {
        double squared = ahead * ahead + aside * aside, speed = sqrt(squared);
        double ground = ahead + along;
        double excess = speed * (3 * ahead * ground - squared) - 2 * economy * economy * economy;
        double before = ahead;
        ahead -= excess * speed / (3 * ground * (ahead * ahead + squared));
        ahead = ahead < most ? ahead : most;
        if (fabs(ahead - before) <= LAST_STEP * ground)
            break;
    }
    return ahead;
}
