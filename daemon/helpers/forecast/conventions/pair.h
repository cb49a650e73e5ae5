/* Finds the two variables that hold the velocity of the sea water. */
#ifndef EVORON_DAEMON_HELPERS_FORECAST_CONVENTIONS_PAIR_H
#define EVORON_DAEMON_HELPERS_FORECAST_CONVENTIONS_PAIR_H

#include "daemon/common/input/currents/protocol.h"
#include "daemon/helpers/forecast/conventions/rating.h"

struct velocity_pair {
    const struct variable *variables[2];
    double units[2]; /* m/s or degrees in one */
    bool is_polar;   /* they are a speed and a direction, and not two components */
    bool is_from;    /* the direction is where the water comes from */
    enum pair_axes axes;
    int dimension; /* where one variable holds both, the dimension that parts them */
};

bool pair_find(struct velocity_pair *pair, const struct dataset *dataset,
               const struct forecast_order *order, struct error *error);

#endif
