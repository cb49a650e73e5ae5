/* Turns velocities from a model's axes to those of the swarm's plane. */
#ifndef EVORON_DAEMON_HELPERS_FORECAST_MODEL_TURNING_H
#define EVORON_DAEMON_HELPERS_FORECAST_MODEL_TURNING_H

#include <evoron/field.h>

#include "daemon/helpers/forecast/model/layout.h"

struct turning {
    /*
     * For each site, the unit vector on the plane along which the first component points. The
     * second is a quarter turn to its left. Even east needs turning, by a degree 100 km from the
     * origin.
     */
    struct evoron_velocity *axes;
    /* Release 1.1.0 took these components for eastward and northward, and must not seem to agree.
     */
    bool is_new;
};

bool turning_find(struct turning *turning, const struct layout *layout,
                  const struct layout_source *source, struct error *error);

void turning_apply(const struct evoron_velocity *axes, struct evoron_velocity *velocities,
                   size_t count);

#endif
