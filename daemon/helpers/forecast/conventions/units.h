/* Units of length, time and speed, in the spellings that models use. Each gives 0 if unknown. */
#ifndef EVORON_DAEMON_HELPERS_FORECAST_CONVENTIONS_UNITS_H
#define EVORON_DAEMON_HELPERS_FORECAST_CONVENTIONS_UNITS_H

double units_metres(const char *text);
double units_seconds(const char *text);
double units_metres_per_second(const char *text);

#endif
