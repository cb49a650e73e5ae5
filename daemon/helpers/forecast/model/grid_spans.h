/* Finds the rows and the columns of a grid that the window needs. */
#ifndef EVORON_DAEMON_HELPERS_FORECAST_MODEL_GRID_SPANS_H
#define EVORON_DAEMON_HELPERS_FORECAST_MODEL_GRID_SPANS_H

#include "daemon/helpers/forecast/model/layout.h"

/*
 * The spans may cross the seam of a grid that goes round the Earth. They reach one index past any
 * other edge, so that the outermost points have whole cells.
 */
bool grid_spans_find(struct selection *selection, const struct site_coordinates *coordinates,
                     const struct window *window, struct error *error);

#endif
