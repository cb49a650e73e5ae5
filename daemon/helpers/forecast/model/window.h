/* The latitudes and longitudes round the water, which are all that is read of a forecast. */
#ifndef EVORON_DAEMON_HELPERS_FORECAST_MODEL_WINDOW_H
#define EVORON_DAEMON_HELPERS_FORECAST_MODEL_WINDOW_H

#include "daemon/common/input/currents/protocol.h"
#include "lib/base/error.h"

/* Any window counts as having so many points, since its grid on the plane has. */
enum { WINDOW_POINTS_MIN = 36 };

struct window {
    double south, north;
    double middle, half_width; /* of the longitudes; 180 holds them all */
    bool is_whole_file;
    struct evoron_geographic origin;
};

struct window window_of(const struct forecast_order *order);

/* Whether a point may matter, given how many degrees one of its cells spans. */
bool window_needs_latitude(const struct window *window, double lat, double cell);
bool window_needs_longitude(const struct window *window, double lon, double cell);

bool window_check_size(const struct window *window, double points, size_t time_count,
                       struct error *error);

/* For a model that is somewhere else. `known` is one of its points, or NAN. Gives false. */
bool window_refuse_as_outside(const struct window *window, struct evoron_geographic known,
                              struct error *error);

#endif
