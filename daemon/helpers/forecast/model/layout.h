/* How the window lies in the file: which indices to read, and the mesh that they make. */
#ifndef EVORON_DAEMON_HELPERS_FORECAST_MODEL_LAYOUT_H
#define EVORON_DAEMON_HELPERS_FORECAST_MODEL_LAYOUT_H

#include "daemon/helpers/forecast/conventions/coordinates.h"
#include "daemon/helpers/forecast/conventions/pair.h"
#include "daemon/helpers/forecast/conventions/times.h"
#include "daemon/helpers/forecast/model/mesh.h"
#include "daemon/helpers/forecast/model/window.h"

/* What a layout is worked out from. */
struct layout_source {
    const struct dataset *dataset; /* as at the first time, for all that does not change */
    const struct dataset *whole;
    const struct variable *mapping; /* it defines the system of coordinates, or is NULL */
    struct velocity_pair pair;
    struct time_axis time;
    struct window window;
};

struct layout {
    struct model_mesh mesh;
    struct site_coordinates coordinates; /* of the nodes */
    struct selection nodes, sites;
    /*
     * A component on the sides of the cells has one more row or column than the sites, and each
     * site lies between two of its values.
     */
    struct selection components[2];
    bool is_grid, is_staggered;
    bool is_transposed; /* the staggering shows that x runs from row to row */
};

/* Whether the variable lies on the sites or on the nodes. */
bool layout_holds(const struct layout *layout, const struct variable *variable,
                  const struct pins *pins);

/* Reads such a variable, or one that is the same everywhere, at each site. */
bool layout_read(const struct layout *layout, const struct variable *variable,
                 const struct pins *pins, double *values, struct error *error);

#endif
