/* The pretend vehicle of `sail`. It keeps to a trip's route and times, and its battery pays. */
#ifndef EVORON_DAEMON_EVORONCTL_COMMANDS_CRAFT_H
#define EVORON_DAEMON_EVORONCTL_COMMANDS_CRAFT_H

#include <stdbool.h>

#include <evoron/client.h>
#include <evoron/evoron.h>

/* Times are the vehicle's own seconds. */
struct craft {
    struct evoron_point here; /* NAN until it is known */
    double battery;           /* watt-hours when full; NAN for none */
    double hotel_load;        /* watts */
    double gain;              /* percent since the charge was last taken; mostly negative */

    struct evoron_message *reply;    /* that holds the trip */
    const struct evoron_value *trip; /* NULL while it lies still */
    double under_way;                /* since the trip began */
};

/* Takes over the reply, of which the trip is a part. The trip may be NULL. */
void craft_set_out(struct craft *craft, struct evoron_message *reply,
                   const struct evoron_value *trip);
void craft_stop(struct craft *craft);

/* Sails on, or lies still. Returns whether it has arrived, and then it has stopped. */
bool craft_pass_time(struct craft *craft, double seconds);
void craft_recharge(struct craft *craft, double seconds);

/* In metres, in a straight line. */
double craft_distance_to(const struct craft *craft, struct evoron_point point);
double craft_distance_left(const struct craft *craft);

/* What has become of that charge since the last call. One that is NAN counts as full. */
double craft_take_charge(struct craft *craft, double charge);

#endif
