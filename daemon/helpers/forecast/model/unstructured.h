/* Models on triangles or other polygons: FVCOM, SCHISM, ADCIRC, and the UGRID conventions. */
#ifndef EVORON_DAEMON_HELPERS_FORECAST_MODEL_UNSTRUCTURED_H
#define EVORON_DAEMON_HELPERS_FORECAST_MODEL_UNSTRUCTURED_H

#include "daemon/helpers/forecast/model/layout.h"

struct mesh_topology {
    const struct variable *table; /* the nodes of each face; NULL if the velocities have none */
    int faces, corners;           /* its dimensions */
    struct site_coordinates coordinates;
};

bool unstructured_find(struct mesh_topology *topology, const struct layout_source *source,
                       struct error *error);

bool unstructured_lay_out(struct layout *layout, const struct mesh_topology *topology,
                          const struct layout_source *source, struct error *error);

#endif
