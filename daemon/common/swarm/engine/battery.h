/* What trips leave of a vehicle's charge, once it has gone home too. All charges are in percent. */
#ifndef EVORON_DAEMON_COMMON_SWARM_ENGINE_BATTERY_H
#define EVORON_DAEMON_COMMON_SWARM_ENGINE_BATTERY_H

#include "daemon/common/swarm/engine/engine.h"

/* Powers are in watts, and batteries in watt-hours. */
enum { SECONDS_IN_HOUR = 3600 };

/* Where the vehicle's home is. Fails, saying why, if it has none on this plane. */
bool battery_find_home(const struct scene *scene, uint32_t key, struct evoron_position *home,
                       struct error *error);

/* As view_charge_needed(). */
bool battery_charge_needed(struct engine *engine, uint32_t key, double *percent,
                           struct error *error);

/*
 * Whether the charge will only just get the vehicle home, given what battery_charge_needed() found.
 * One that was low stays so until it has clearly more.
 */
bool battery_is_low(const struct view_vehicle *vehicle, double needed, bool was_low);

struct battery_trip {
    struct evoron_claim claim;
    struct evoron_position target;
    double departure;  /* the seconds to wait first */
    bool may_estimate; /* the way home, unless that leaves the vehicle short */
};

/*
 * The charge after the wait, the trip and the way home. It is NAN where the battery sets no limit,
 * and -INFINITY if there is no way home.
 */
bool battery_charge_left(struct engine *engine, const struct battery_trip *trip, double *percent,
                         struct error *error);

/* Whether that charge is below the vehicle's reserve. */
bool battery_is_short(const struct scene *scene, uint32_t key, double charge_left);

#endif
