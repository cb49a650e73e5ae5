/*
 * The formulas are from Snyder, "Map Projections: A Working Manual" (1987), and Krüger's series for
 * the transverse Mercator. All but the rotated pole are conformal, so they share the isometric
 * latitude. The datum is taken to be WGS 84, as ocean models take it.
 */
#include "daemon/helpers/forecast/conventions/projection.h"

#include <math.h>
#include <string.h>

#include "daemon/common/values/words.h"
#include "lib/angle.h"

#define WGS84_RADIUS 6378137.0
#define WGS84_INVERSE_FLATTENING 298.257223563

enum {
    LATITUDE_STEPS = 5, /* each gains more than two digits */
    KRUEGER_TERMS = 3,  /* good to a millimetre */
};

static double isometric(const struct projection *projection, double lat)
{
    double e = projection->eccentricity;
    return asinh(tan(lat)) - e * atanh(e * sin(lat));
}

static struct evoron_geographic from_isometric(const struct projection *projection, double psi,
                                               double lon)
{
    double e = projection->eccentricity, sine = tanh(psi);
    for (int i = 0; i < LATITUDE_STEPS; i++)
        sine = tanh(psi + e * atanh(e * sine));
    return (struct evoron_geographic){asin(sine), projection->lon + lon};
}

/* The radius of a parallel, as a share of the equator's. */
static double parallel_radius(const struct projection *projection, double lat)
{
    double e_sine = projection->eccentricity * sin(lat);
    return cos(lat) / sqrt(1 - e_sine * e_sine);
}

static struct evoron_geographic invert_mercator(const struct projection *projection, double x,
                                                double y)
{
    return from_isometric(projection, y, x);
}

/* A polar stereographic map is the flattest cone. */
static struct evoron_geographic invert_cone(const struct projection *projection, double x, double y)
{
    double cone = projection->cone;
    return from_isometric(projection, -log(hypot(x, y)) / cone, atan2(x, -y) / cone);
}

static double third_flattening(const struct projection *projection)
{
    double ratio = sqrt(1 - projection->eccentricity * projection->eccentricity);
    return (1 - ratio) / (1 + ratio);
}

static struct evoron_geographic invert_transverse(const struct projection *projection, double x,
                                                  double y)
{
    double n = third_flattening(projection);
    double terms[KRUEGER_TERMS] = {n * (1. / 2 - n * (2. / 3 - n * 37 / 96)),
                                   n * n * (1. / 48 + n / 15), n * n * n * 17 / 480};
    double xi = y, eta = x;
    for (int j = 1; j <= KRUEGER_TERMS; j++) {
        xi -= terms[j - 1] * sin(2 * j * y) * cosh(2 * j * x);
        eta -= terms[j - 1] * cos(2 * j * y) * sinh(2 * j * x);
    }
    return from_isometric(projection, atanh(sin(xi) / cosh(eta)), atan2(sinh(eta), cos(xi)));
}

static struct evoron_geographic invert_rotated(const struct projection *projection, double x,
                                               double y)
{
    double lon = x - projection->pole_offset, pole = projection->lat;
    double up = sin(y) * sin(pole) + cos(y) * cos(lon) * cos(pole);
    double out = sin(y) * cos(pole) - cos(y) * cos(lon) * sin(pole);
    double across = -cos(y) * sin(lon);
    return (struct evoron_geographic){atan2(up, hypot(out, across)),
                                      projection->lon + atan2(across, out)};
}

static double angle_of(const struct variable *mapping, const char *name, const char *other_name)
{
    return RADIANS_PER_DEGREE *
           variable_number(mapping, name, variable_number(mapping, other_name, 0));
}

static void read_ellipsoid(struct projection *projection, const struct variable *mapping)
{
    double radius =
        variable_number(mapping, "semi_major_axis", variable_number(mapping, "earth_radius", NAN));
    double inverse = variable_number(mapping, "inverse_flattening",
                                     isnan(radius) ? WGS84_INVERSE_FLATTENING : 0);
    projection->radius = isnan(radius) ? WGS84_RADIUS : radius;
    double ratio = inverse > 0 ? 1 - 1 / inverse
                               : variable_number(mapping, "semi_minor_axis", radius) / radius;
    projection->eccentricity = ratio < 1 ? sqrt(1 - ratio * ratio) : 0;
}

/* Makes the scale true along a parallel. */
static void fit_cone(struct projection *projection, double parallel)
{
    double cone = projection->cone;
    projection->scale = projection->radius * parallel_radius(projection, parallel) *
                        exp(cone * isometric(projection, parallel)) / cone;
    projection->invert = invert_cone;
}

static void read_polar(struct projection *projection, const struct variable *mapping)
{
    double parallel = RADIANS_PER_DEGREE * variable_number(mapping, "standard_parallel", NAN);
    projection->lon = angle_of(mapping, "straight_vertical_longitude_from_pole",
                               "longitude_of_projection_origin");
    projection->cone = copysign(1, projection->lat != 0 ? projection->lat : parallel);
    fit_cone(projection, projection->cone * (isnan(parallel) ? M_PI_2 : fabs(parallel)));
    if (isnan(parallel))
        projection->scale *= variable_number(mapping, "scale_factor_at_projection_origin", 1);
}

static void read_lambert(struct projection *projection, const struct variable *mapping)
{
    double parallels[2] = {NAN, NAN};
    size_t count = variable_numbers(mapping, "standard_parallel", parallels, 2);
    double first = RADIANS_PER_DEGREE * parallels[0], second = RADIANS_PER_DEGREE * parallels[1];
    projection->cone = sin(first);
    if (count == 2 && first != second)
        projection->cone =
            log(parallel_radius(projection, first) / parallel_radius(projection, second)) /
            (isometric(projection, second) - isometric(projection, first));
    fit_cone(projection, first);
    projection->origin_y = -exp(-projection->cone * isometric(projection, projection->lat));
}

static void read_mercator(struct projection *projection, const struct variable *mapping)
{
    double parallel = RADIANS_PER_DEGREE * variable_number(mapping, "standard_parallel", 0);
    projection->scale =
        projection->radius * variable_number(mapping, "scale_factor_at_projection_origin",
                                             parallel_radius(projection, parallel));
    projection->invert = invert_mercator;
}

static void read_transverse(struct projection *projection, const struct variable *mapping)
{
    double n = third_flattening(projection);
    double terms[KRUEGER_TERMS] = {n * (1. / 2 - n * (2. / 3 - n * 5 / 16)),
                                   n * n * (13. / 48 - n * 3 / 5), n * n * n * 61 / 240};
    double conformal = atan(sinh(isometric(projection, projection->lat)));
    projection->origin_y = conformal;
    for (int j = 1; j <= KRUEGER_TERMS; j++)
        projection->origin_y += terms[j - 1] * sin(2 * j * conformal);
    projection->scale = projection->radius / (1 + n) * (1 + n * n / 4) *
                        variable_number(mapping, "scale_factor_at_central_meridian", 1);
    projection->invert = invert_transverse;
}

static void read_rotated(struct projection *projection, const struct variable *mapping)
{
    projection->lat = angle_of(mapping, "grid_north_pole_latitude", "");
    projection->lon = angle_of(mapping, "grid_north_pole_longitude", "");
    projection->pole_offset = angle_of(mapping, "north_pole_grid_longitude", "");
    projection->scale = 1 / RADIANS_PER_DEGREE;
    projection->invert = invert_rotated;
}

bool projection_read(struct projection *projection, const struct variable *mapping,
                     struct error *error)
{
    *projection = (struct projection){
        .lat = angle_of(mapping, "latitude_of_projection_origin", ""),
        .lon = angle_of(mapping, "longitude_of_central_meridian", "longitude_of_projection_origin"),
        .false_easting = variable_number(mapping, "false_easting", 0),
        .false_northing = variable_number(mapping, "false_northing", 0),
    };
    read_ellipsoid(projection, mapping);
    struct attribute name = variable_text(mapping, "grid_mapping_name");
    bool is_at_pole = fabs(variable_number(mapping, "latitude_of_projection_origin", 0)) == 90;
    if (strcmp(name.text, "polar_stereographic") == 0 ||
        (strcmp(name.text, "stereographic") == 0 && is_at_pole))
        read_polar(projection, mapping);
    else if (strcmp(name.text, "lambert_conformal_conic") == 0)
        read_lambert(projection, mapping);
    else if (strcmp(name.text, "mercator") == 0)
        read_mercator(projection, mapping);
    else if (strcmp(name.text, "transverse_mercator") == 0)
        read_transverse(projection, mapping);
    else if (strcmp(name.text, "rotated_latitude_longitude") == 0)
        read_rotated(projection, mapping);
    return projection->invert ||
           error_set(error, ERROR_BAD_FILE,
                     "the projection %s is not supported; keep the longitude and latitude in the "
                     "file",
                     words_quote(name.text).text);
}

struct evoron_geographic projection_invert(const struct projection *projection, double x, double y)
{
    struct evoron_geographic radians = projection->invert(
        projection, (x - projection->false_easting) / projection->scale,
        (y - projection->false_northing) / projection->scale + projection->origin_y);
    return (struct evoron_geographic){radians.lat / RADIANS_PER_DEGREE,
                                      remainder(radians.lon / RADIANS_PER_DEGREE, 360)};
}
