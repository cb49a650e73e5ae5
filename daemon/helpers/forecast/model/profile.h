/* How deep a model's levels are: section 4.3 and appendix D of CF, and the habits of models. */
#ifndef EVORON_DAEMON_HELPERS_FORECAST_MODEL_PROFILE_H
#define EVORON_DAEMON_HELPERS_FORECAST_MODEL_PROFILE_H

#include "daemon/helpers/forecast/model/layout.h"

enum profile_kind {
    PROFILE_FIXED,     /* each level has one depth */
    PROFILE_SIGMA,     /* each is a share of the way to the floor */
    PROFILE_STRETCHED, /* the same, but crowded toward the surface or the floor, as in ROMS */
    PROFILE_LISTED,    /* a variable gives the height of every point */
    PROFILE_UNKNOWN,   /* only the order of the levels is known */
};

struct level_profile {
    enum profile_kind kind;
    const struct layout *layout;
    int dimension;
    size_t count;
    struct pins pins;
    const struct variable *variable; /* the levels' own numbers, or NULL */
    double scale, offset; /* they turn those into metres down, or into shares of the way down */
    double *floor;        /* its depth at each site */
    double *s, *stretching, critical_depth;
    int transform;
};

/* `is_for_surface` asks only which level is on top, so that less must be in the file. */
bool profile_find(struct level_profile *profile, const struct layout *layout,
                  const struct layout_source *source, int dimension, bool is_for_surface,
                  struct error *error);

/* Whether a level has the same depth at every site, so that only one is written. */
bool profile_is_flat(const struct level_profile *profile);

/* Metres below the mean surface, which leaves out the tide. NAN where the level is absent. */
bool profile_read(const struct level_profile *profile, size_t level, double *depths,
                  struct error *error);

#endif
