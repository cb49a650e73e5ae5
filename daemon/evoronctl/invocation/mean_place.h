/* The middle of some places on the Earth, which serves as an origin when none is given. */
#ifndef EVORON_DAEMON_EVORONCTL_INVOCATION_MEAN_PLACE_H
#define EVORON_DAEMON_EVORONCTL_INVOCATION_MEAN_PLACE_H

#include "daemon/input/text/place.h"

/* Starts as {0}. It sums directions from the Earth's centre, so 180° and the poles are ordinary. */
struct middle {
    double x, y, z;
};

void middle_add(struct middle *middle, double lat, double lon);

/* Rounded to a millionth of a degree, so that it can be typed again as --origin. */
struct place middle_place(const struct middle *middle);

/* Greater for a place that is nearer to the middle. */
double middle_nearness(const struct middle *middle, double lat, double lon);

#endif
