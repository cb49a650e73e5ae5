/* Quantities in words, in the unit that suits their size. NaN, as for a null, gives "-". */
#ifndef EVORON_DAEMON_COMMON_RENDER_TEXT_UNITS_H
#define EVORON_DAEMON_COMMON_RENDER_TEXT_UNITS_H

#include <evoron/client.h>

/* Pass `units_length(x).text` straight to a format. */
struct phrase {
    char text[128];
};

struct phrase units_phrase(const char *format, ...) __attribute__((format(printf, 1, 2)));

struct phrase units_length(double metres);
struct phrase units_area(double square_metres);
struct phrase units_duration(double seconds);
/* In the `energy_unit` of that reply. */
struct phrase units_energy(double energy, const struct evoron_value *reply);
struct phrase units_percent(double percent);
struct phrase units_speed(double speed);
struct phrase units_bytes(double bytes);
struct phrase units_bearing(double degrees);

/* "1 vehicle", "2 vehicles" */
struct phrase units_count(double count, const char *noun);

/* Why a job is in no plan, from its `reason`, which may be empty. */
const char *units_reason(const char *reason);

/* The rest read maps of a reply. */

/* "54.510000° N, 10.200000° E", or without a latitude "120 m east, 1.35 km south". */
struct phrase units_place(const struct evoron_value *point);
/* As a crew reads it: "54° 30.600' N, 010° 12.000' E". */
struct phrase units_place_in_minutes(const struct evoron_value *point);
/* Decimal degrees and metres, where there are both. */
struct phrase units_point(const struct evoron_value *point);

/* A charge and a service: "12 %, low". Empty for one in service whose charge is not known. */
struct phrase units_condition(const struct evoron_value *vehicle);

/* "0.5 m/s toward 090°" */
struct phrase units_flow(const struct evoron_value *flow);
/* "least energy, cruise speed 1.5 m/s" */
struct phrase units_metric(const struct evoron_value *status);

#endif
