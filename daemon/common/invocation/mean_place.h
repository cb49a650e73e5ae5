/* The middle of some places on the Earth, which serves as an origin when none is given. */
#ifndef EVORON_DAEMON_COMMON_INVOCATION_MEAN_PLACE_H
#define EVORON_DAEMON_COMMON_INVOCATION_MEAN_PLACE_H

#include "daemon/common/values/place.h"

/* Starts as {0}. It sums directions from the Earth's centre, so 180° and the poles are ordinary. */
struct mean_place {
    double x, y, z;
};

void mean_place_add(struct mean_place *mean, double lat, double lon);

/* Rounded to a millionth of a degree, so that it can be typed again as --origin. */
struct place mean_place_get(const struct mean_place *mean);

/* Greater for a place that is nearer to the middle. */
double mean_place_nearness(const struct mean_place *mean, double lat, double lon);

#endif
