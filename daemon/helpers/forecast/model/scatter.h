/* Models that give a set of points and nothing that joins them, as S-111 may. */
#ifndef EVORON_DAEMON_HELPERS_FORECAST_MODEL_SCATTER_H
#define EVORON_DAEMON_HELPERS_FORECAST_MODEL_SCATTER_H

#include "daemon/helpers/forecast/model/layout.h"

bool scatter_lay_out(struct layout *layout, const struct layout_source *source,
                     struct error *error);

#endif
