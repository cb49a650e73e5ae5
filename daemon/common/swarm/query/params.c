#include "daemon/common/swarm/query/params.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "daemon/common/values/settings.h"
#include "daemon/common/values/words.h"

static const struct evoron_value *given(const struct evoron_value *params, const char *key)
{
    const struct evoron_value *value = evoron_value_get(params, key);
    return evoron_value_kind(value) == EVORON_VALUE_NULL ? NULL : value;
}

static bool is_among(const char *key, const char *const *keys)
{
    for (; keys && *keys; keys++)
        if (strcmp(key, *keys) == 0)
            return true;
    return false;
}

static bool refuse_key(const char *key, const char *const *keys, struct error *error)
{
    char allowed[128] = "none";
    for (size_t length = 0; keys && *keys && length < sizeof allowed; keys++)
        length += (size_t)snprintf(allowed + length, sizeof allowed - length, "%s%s",
                                   length ? ", " : "", *keys);
    return error_set(error, ERROR_BAD_REQUEST, "unknown argument %s; allowed: %s",
                     words_quote(key).text, allowed);
}

bool params_check_keys(const struct evoron_value *params, const char *const *keys,
                       struct error *error)
{
    for (size_t i = 0; i < evoron_value_count(params); i++) {
        const char *key = evoron_value_key(params, i);
        if (!key)
            return error_set(error, ERROR_BAD_REQUEST, "the name of an argument must be text");
        if (!is_among(key, keys))
            return refuse_key(key, keys, error);
        for (size_t earlier = 0; earlier < i; earlier++)
            if (strcmp(key, evoron_value_key(params, earlier)) == 0)
                return error_set(error, ERROR_BAD_REQUEST, "%s is given twice", key);
    }
    return true;
}

bool params_id(const struct evoron_value *params, const char **id, struct error *error)
{
    const struct evoron_value *value = given(params, "id");
    if (!value)
        return true;
    if (!evoron_value_text(value))
        return error_set(error, ERROR_BAD_REQUEST,
                         "id must be text, even if it looks like a number");
    *id = evoron_value_text(value);
    return true;
}

bool params_flag(const struct evoron_value *params, const char *key, bool *flag,
                 struct error *error)
{
    const struct evoron_value *value = given(params, key);
    if (!value)
        return true;
    if (evoron_value_kind(value) != EVORON_VALUE_BOOL)
        return error_set(error, ERROR_BAD_REQUEST, "%s must be true or false", key);
    *flag = evoron_value_bool(value);
    return true;
}

bool params_number(const struct evoron_value *params, const char *key, double least, double most,
                   double *number, struct error *error)
{
    const struct evoron_value *value = given(params, key);
    if (!value)
        return true;
    double found = evoron_value_number(value);
    if (!isfinite(found))
        return error_set(error, ERROR_BAD_REQUEST, "%s must be a finite number", key);
    if (found < least)
        return error_set(error, ERROR_BAD_REQUEST, "%s is %.10g, and must be at least %.10g", key,
                         found, least);
    if (found > most)
        return error_set(error, ERROR_BAD_REQUEST, "%s is %.10g, and must be at most %.10g", key,
                         found, most);
    *number = found;
    return true;
}

bool params_have_place(const struct evoron_value *params)
{
    for (const char *const *key = PARAMS_KEYS(PARAMS_PLACE_KEYS); *key; key++)
        if (given(params, *key))
            return true;
    return false;
}

bool params_place(const struct evoron_value *params, struct place *place, struct error *error)
{
    *place = (struct place){.lat = NAN, .lon = NAN, .east = NAN, .north = NAN};
    if (!params_number(params, "lat", -90, 90, &place->lat, error) ||
        !params_number(params, "lon", -180, 360, &place->lon, error) ||
        !params_number(params, "east", -DBL_MAX, DBL_MAX, &place->east, error) ||
        !params_number(params, "north", -DBL_MAX, DBL_MAX, &place->north, error))
        return false;

    int angles = !isnan(place->lat) + !isnan(place->lon);
    int metres = !isnan(place->east) + !isnan(place->north);
    if (angles == 2 && metres == 0) {
        double lon = place->lon > 180 ? place->lon - 360 : place->lon;
        *place = (struct place){.kind = PLACE_GEOGRAPHIC, .lat = place->lat, .lon = lon};
    } else if (angles == 0 && metres == 2) {
        *place = (struct place){.kind = PLACE_PLANE, .east = place->east, .north = place->north};
    } else {
        return error_set(error, ERROR_BAD_REQUEST, "give either lat and lon, or east and north");
    }
    return true;
}

bool params_position(const struct evoron_value *params, const struct plane *plane,
                     struct evoron_position *position, struct error *error)
{
    struct place place;
    return params_place(params, &place, error) && plane_locate(plane, &place, position, error);
}

bool params_flow(const struct evoron_value *params, double *speed, double *toward,
                 struct error *error)
{
    if (!given(params, "speed") || !given(params, "toward"))
        return error_set(error, ERROR_BAD_REQUEST, "a flow needs both speed and toward");
    if (!params_number(params, "speed", -DBL_MAX, DBL_MAX, speed, error) ||
        !params_number(params, "toward", -DBL_MAX, DBL_MAX, toward, error))
        return false;
    if (!settings_check_speed(*speed, error))
        return error_prefix(error, "speed ");
    return settings_take_direction(*toward, toward, error) || error_prefix(error, "toward ");
}
