#include <evoron/vehicle.h>

#include "lib/angle.h"
#include "lib/drive.h"
#include "lib/position.h"

static bool is_speed(double speed)
{
    return speed >= EVORON_VEHICLE_SPEED_MIN && speed <= EVORON_VEHICLE_SPEED_MAX;
}

enum evoron_status evoron_vehicle_check(const struct evoron_vehicle *vehicle)
{
    return is_speed(vehicle->speed) && is_speed(vehicle->top_speed) &&
                   vehicle->hotel_load >= EVORON_VEHICLE_POWER_MIN &&
                   vehicle->power > vehicle->hotel_load &&
                   vehicle->power <= EVORON_VEHICLE_POWER_MAX &&
                   (vehicle->exponent == 2 || vehicle->exponent == 3)
               ? EVORON_OK
               : EVORON_INVALID;
}

double evoron_vehicle_power(const struct evoron_vehicle *vehicle, double speed)
{
    double share = fabs(speed) / vehicle->speed;
    return vehicle->hotel_load + (vehicle->power - vehicle->hotel_load) * share * share *
                                     (vehicle->exponent == 3 ? share : 1);
}

enum evoron_status evoron_vehicle_trip(const struct evoron_vehicle *vehicle,
                                       enum evoron_metric metric, struct evoron_velocity current,
                                       struct evoron_position from, struct evoron_position to,
                                       struct evoron_trip *trip)
{
    if (evoron_vehicle_check(vehicle) != EVORON_OK || !isfinite(current.east) ||
        !isfinite(current.north) ||
        (metric != EVORON_METRIC_ENERGY && metric != EVORON_METRIC_TIME))
        return EVORON_INVALID;
    if (!position_in_range(from) || !position_in_range(to))
        return EVORON_TOO_FAR;
    struct evoron_point start = evoron_position_to_point(from), end = evoron_position_to_point(to);
    double east = end.east - start.east, north = end.north - start.north;
    double length = sqrt(east * east + north * north);
    if (length == 0) {
        *trip = (struct evoron_trip){0};
        return EVORON_OK;
    }
    struct drive drive = drive_of_vehicle(vehicle, metric);
    double scale = length * drive.cruise;
    struct effort pace = drive_pace(&drive, (current.east * east + current.north * north) / scale,
                                    (current.east * north - current.north * east) / scale);
    if (pace.shortfall > 0)
        return EVORON_UNREACHABLE;
    double seconds = length / drive.cruise, time = pace.time * seconds;
    east = east / time - current.east;
    north = north / time - current.north;
    double speed = fmin(sqrt(east * east + north * north), vehicle->top_speed);
    *trip = (struct evoron_trip){drive.power * pace.cost * seconds, time,
                                 angle_heading(east, north), speed};
    return EVORON_OK;
}
