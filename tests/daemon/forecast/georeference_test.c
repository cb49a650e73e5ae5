/* The places are the worked examples of IOGP's Guidance Note 7-2 and of the Ordnance Survey. */
#include "daemon/helpers/forecast/conventions/georeference.h"
#include "daemon/helpers/forecast/conventions/mapping.h"
#include "tests/daemon/forecast/made_up.h"

#define NAMED "crs;grid_mapping_name="
#define BRITISH                                                                                  \
    NAMED "transverse_mercator;semi_major_axis=6377563.396;inverse_flattening=299.3249646;"      \
          "latitude_of_projection_origin=49;longitude_of_central_meridian=-2;false_easting=4e5;" \
          "false_northing=-1e5;scale_factor_at_central_meridian=0.9996012717"
#define POLAR(unit)                                                                  \
    NAMED "polar_stereographic;latitude_of_projection_origin=90;false_easting=" unit \
          ";false_northing=" unit                                                    \
          ";straight_vertical_longitude_from_pole=0;scale_factor_at_projection_origin=0.994"
#define POLAR_EXAMPLE             \
    "m", {3320416.75, 632668.43}, \
    {                             \
        73, 44                    \
    }
#define EUROPEAN_EXAMPLE           \
    "m", {3962799.45, 2999718.85}, \
    {                              \
        50, 5                      \
    }
/* A water tower at Caister. */
#define TOWER_XY               \
    {                          \
        651409.903, 313177.270 \
    }
#define TOWER_ON_OSGB       \
    {                       \
        52.657570, 1.717922 \
    }
#define TOWER               \
    {                       \
        52.657978, 1.716052 \
    }
#define NO_WAY "no way is known from its datum"

struct example {
    const char *mapping, *units;
    double xy[2];
    struct evoron_geographic place;
    const char *message;
};

/* These must come out within 0.2 m. */
static const struct example maps[] = {
    {BRITISH, "m", {577274.99, 69740.50}, {50.5, 0.5}, NO_WAY},
    {POLAR("2e6"), POLAR_EXAMPLE, NULL},
    {POLAR("20"), "100 km", {33.2041675, 6.3266843}, {73, 44}, NULL},
    {NAMED "polar_stereographic;standard_parallel=-71;straight_vertical_longitude_from_pole=70;"
           "false_easting=6e6;false_northing=6e6",
     "",
     {7255380.79, 7053389.56},
     {-75, 120},
     NULL},
    {NAMED "lambert_conformal_conic;standard_parallel=28.383333333, 30.283333333;"
           "latitude_of_projection_origin=27.833333333;longitude_of_central_meridian=-99;"
           "false_easting=2e6;semi_major_axis=6378206.4;semi_minor_axis=6356583.8",
     "US_survey_foot",
     {2963503.91, 254759.80},
     {28.5, -96},
     NO_WAY},
    {NAMED "mercator;standard_parallel=42;longitude_of_projection_origin=51;"
           "semi_major_axis=6378245;inverse_flattening=298.3",
     "m",
     {165704.29, 5171848.07},
     {53, 53},
     NO_WAY},
    {NAMED "lambert_azimuthal_equal_area;latitude_of_projection_origin=52;false_easting=4321000;"
           "longitude_of_projection_origin=10;false_northing=3210000",
     EUROPEAN_EXAMPLE, NULL},
    {NAMED "mercator;earth_radius=6371000", "km", {111.194927, 0}, {0, 1}, "no central longitude"},
    {NAMED "rotated_latitude_longitude;grid_north_pole_latitude=40;grid_north_pole_longitude=-170",
     "degrees",
     {0, 3},
     {53, 10},
     NULL},
    {NAMED "rotated_latitude_longitude;grid_north_pole_latitude=40;grid_north_pole_longitude=-170;"
           "north_pole_grid_longitude=20",
     "degrees",
     {20, 3},
     {53, 10},
     NULL},
    {NAMED "universal_transverse_mercator;utm_zone_number=-22", "km", {500, 10000}, {0, -51}, NULL},
    {"crs;proj4=+proj=utm +zone=22 +south +datum=WGS84 +units=km", "m", {5e5, 1e7}, {0, -51}, NULL},
    {"crs;proj4_string=+init=epsg:32661", POLAR_EXAMPLE, NULL},
    {"crs;epsg_code=EPSG:3035", EUROPEAN_EXAMPLE, NULL},
    {NAMED "Unknown projected;epsg=3035;wkt=", EUROPEAN_EXAMPLE, NULL},
    {"crs;crs=urn:ogc:def:crs:EPSG::3035", EUROPEAN_EXAMPLE, NULL},
    {"crs;spatial_ref=PROJCS[\"\",GEOGCS[\"\",DATUM[\"WGS_1984\",SPHEROID[\"\",6378137,298."
     "257223563]],"
     "PRIMEM[\"\",0],UNIT[\"degree\",0.0174532925199433]],PROJECTION[\"Transverse_Mercator\"],"
     "PARAMETER[\"central_meridian\",9],PARAMETER[\"false_easting\",500000],UNIT[\"metre\",1]]",
     "m",
     {5e5, 0},
     {0, 9},
     NULL},
    {POLAR("2e6") ";epsg=32661", POLAR_EXAMPLE, NULL},
    {POLAR("2e6") ";epsg=3413", POLAR_EXAMPLE, "contradict its \"EPSG:3413\""},
    {POLAR("2e6") ";proj4=+proj=nonsense", POLAR_EXAMPLE, "so the parameters of crs count"},
};

/* These must come out within 5 m. */
static const struct example datums[] = {
    {"crs;epsg=27700", "m", TOWER_XY, TOWER, NULL},
    {BRITISH ";horizontal_datum_name=Ordnance Survey of Great Britain 1936", "m", TOWER_XY, TOWER,
     NULL},
    {BRITISH ";horizontal_datum_name=OSGB_1936", "m", TOWER_XY, TOWER, NULL},
    {BRITISH ";geographic_crs_name=OSGB36", "m", TOWER_XY, TOWER, NULL},
    {BRITISH ";towgs84=446.448,-125.157,542.06,0.15,0.247,0.842,-20.489", "m", TOWER_XY, TOWER,
     NULL},
    {BRITISH ";proj4=+proj=tmerc +lat_0=49 +lon_0=-2 +k=0.9996012717 +x_0=400000 +y_0=-100000 "
             "+datum=OSGB36",
     "m", TOWER_XY, TOWER, NULL},
    {BRITISH
     ";proj4=+proj=tmerc +lat_0=49 +lon_0=-2 +k=0.9996012717 +x_0=400000 +y_0=-100000 +ellps=airy;"
     "towgs84=446.448,-125.157,542.06,0.15,0.247,0.842,-20.489",
     "m", TOWER_XY, TOWER, NULL},
    {BRITISH ";horizontal_datum_name=Atlantis 1900", "m", TOWER_XY, TOWER_ON_OSGB,
     "\"Atlantis 1900\""},
    {NAMED "latitude_longitude;epsg=4277", "degrees_east", {1.717922, 52.657570}, TOWER, NULL},
    {NAMED "latitude_longitude;geographic_crs_name=OSGB36",
     "degrees_east",
     {1.717922, 52.657570},
     TOWER,
     NULL},
    /* By GDAL. ED50 has another shift west of the Aegean, and Fiji spans the antimeridian. */
    {NAMED "latitude_longitude;epsg=4230", "degrees_east", {25, 38}, {37.999010, 24.999407}, NULL},
    {NAMED "latitude_longitude;epsg=4721",
     "degrees_east",
     {180, -17},
     {-17.001916, 179.996385},
     NULL},
    {NAMED "latitude_longitude;epsg=4721",
     "degrees_east",
     {-180, -17},
     {-17.001916, 179.996385},
     NULL},
    {NAMED "latitude_longitude;longitude_of_prime_meridian=2",
     "degrees_east",
     {1, 50},
     {50, 3},
     NULL},
    {NAMED "latitude_longitude;semi_major_axis=6378388;inverse_flattening=297",
     "degrees_east",
     {1, 50},
     {50, 1},
     NO_WAY},
    {"crs;epsg=27700", "degrees_east", {1, 52}, {52, 1}, "but crs is on another datum"},
};

static const struct example refusals[] = {
    {NAMED "bonne", "m", .message = "the projection \"bonne\" of crs is not known"},
    {POLAR("far"), "m", .message = "the false_easting of crs is \"far\""},
    {POLAR("0"), "cells", .message = "x is in \"cells\", and crs needs a unit of length"},
    {"crs;epsg=4326", "m", .message = "needs degrees"},
    {"crs;epsg=99", "m", .message = "PROJ cannot use the system of coordinates \"EPSG:99\""},
};

static const struct dimension POINT = {0, "node", 1};

static void add_point(struct dataset *dataset, const char *name, const char *units, double value)
{
    *variable_hold(made_up_variable(dataset, pool_print("%s;units=%s", name, units), &POINT, 1)) =
        value;
}

static const struct evoron_geographic *place_of(struct dataset *dataset, struct example example,
                                                struct error *error)
{
    bool is_geographic = strcmp(example.units, "degrees_east") == 0;
    made_up_variable(dataset, example.mapping, NULL, 0);
    add_point(dataset, "x", example.units, example.xy[0]);
    add_point(dataset, "y", is_geographic ? "degrees_north" : example.units, example.xy[1]);
    const struct variable *mapping =
        mapping_find(dataset, made_up_variable(dataset, "u", &POINT, 1));
    struct site_coordinates coordinates =
        coordinates_find(dataset, &(struct coordinate_search){&POINT.id, 1, "", mapping});
    ck_assert(coordinates.x);
    struct selection one = selection_along(POINT.id, 0, 1);
    return georeference_settle(&coordinates, dataset, error)
               ? coordinates_read(&coordinates, &one, error)
               : NULL;
}

static void assert_placed(struct dataset dataset, struct example example, double metres)
{
    struct error error;
    const struct evoron_geographic *place = place_of(&dataset, example, &error);
    ck_assert_msg(place, "%s", error.message);
    ck_assert_msg(projection_distance(*place, example.place) <= metres, "%.7f,%.7f", place->lat,
                  place->lon);
    made_up_assert_warning(example.message);
}

START_TEST(undoes_a_projection)
{
    assert_placed(made_up_dataset(), maps[_i], 0.2);
}
END_TEST

START_TEST(shifts_a_datum_or_warns)
{
    assert_placed(made_up_dataset(), datums[_i], 5);
}
END_TEST

START_TEST(longitudes_beside_a_map_may_be_on_either_datum)
{
    const struct evoron_geographic given[] = {TOWER, TOWER_ON_OSGB};
    for (size_t i = 0; i < 2; i++) {
        struct dataset dataset = made_up_dataset();
        add_point(&dataset, "lat", "degrees_north", given[i].lat);
        add_point(&dataset, "lon", "degrees_east", given[i].lon);
        assert_placed(dataset, datums[0], i == 0 ? 0 : 5);
    }
}
END_TEST

/* It has been taken for WGS 84 before, and vehicles must go on agreeing. */
START_TEST(a_modern_datum_moves_nothing)
{
    assert_placed(
        made_up_dataset(),
        (struct example){
            NAMED "latitude_longitude;towgs84=0,0,4", "degrees_east", {-158, 21}, {21, -158}, NULL},
        0);
}
END_TEST

START_TEST(the_file_itself_may_name_the_map)
{
    struct dataset dataset = made_up_dataset();
    const struct variable *u = made_up_variable(&dataset, "u", &POINT, 1);
    ck_assert_ptr_null(mapping_find(&dataset, u));
    variable_add_text(&dataset.globals, "proj4", "+proj=utm +zone=31");
    ck_assert_ptr_eq(mapping_find(&dataset, u), &dataset.globals);
    const struct variable *own = made_up_variable(&dataset, "crs;epsg=27700", NULL, 0);
    ck_assert_ptr_eq(mapping_find(&dataset, u), own);
    made_up_assert_warning(NULL);
}
END_TEST

START_TEST(a_quarter_round_a_polar_map_its_x_points_south)
{
    made_up_dataset();
    struct projection *map =
        projection_open("+proj=stere +lat_0=90 +lon_0=0 +type=crs", 1, &(struct error){0});
    struct evoron_geographic step = projection_step(map, (struct evoron_geographic){80, 90});
    ck_assert(step.lat < 80 && step.lat > 79.999 && fabs(step.lon - 90) < 1e-9);
    made_up_assert_warning(NULL);
}
END_TEST

START_TEST(a_curved_grid_has_no_places_where_its_numbers_are_none)
{
    static const struct evoron_geographic GIVEN[] = {{0, 0},   {-1, -1}, {91, 5},
                                                     {5, 501}, {0, -1},  {5, 365}};
    static const struct dimension AXES[] = {{0, "j", 2}, {1, "i", 3}};
    struct dataset dataset = made_up_dataset();
    double *lats = variable_hold(made_up_variable(&dataset, "nav_lat", AXES, 2));
    double *lons = variable_hold(made_up_variable(&dataset, "nav_lon", AXES, 2));
    for (size_t i = 0; i < 6; i++) {
        lats[i] = GIVEN[i].lat;
        lons[i] = GIVEN[i].lon;
    }
    struct site_coordinates coordinates =
        coordinates_find(&dataset, &(struct coordinate_search){(int[]){0, 1}, 2, "", NULL});
    struct selection all = {{0, .count = 2}, {1, .count = 3}, NULL};
    const struct evoron_geographic *places =
        coordinates_read(&coordinates, &all, &(struct error){0});
    for (size_t i = 0; i < 6; i++)
        ck_assert(!isnan(places[i].lat) == (i >= 4));
    ck_assert(places[5].lon == 5);
    made_up_assert_warning(NULL);
}
END_TEST

START_TEST(a_regular_grid_has_a_coordinate_along_each_side)
{
    static const struct dimension AXES[] = {{0, "j", 2}, {1, "i", 3}};
    struct dataset dataset = made_up_dataset();
    made_up_variable(&dataset, "lat", AXES, 1);
    made_up_variable(&dataset, "lon", AXES + 1, 1);
    struct site_coordinates found =
        coordinates_find(&dataset, &(struct coordinate_search){(int[]){0, 1}, 2, "", NULL});
    ck_assert(found.x && coordinates_are_axes(&found));
    ck_assert(coordinates_length(&found, 0) == 2 && coordinates_length(&found, 1) == 3);
    made_up_assert_warning(NULL);
}
END_TEST

START_TEST(names_what_it_cannot_use)
{
    struct dataset dataset = made_up_dataset();
    struct error error;
    ck_assert(!place_of(&dataset, refusals[_i], &error));
    assert_contains(error.message, refusals[_i].message);
    made_up_assert_warning(NULL);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = SUITE_OF("georeference", longitudes_beside_a_map_may_be_on_either_datum,
                            a_modern_datum_moves_nothing, the_file_itself_may_name_the_map,
                            a_quarter_round_a_polar_map_its_x_points_south,
                            a_curved_grid_has_no_places_where_its_numbers_are_none,
                            a_regular_grid_has_a_coordinate_along_each_side);
    SUITE_ADD_ROWS(suite, undoes_a_projection, maps);
    SUITE_ADD_ROWS(suite, shifts_a_datum_or_warns, datums);
    SUITE_ADD_ROWS(suite, names_what_it_cannot_use, refusals);
    return suite;
}
