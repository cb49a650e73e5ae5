/* A real vehicle: the power that it draws at each speed, and what a straight trip costs it. */
#ifndef EVORON_VEHICLE_H
#define EVORON_VEHICLE_H

#include <evoron/field.h>
#include <evoron/model.h>
#include <evoron/plane.h>
#include <evoron/status.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A vehicle's speeds lie between these, in m/s, and its powers between the next two, in watts. */
#define EVORON_VEHICLE_SPEED_MIN 0.001
#define EVORON_VEHICLE_SPEED_MAX 1000.0
#define EVORON_VEHICLE_POWER_MIN 1e-6
#define EVORON_VEHICLE_POWER_MAX 1e9

/* At the speed v, it draws hotel_load + (power - hotel_load) * (v / speed)^exponent. */
struct evoron_vehicle {
    double speed;      /* through the water */
    double power;      /* of the whole vehicle at that speed; above the hotel load */
    double hotel_load; /* at rest */
    double top_speed;  /* the most that it makes through the water */
    int exponent;      /* 3, or the paper's 2 */
};

/* EVORON_OK or EVORON_INVALID. */
enum evoron_status evoron_vehicle_check(const struct evoron_vehicle *vehicle);

/* In watts, at a speed through the water. The vehicle must be valid. */
double evoron_vehicle_power(const struct evoron_vehicle *vehicle, double speed);

/*
 * The straight trip through a steady current, with its energy in watt-hours; or EVORON_UNREACHABLE.
 * Under the energy metric the vehicle holds the speed that is cheapest for each metre made good, up
 * to its top speed. Under time, it goes at its top speed.
 */
enum evoron_status evoron_vehicle_trip(const struct evoron_vehicle *vehicle,
                                       enum evoron_metric metric, struct evoron_velocity current,
                                       struct evoron_position from, struct evoron_position to,
                                       struct evoron_trip *trip);

#ifdef __cplusplus
}
#endif

#endif
