/* Models on rows and columns: regular, curvilinear or projected, and staggered or not. */
#ifndef EVORON_DAEMON_HELPERS_FORECAST_MODEL_GRID_H
#define EVORON_DAEMON_HELPERS_FORECAST_MODEL_GRID_H

#include "daemon/helpers/forecast/model/layout.h"

bool grid_lay_out(struct layout *layout, const struct layout_source *source, struct error *error);

#endif
