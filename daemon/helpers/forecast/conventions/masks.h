/* The variables that mark land, or water that has run dry, beside the velocities. */
#ifndef EVORON_DAEMON_HELPERS_FORECAST_CONVENTIONS_MASKS_H
#define EVORON_DAEMON_HELPERS_FORECAST_CONVENTIONS_MASKS_H

#include "daemon/helpers/forecast/file/selection.h"

enum { MASKS_MAX = 4 };

struct land_mask {
    const struct variable *variable;
    bool marks_land; /* with 1; most mark the water */
    bool varies;     /* with the time or the level */
    double *values;  /* NULL until it has been read */
};

struct land_masks {
    struct selection selection;
    struct land_mask masks[MASKS_MAX];
    size_t count;
};

/* Those that lie on the selection. `pins` names the dimensions of time and level. */
struct land_masks masks_find(const struct dataset *dataset, const struct selection *selection,
                             const struct pins *pins);

/* Makes the values on land missing, in each of the arrays. */
bool masks_apply(struct land_masks *masks, const struct pins *pins, double *const *arrays,
                 size_t array_count, struct error *error);

#endif
