#include "daemon/common/values/sea.h"

#include "daemon/common/values/duration.h"
#include "daemon/common/values/number.h"
#include "daemon/common/values/words.h"

/* Below the deepest trench. */
static const double DEPTH_MOST = 12000;
/* Ten thousand years, as far as any date that a file can hold. */
static const double OFFSET_MOST = 10000 * 365.25 * 86400;
/* Positions are whole millimetres, and the plane reaches 500 km. */
static const double RESOLUTION_LEAST = 0.01, RESOLUTION_MOST = 500000, CLEARANCE_MOST = 500000;

const char *sea_routes_name(enum routes routes)
{
    return routes == ROUTES_AROUND_LAND ? "around_land" : "straight";
}

bool sea_parse_depth(const char *text, double *depth, struct error *error)
{
    if (number_parse(text, depth, error) && *depth < 0)
        return error_set(error, ERROR_BAD_REQUEST,
                         "%s is negative; a depth counts metres down from the surface",
                         words_quote(text).text);
    return number_parse_within(text, 0, DEPTH_MOST, depth, error);
}

bool sea_parse_unit(const char *text, double *unit, struct error *error)
{
    *unit = words_include("m/s", text)                    ? 1
            : words_include("cm/s", text)                 ? 0.01
            : words_include("knots knot kn kt kts", text) ? SEA_KNOT
                                                          : 0;
    return *unit != 0 || error_set(error, ERROR_BAD_REQUEST, "%s is not m/s, cm/s or knots",
                                   words_quote(text).text);
}

bool sea_parse_offset(const char *text, double *offset, struct error *error)
{
    return duration_parse(text, -OFFSET_MOST, OFFSET_MOST, offset, error);
}

bool sea_parse_routes(const char *text, enum routes *routes, struct error *error)
{
    if (!words_include("straight around_land around-land", text))
        return error_set(error, ERROR_BAD_REQUEST, "%s is not straight or around_land",
                         words_quote(text).text);
    *routes = words_include("straight", text) ? ROUTES_STRAIGHT : ROUTES_AROUND_LAND;
    return true;
}

bool sea_parse_resolution(const char *text, double *resolution, struct error *error)
{
    *resolution = 0;
    return words_include("auto", text) ||
           number_parse_within(text, RESOLUTION_LEAST, RESOLUTION_MOST, resolution, error) ||
           error_set(error, ERROR_BAD_REQUEST,
                     "%s is not auto, or a number of metres from %g to %g", words_quote(text).text,
                     RESOLUTION_LEAST, RESOLUTION_MOST);
}

bool sea_parse_clearance(const char *text, double *clearance, struct error *error)
{
    return number_parse_within(text, 0, CLEARANCE_MOST, clearance, error);
}
