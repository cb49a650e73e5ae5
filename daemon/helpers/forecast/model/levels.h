/* Which levels lie round the chosen depth, at each site. */
#ifndef EVORON_DAEMON_HELPERS_FORECAST_MODEL_LEVELS_H
#define EVORON_DAEMON_HELPERS_FORECAST_MODEL_LEVELS_H

#include "daemon/helpers/forecast/model/layout.h"

/* Outside the levels, both are the nearest. */
struct level_bracket {
    uint16_t above, below;
    float above_depth, below_depth;
};

struct levels {
    int dimensions[2]; /* for each component, or NO_DIMENSION */
    size_t count;
    bool *is_used;
    double depth;
    struct level_bracket *brackets;
    size_t stride; /* 0 if all sites share one bracket, or else 1 */
};

bool levels_choose(struct levels *levels, const struct layout *layout,
                   const struct layout_source *source, double depth, struct error *error);

/* The level's share of the current at the site, from 0 to 1. */
double levels_weight(const struct levels *levels, size_t level, size_t site);

#endif
