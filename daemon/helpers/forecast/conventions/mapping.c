#include "daemon/helpers/forecast/conventions/mapping.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/common/values/words.h"
#include "daemon/helpers/forecast/file/attributes.h"
#include "daemon/helpers/forecast/run/caller.h"
#include "daemon/helpers/forecast/run/pool.h"

#define WGS84_RADIUS 6378137.0
#define WGS84_INVERSE_FLATTENING 298.257223563
#define WGS84_NAMES "wgs 84,wgs84,wgs 1984,wgs1984,world geodetic system 1984,epsg 4326"

enum { SHIFT_TERMS = 7 };

/* Where files state a system, the fullest account first. */
static const char *const STATEMENTS[] = {
    "crs_wkt", "spatial_ref",  "wkt",         "esri_pe_string",      "epsg_code",    "epsg",
    "proj4",   "proj4_string", "proj4string", "proj4text",           "proj4_params", "proj_string",
    "proj",    "projection",   "crs",         "CoordinateProjection"};

static const struct {
    const char *names, *method;
} METHODS[] = {
    {"albers_conical_equal_area", "aea"},
    {"azimuthal_equidistant", "aeqd"},
    {"lambert_azimuthal_equal_area", "laea"},
    {"lambert_conformal_conic", "lcc"},
    {"lambert_cylindrical_equal_area", "cea"},
    {"latitude_longitude", "longlat"},
    {"mercator", "merc"},
    {"oblique_stereographic", "sterea"},
    {"orthographic", "ortho"},
    {"polar_stereographic stereographic", "stere"},
    {"rotated_latitude_longitude", "ob_tran"},
    {"sinusoidal", "sinu"},
    {"transverse_mercator", "tmerc"},
    {"universal_transverse_mercator", "utm"},
};

/* A PROJ string in the making. The first parameter that cannot be read spoils it. */
struct definition {
    const struct variable *mapping;
    const char *text;
    struct error *error;
    bool is_spoilt;
};

/* PROJ would take any other text for a name, and find the nearest. */
static const char *statement_in(const struct variable *mapping, const char *name)
{
    const char *text = variable_text(mapping, name), *code = strcasestr(text, "epsg:");
    if (*text == '{' || (*text != '[' && text[strspn(text, "ABCDEFGHIJKLMNOPQRSTUVWXYZ_ ")] == '['))
        return text;
    if (strstr(text, "proj=") || strstr(text, "init="))
        return pool_print("%s +type=crs", text);
    double number = code                          ? strtod(strrchr(code, ':') + 1, NULL)
                    : text_mentions(name, "epsg") ? variable_number(mapping, name, 0)
                                                  : 0;
    return number > 0 ? pool_print("EPSG:%.0f", number) : NULL;
}

const char *mapping_stated(const struct variable *mapping)
{
    const char *stated = NULL;
    for (size_t i = 0; !stated && i < sizeof STATEMENTS / sizeof *STATEMENTS; i++)
        stated = statement_in(mapping, STATEMENTS[i]);
    return stated;
}

const struct variable *mapping_find(const struct dataset *dataset, const struct variable *velocity)
{
    const char *name = variable_text(velocity, "grid_mapping");
    const struct variable *found =
        dataset_find(dataset, pool_print("%.*s", (int)strcspn(name, ": "), name));
    DATASET_EACH (variable, dataset)
        if (!found && variable_has(variable, "grid_mapping_name"))
            found = variable;
    if (!found && mapping_stated(velocity))
        found = velocity;
    DATASET_EACH (variable, dataset)
        if (!found && mapping_stated(variable))
            found = variable;
    return found || !mapping_stated(&dataset->globals) ? found : &dataset->globals;
}

static void read_numbers(struct definition *definition, const char *name, double *numbers,
                         size_t most)
{
    definition->is_spoilt =
        definition->is_spoilt ||
        !variable_vital_numbers(definition->mapping, name, numbers, most, definition->error);
}

static double parameter(struct definition *definition, const char *name, double otherwise)
{
    read_numbers(definition, name, &otherwise, 1);
    return otherwise;
}

static double needed(struct definition *definition, const char *name, double value)
{
    if (isnan(value) && !definition->is_spoilt)
        caller_warn("%s has no %s, so that is taken to be 0", definition->mapping->name, name);
    return isnan(value) ? 0 : value;
}

/* NAN is left out. */
static void put(struct definition *definition, const char *key, double value)
{
    if (!isnan(value))
        definition->text = pool_print("%s +%s=%.17g", definition->text, key, value);
}

static void put_earth(struct definition *definition)
{
    double radius =
        parameter(definition, "semi_major_axis", parameter(definition, "earth_radius", NAN));
    double inverse =
        parameter(definition, "inverse_flattening", isnan(radius) ? WGS84_INVERSE_FLATTENING : 0);
    radius = isnan(radius) ? WGS84_RADIUS : radius;
    put(definition, "a", radius);
    put(definition, inverse > 0 ? "rf" : "b",
        inverse > 0 ? inverse : parameter(definition, "semi_minor_axis", radius));
    double meridian = parameter(definition, "longitude_of_prime_meridian", 0);
    put(definition, "pm", meridian != 0 ? meridian : NAN);

    double shift[SHIFT_TERMS] = {NAN};
    read_numbers(definition, "towgs84", shift, SHIFT_TERMS);
    for (int i = 0; i < SHIFT_TERMS && !isnan(*shift); i++)
        definition->text =
            pool_print("%s%s%.17g", definition->text, i ? "," : " +towgs84=", shift[i]);
}

static void put_rotated_pole(struct definition *definition)
{
    static const char LAT[] = "grid_north_pole_latitude", LON[] = "grid_north_pole_longitude";
    definition->text = pool_print("%s +o_proj=longlat", definition->text);
    put(definition, "o_lat_p", needed(definition, LAT, parameter(definition, LAT, NAN)));
    put(definition, "lon_0", 180 + needed(definition, LON, parameter(definition, LON, NAN)));
    put(definition, "o_lon_p", parameter(definition, "north_pole_grid_longitude", 0));
}

/* The zone is negative in the south. */
static void put_zone(struct definition *definition)
{
    double zone = parameter(definition, "utm_zone_number", 0);
    put(definition, "zone", fabs(zone));
    definition->text = pool_print("%s%s", definition->text, zone < 0 ? " +south" : "");
}

static void put_map(struct definition *definition, const char *name, const char *method,
                    double metres)
{
    double lon = parameter(definition, "longitude_of_projection_origin", NAN);
    lon = parameter(definition, "longitude_of_central_meridian", lon);
    lon = parameter(definition, "straight_vertical_longitude_from_pole", lon);
    double lat = parameter(definition, "latitude_of_projection_origin", 0);
    double scale = parameter(definition, "scale_factor_at_projection_origin", NAN);
    scale = parameter(definition, "scale_factor_at_central_meridian", scale);
    double parallels[2] = {NAN, NAN};
    read_numbers(definition, "standard_parallel", parallels, 2);

    if (words_include("lcc aea", method)) {
        put(definition, "lat_1", parallels[0]);
        put(definition, "lat_2", isnan(parallels[1]) ? parallels[0] : parallels[1]);
    } else if (words_include("merc cea", method)) {
        put(definition, "lat_ts", isnan(scale) ? parallels[0] : NAN);
        lat = NAN;
    } else if (words_include("polar_stereographic", name) ||
               (words_include("stere", method) && fabs(lat) == 90)) {
        lat = copysign(90, lat != 0 ? lat : parallels[0]);
        put(definition, "lat_ts", copysign(parallels[0], lat));
        scale = isnan(parallels[0]) ? scale : NAN;
    }
    put(definition, "lat_0", lat);
    put(definition, "lon_0", needed(definition, "central longitude", lon));
    put(definition, "k_0", scale);
    put(definition, "x_0", metres * parameter(definition, "false_easting", 0));
    put(definition, "y_0", metres * parameter(definition, "false_northing", 0));
}

const char *mapping_described(const struct variable *mapping, double metres, struct error *error)
{
    const char *name = variable_text(mapping, "grid_mapping_name"), *method = NULL;
    for (size_t i = 0; i < sizeof METHODS / sizeof *METHODS; i++)
        method = words_include(METHODS[i].names, name) ? METHODS[i].method : method;
    if (!method) {
        error_format(error, ERROR_BAD_FILE,
                     "the projection %s of %s is not known; give it a crs_wkt, proj4 or epsg_code, "
                     "or keep the longitude and latitude in the file",
                     words_quote(name).text, mapping->name);
        return NULL;
    }
    struct definition definition = {mapping, pool_print("+type=crs +proj=%s", method), error,
                                    false};
    if (strcmp(method, "ob_tran") == 0)
        put_rotated_pole(&definition);
    else if (strcmp(method, "utm") == 0)
        put_zone(&definition);
    else if (strcmp(method, "longlat") != 0)
        put_map(&definition, name, method, metres);
    put_earth(&definition);
    return definition.is_spoilt ? NULL : definition.text;
}

const char *mapping_datum_name(const struct variable *mapping)
{
    const char *name = variable_text(mapping, "horizontal_datum_name");
    name = *name ? name : variable_text(mapping, "geographic_crs_name");
    bool is_sphere = variable_has(mapping, "earth_radius");
    return is_sphere || text_mentions(name, WGS84_NAMES ",unknown,not specified,undefined,sphere")
               ? ""
               : name;
}

bool mapping_may_have_other_datum(const struct variable *mapping)
{
    const char *stated = mapping_stated(mapping);
    if (stated && (strcasestr(stated, "towgs84") || !text_mentions(stated, WGS84_NAMES) ||
                   strstr(stated, "BOUNDCRS")))
        return true;
    return *mapping_datum_name(mapping) || variable_has(mapping, "towgs84") ||
           fabs(variable_number(mapping, "semi_major_axis", WGS84_RADIUS) - WGS84_RADIUS) > 1 ||
           variable_number(mapping, "longitude_of_prime_meridian", 0) != 0;
}
