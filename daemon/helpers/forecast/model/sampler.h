/* Reads the current at each site, at the chosen depth and one time. */
#ifndef EVORON_DAEMON_HELPERS_FORECAST_MODEL_SAMPLER_H
#define EVORON_DAEMON_HELPERS_FORECAST_MODEL_SAMPLER_H

#include <evoron/field.h>

#include "daemon/helpers/forecast/conventions/masks.h"
#include "daemon/helpers/forecast/model/levels.h"

struct sampler {
    const struct layout *layout;
    const struct layout_source *source;
    struct levels levels;
    struct land_masks site_masks, component_masks[2];
    double *stored;      /* one component, as it lies in the file */
    double *at_level[2]; /* each component, at the sites */
    double *sums[2], *weights;
};

bool sampler_open(struct sampler *sampler, const struct layout *layout,
                  const struct layout_source *source, double depth, struct error *error);

/* In m/s along the model's own axes, and NAN where there is none. `time` is the file's index. */
bool sampler_read(struct sampler *sampler, size_t time, struct evoron_velocity *velocities,
                  struct error *error);

#endif
