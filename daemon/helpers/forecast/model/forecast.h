/* A forecast's window at one depth, read whole into the one shape that every model is given. */
#ifndef EVORON_DAEMON_HELPERS_FORECAST_MODEL_FORECAST_H
#define EVORON_DAEMON_HELPERS_FORECAST_MODEL_FORECAST_H

#include <evoron/field.h>

#include "daemon/common/input/currents/protocol.h"
#include "daemon/common/values/currents.h"
#include "daemon/helpers/forecast/conventions/times.h"
#include "daemon/helpers/forecast/model/mesh.h"

struct forecast {
    struct currents_variables variables;
    struct model_mesh mesh;
    struct forecast_times times;
    bool *is_wet; /* for each site, whether it has a value at any time */
    /* By time and then by site, along the plane's axes, or NAN. NULL if no field was ordered. */
    struct evoron_velocity *velocities;
    uint64_t fingerprint;
};

bool forecast_read(struct forecast *forecast, const struct dataset *dataset,
                   const struct forecast_order *order, struct error *error);

#endif
