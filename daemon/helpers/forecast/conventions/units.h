/* Units, by UDUNITS-2. Each function gives the size of one, or 0 if it is no unit of that kind. */
#ifndef EVORON_DAEMON_HELPERS_FORECAST_CONVENTIONS_UNITS_H
#define EVORON_DAEMON_HELPERS_FORECAST_CONVENTIONS_UNITS_H

#include <stdbool.h>

#include "lib/base/error.h"

/* Reads the library's table of units. The others need it. */
bool units_load(struct error *error);

double units_metres(const char *text);
double units_seconds(const char *text);
double units_metres_per_second(const char *text);
double units_degrees(const char *text);

/* The Unix seconds of a moment such as 1-1-1 0:0 +2, which is Julian before 1582; or NAN. */
double units_moment(const char *text);

/* UDUNITS itself takes the 31st of February for a day in March. */
bool units_is_date(int year, int month, int day);

#endif
