/* A place as a user gives it, before any projection. */
#ifndef EVORON_DAEMON_COMMON_VALUES_PLACE_H
#define EVORON_DAEMON_COMMON_VALUES_PLACE_H

#include <stdbool.h>

#include "lib/base/error.h"

enum place_kind {
    PLACE_NONE,
    PLACE_GEOGRAPHIC, /* lat and lon hold */
    PLACE_PLANE,      /* east and north hold */
};

/* Every number is finite. The distance from the origin is for whoever projects it to check. */
struct place {
    enum place_kind kind;
    double lat, lon;    /* degrees, within ±90 and ±180 */
    double east, north; /* metres */
};

/*
 * These read decimal degrees, or degrees and minutes (and seconds) with a sign or a hemisphere
 * letter: -74.05, 74.05W, W 74 03.0, 74°03'00"W. Longitudes from 180 to 360 are brought within
 * ±180. As with every parser here, the error quotes the text and the caller adds where it stood.
 */
bool place_parse_latitude(const char *text, double *degrees, struct error *error);
bool place_parse_longitude(const char *text, double *degrees, struct error *error);

/* Reads "LAT,LON". */
bool place_parse(const char *text, struct place *place, struct error *error);

enum place_order {
    PLACE_ORDER_UNKNOWN,
    PLACE_ORDER_LAT_FIRST,
    PLACE_ORDER_LON_FIRST,
};

bool place_equal(const struct place *a, const struct place *b);

#endif
