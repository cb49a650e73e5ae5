/* Joins the points of a grid into four-sided faces. */
#ifndef EVORON_DAEMON_HELPERS_FORECAST_MODEL_GRID_MESH_H
#define EVORON_DAEMON_HELPERS_FORECAST_MODEL_GRID_MESH_H

#include "daemon/helpers/forecast/model/mesh.h"

/* Unknown places next to known ones, as on land or past the grid's edge, are filled in. */
struct model_mesh grid_mesh_make(struct evoron_geographic *places, size_t rows, size_t columns);

#endif
