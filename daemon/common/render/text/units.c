#include "daemon/common/render/text/units.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "daemon/common/render/tree.h"
#include "daemon/common/values/duration.h"
#include "daemon/common/values/job.h"

struct unit_step {
    double size;
    const char *symbol;
};

struct phrase units_phrase(const char *format, ...)
{
    struct phrase phrase;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(phrase.text, sizeof phrase.text, format, arguments);
    va_end(arguments);
    return phrase;
}

/* Three figures or more, in the largest unit that the value rounds up to. */
static struct phrase scale(double value, const struct unit_step *unit)
{
    if (!isfinite(value))
        return units_phrase("-");
    while (unit[1].symbol && value >= unit[1].size * 0.9995)
        unit++;
    value /= unit->size;
    int decimals = value == 0 || value >= 99.95 ? 0 : value >= 9.995 ? 1 : value >= 0.9995 ? 2 : 3;
    return units_phrase("%.*f %s", decimals, value + 0.0, unit->symbol);
}

struct phrase units_length(double metres)
{
    return scale(metres, (const struct unit_step[]){{1, "m"}, {1e3, "km"}, {0, NULL}});
}

struct phrase units_area(double square_metres)
{
    return scale(square_metres,
                 (const struct unit_step[]){{1, "m²"}, {1e4, "ha"}, {1e6, "km²"}, {0, NULL}});
}

struct phrase units_energy(double energy, const struct evoron_value *reply)
{
    if (tree_is_described(reply))
        return scale(energy, (const struct unit_step[]){{1, "Wh"}, {0, NULL}});
    return scale(energy, (const struct unit_step[]){{1, "m²/s"}, {0, NULL}});
}

struct phrase units_bytes(double bytes)
{
    if (bytes < 1000)
        return units_count(bytes, "byte");
    return scale(bytes,
                 (const struct unit_step[]){{1e3, "kB"}, {1e6, "MB"}, {1e9, "GB"}, {0, NULL}});
}

struct phrase units_speed(double speed)
{
    return isfinite(speed) ? units_phrase("%.3g m/s", speed) : units_phrase("-");
}

struct phrase units_duration(double seconds)
{
    return units_phrase("%s", isfinite(seconds) ? duration_format(seconds).text : "-");
}

struct phrase units_percent(double percent)
{
    return isfinite(percent) ? units_phrase("%.0f %%", round(percent) + 0.0) : units_phrase("-");
}

struct phrase units_bearing(double degrees)
{
    double tenths = fmod(round(degrees * 10), 3600) + 0.0;
    if (!isfinite(degrees))
        return units_phrase("-");
    if (fmod(tenths, 10) == 0)
        return units_phrase("%03.0f°", tenths / 10);
    return units_phrase("%05.1f°", tenths / 10);
}

struct phrase units_count(double count, const char *noun)
{
    return units_phrase("%.0f %s%s", count, noun, count == 1 ? "" : "s");
}

static struct phrase describe_offset(const struct evoron_value *point)
{
    struct evoron_point at = tree_point(point);
    if (isnan(at.east))
        return units_phrase("-");
    return units_phrase("%s %s, %s %s", units_length(fabs(at.east)).text,
                        at.east < 0 ? "west" : "east", units_length(fabs(at.north)).text,
                        at.north < 0 ? "south" : "north");
}

struct phrase units_place(const struct evoron_value *point)
{
    double lat = tree_number(point, "lat"), lon = tree_number(point, "lon");
    if (isnan(lat))
        return describe_offset(point);
    return units_phrase("%.6f° %c, %.6f° %c", fabs(lat), lat < 0 ? 'S' : 'N', fabs(lon),
                        lon < 0 ? 'W' : 'E');
}

/* It is rounded first, so that 59.9996 minutes carry over. */
static struct phrase in_minutes(double degrees, int digits, const char *hemispheres)
{
    long thousandths = lround(fabs(degrees) * 60000);
    return units_phrase("%0*ld° %06.3f' %c", digits, thousandths / 60000,
                        (double)(thousandths % 60000) / 1000, hemispheres[degrees < 0]);
}

struct phrase units_place_in_minutes(const struct evoron_value *point)
{
    double lat = tree_number(point, "lat"), lon = tree_number(point, "lon");
    if (!(fabs(lat) <= 90 && fabs(lon) <= 180))
        return units_phrase("-");
    return units_phrase("%s, %s", in_minutes(lat, 2, "NS").text, in_minutes(lon, 3, "EW").text);
}

struct phrase units_condition(const struct evoron_value *vehicle)
{
    const char *service = tree_text(vehicle, "service");
    struct phrase charge = units_percent(tree_number(vehicle, "charge"));
    if (!tree_get(vehicle, "charge"))
        return units_phrase("%s", tree_is_idle(vehicle) ? service : "");
    return tree_is_idle(vehicle) ? units_phrase("%s, %s", charge.text, service) : charge;
}

struct phrase units_point(const struct evoron_value *point)
{
    if (!tree_get(point, "lat"))
        return describe_offset(point);
    return units_phrase("%s (%s)", units_place(point).text, describe_offset(point).text);
}

struct phrase units_flow(const struct evoron_value *flow)
{
    double speed = tree_number(flow, "speed");
    if (speed == 0)
        return units_phrase("slack water");
    return units_phrase("%s toward %s", units_speed(speed).text,
                        units_bearing(tree_number(flow, "toward")).text);
}

struct phrase units_metric(const struct evoron_value *status)
{
    double cruise_speed = tree_number(status, "cruise_speed");
    if (tree_is_described(status))
        return units_phrase("least %s, for each vehicle as described", tree_text(status, "metric"));
    if (cruise_speed > 0)
        return units_phrase("least %s, cruise speed %s", tree_text(status, "metric"),
                            units_speed(cruise_speed).text);
    return units_phrase("least %s", tree_text(status, "metric"));
}

const char *units_reason(const char *reason)
{
    static const char *const WHY[] = {
        [JOB_REASON_OUTSIDE] = "on land, outside the area or in a zone",
        [JOB_REASON_UNREACHABLE] = "no route leads there",
        [JOB_REASON_ABILITY] = "no vehicle in service has the abilities",
        [JOB_REASON_BATTERY] = "no vehicle has the charge",
        [JOB_REASON_NO_VEHICLE] = "no vehicle is free for it",
    };
    for (enum job_reason each = JOB_REASON_OUTSIDE; each <= JOB_REASON_NO_VEHICLE; each++)
        if (strcmp(reason, job_reason_name(each)) == 0)
            return WHY[each];
    return *reason ? reason : "not planned yet";
}
