#include <math.h>
#include <stdlib.h>

#include "daemon/helpers/forecast/conventions/masks.h"
#include "daemon/helpers/forecast/conventions/pair.h"
#include "daemon/helpers/forecast/file/packing.h"
#include "tests/daemon/forecast/made_up.h"

static const struct dimension AXES[] = {{0, "time", 2}, {1, "depth", 2}, {2, "y", 2}, {3, "x", 2}};

static const struct {
    double (*measure)(const char *);
    const char *spellings; /* parted by semicolons */
    double size;
} units[] = {
    {units_metres_per_second,
     "m/s;m s-1;ms-1;M/S;m.s^-1;m s^{-1};m s⁻¹;meters_per_second;m/sec;mps", 1},
    {units_metres_per_second, "cm s**-1;cms-1;centimeter second-1;0.01 m/s;1e-2 m s-1", 0.01},
    {units_metres_per_second, "Knots;kn;kt;kts;nautical_mile/hour;nmi/h;NM/hr", 1852 / 3600.0},
    {units_metres_per_second, "mm/s;MM/S;mms-1", 0.001},
    {units_metres_per_second, "km/h;kmh-1", 1 / 3.6},
    {units_metres_per_second, ";s/m;m;m3 s-1;m s-2;-1 m/s;quick", 0},
    {units_metres, "100 km;100  KM;1e5 m", 1e5},
    {units_metres, "nmi;NM", 1852},
    {units_metres, "US_survey_foot", 1200 / 3937.0},
    {units_metres, ";1;m-1;degrees;level", 0},
    {units_seconds, "Hours;hrs;h;60 min;3600 s", 3600},
    {units_degrees, "degrees;arc_degrees;Deg;degrees true;degrees_east;degree_N", 1},
    {units_degrees, "radians;rad", 180 / M_PI},
    {units_degrees, "degrees_west", -1},
    {units_degrees, ";1;degC;m", 0},
};

START_TEST(knows_a_unit_in_each_spelling)
{
    made_up_dataset();
    double size = units[_i].size;
    for (char *rest = pool_print("%s", units[_i].spellings); rest;) {
        const char *spelling = strsep(&rest, ";");
        /* A size of 1 must leave every bit of a value, since the fingerprint is made of those. */
        ck_assert_msg(fabs(units[_i].measure(spelling) - size) <=
                          (size == 1 ? 0 : 1e-6 * fabs(size)),
                      "%s", spelling);
    }
    made_up_assert_warning(NULL);
}
END_TEST

static const struct {
    const char *variable;
    int bits; /* of a signed integer; negative for an unsigned one, and 0 for a float */
    double stored, value;
    const char *warning, *refusal;
} packings[] = {
    {"u;scale_factor=0.001f;add_offset=1.d-1", 16, 12, .value = 0.112},
    {"u;Scale_Factor=2", 16, 12, .value = 24},
    {"u;_Unsigned=true", 8, -1, .value = 255},
    {"u;_Unsigned=True", 32, -1, .value = 4294967295},
    {"u;_Unsigned=true", 64, -0x1p62, .value = 0x3p62},
    {"u;_Unsigned=false", -8, 255, .value = -1},
    {"u;_Unsigned=true;_FillValue=65535", 16, -1, .value = NAN},
    {"u;_Unsigned=true;_FillValue=-1", 16, -1, .value = NAN},
    {"u;_Unsigned=true;valid_range=0, -2", 16, -3, .value = 65533},
    {"u;missing_value=-999.f, -9999s", 16, -9999, .value = NAN},
    {"u;fill_value=-999.9", 0, -999.9F, .value = NAN},
    {"u", 0, 1e20, .value = NAN},
    {"u;valid_min=-300;valid_max=300", 16, 301, .value = NAN},
    {"u;valid_range=-3.0 3.0;scale_factor=0.01", 16, 299, .value = 2.99},
    {"u;valid_range=-3.0 3.0;scale_factor=0.01", 16, 301, .value = NAN},
    {"u;Scale=0.01", 16, 5, 5, .warning = "the scale of u is ignored"},
    {"u;scale_factor=2;offset=1", 16, 5, 10, .warning = "the offset of u is ignored"},
    {"u;scale_factor=0", 16, 5, 0, .warning = "the scale_factor of u is 0"},
    {"u;valid_range=3", 16, 5, 5, .warning = "valid_range of u"},
    {"u;missing_value=none", 16, 5, 5, .warning = "missing_value of u is \"none\""},
    {"u;scale_factor=a thousandth", 16, .refusal = "scale_factor of u is \"a thousandth\""},
    {"u;scale_factor=0,001", 16, .refusal = "scale_factor"},
    {"u;add_offset=NaN", 16, .refusal = "add_offset of u is not a finite number"},
    {"u;_Unsigned=perhaps", 16, .refusal = "_Unsigned"},
};

START_TEST(unpacks_a_number_or_names_the_attribute)
{
    struct dataset dataset = made_up_dataset();
    struct variable *variable = made_up_variable(&dataset, packings[_i].variable, NULL, 0);
    int bits = packings[_i].bits;
    if (bits != 0)
        variable->type =
            (struct number_type){bits > 0 ? STORES_SIGNED : STORES_UNSIGNED, abs(bits), NAN};
    struct packing packing;
    struct error error = {0};
    double number = packings[_i].stored, value = packings[_i].value;
    ck_assert(packing_read(&packing, variable, true, &error) == !packings[_i].refusal);
    if (packings[_i].refusal) {
        assert_contains(error.message, packings[_i].refusal);
    } else {
        packing_undo(&packing, &number, 1);
        ck_assert_msg(isnan(value) ? isnan(number) : fabs(number - value) < 1e-12, "%g", number);
    }
    made_up_assert_warning(packings[_i].warning);
}
END_TEST

#define UO "uo;standard_name=eastward_sea_water_velocity"
#define UTIDE "utide;standard_name=surface_sea_water_x_velocity_due_to_tide"
#define UTOTAL "utotal;standard_name=surface_sea_water_x_velocity;long_name=Eastward total velocity"

/* Each is a file's candidates for the first component. The first of them is the one to take. */
static const struct {
    const char *variables[3];
    enum pair_axes axes;
    const char *warning;
} choices[] = {
    {{UTOTAL, UO, UTIDE}, .axes = AXES_OF_GRID},
    {{"sum;long_name=Eastward current: geostrophic + Ekman + tide", UO},
     .axes = AXES_EAST_AND_NORTH},
    {{UO, UTIDE},
     AXES_EAST_AND_NORTH,
     "uo is read, and may lack the tide, which is kept apart in utide"},
    {{UO, "ut;long_name=Eastward tidal current"}, AXES_EAST_AND_NORTH, "kept apart in ut"},
    {{UO, "n;long_name=Total count of eastward currents;units="}, .axes = AXES_EAST_AND_NORTH},
    {{UO, "t;long_name=Eastward total tidal current"}, AXES_EAST_AND_NORTH, "kept apart in t"},
    {{UO, "u_tide"}, AXES_EAST_AND_NORTH, "kept apart in u_tide"},
    {{UO, "uo_detided;standard_name=eastward_sea_water_velocity_assuming_no_tide"},
     .axes = AXES_EAST_AND_NORTH},
    {{"u_total", UO, UTIDE}, .axes = AXES_UNSAID},
    {{"a;long_name=Eastward current including tides", UO}, .axes = AXES_EAST_AND_NORTH},
    {{"eastward_geostrophic_current", "eastward_geostrophic_current_anomaly"},
     AXES_EAST_AND_NORTH,
     "only a part of the current"},
    {{"a;standard_name=eastward_sea_water_velocity_at_bottom"},
     AXES_EAST_AND_NORTH,
     "only a part of the current"},
    {{UO, "us;standard_name=surface_eastward_sea_water_velocity"}, .axes = AXES_EAST_AND_NORTH},
    {{"u", "a;long_name=Eastward current"}, .axes = AXES_UNSAID},
    {{UTIDE}, .axes = AXES_OF_GRID},
    {{UO, "u_st;long_name=Eastward total Stokes current",
      "u_w;long_name=Eastward total wind velocity"},
     .axes = AXES_EAST_AND_NORTH},
    {{"eastward_eulerian_current_velocity", "eastward_ekman_current_velocity",
      "eastward_eulerian_current_velocity_error"},
     .axes = AXES_EAST_AND_NORTH},
    {{"a;long_name=Zonal current", "b;long_name=Zonal current transport;units=m2 s-1"},
     .axes = AXES_UNSAID},
    {{"uo;long_name=sea_water_x_velocity"}, .axes = AXES_OF_GRID_BY_HINT},
    {{"a;long_name=Sea Water X Velocity"}, .axes = AXES_OF_GRID_BY_HINT},
    {{"uo;long_name=ocean current along i-axis"}, .axes = AXES_OF_GRID},
    {{"u;long_name=max velocity"}, .axes = AXES_UNSAID},
};

START_TEST(takes_the_whole_current_and_knows_its_axes)
{
    struct dataset dataset = made_up_dataset();
    made_up_variable(&dataset, "vo;units=m/s", AXES, 4);
    for (int i = 2; i >= 0; i--) {
        const char *text = choices[_i].variables[i];
        if (text)
            made_up_variable(
                &dataset, strstr(text, "units") ? text : pool_print("%s;units=m/s", text), AXES, 4);
    }
    struct velocity_pair pair;
    struct error error;
    ck_assert_msg(pair_find(&pair, &dataset, &(struct forecast_order){0}, &error), "%s",
                  error.message);
    ck_assert_str_eq(pair.variables[0]->name, dataset.variables[dataset.count - 1].name);
    ck_assert_int_eq(pair.axes, choices[_i].axes);
    made_up_assert_warning(choices[_i].warning);
}
END_TEST

static const struct {
    const char *units;
    double given, taken; /* 0 for none, and for a refusal */
    const char *warning;
} given_units[] = {
    {"cm/s", 0.01, 0.01, NULL},  {"cm/s", 1, 0.01, "currents.unit does not apply"},
    {"quick", 0.01, 0.01, NULL}, {"quick", 0, 0, NULL},
    {"", 0, 1, "names no unit"},
};

START_TEST(a_unit_in_the_file_counts_before_one_that_is_given)
{
    struct dataset dataset = made_up_dataset();
    made_up_variable(&dataset, pool_print("a;units=%s", given_units[_i].units), AXES, 4);
    made_up_variable(&dataset, "b;units=m/s", AXES, 4);
    struct forecast_order order = {.variables = {"a", "b"}, .unit = given_units[_i].given};
    struct velocity_pair pair;
    bool is_found = pair_find(&pair, &dataset, &order, &(struct error){0});
    ck_assert_double_eq_tol(is_found ? pair.units[0] : 0, given_units[_i].taken, 1e-12);
    made_up_assert_warning(given_units[_i].warning);
}
END_TEST

START_TEST(below_the_surface_a_total_without_levels_does_not_count)
{
    struct dataset dataset = made_up_dataset();
    made_up_variable(&dataset, UO ";units=m/s", AXES, 4);
    made_up_variable(&dataset, "vo;units=m/s", AXES, 4);
    made_up_variable(&dataset, UTOTAL ";units=m/s", AXES + 1, 3);
    struct velocity_pair pair;
    for (int depth = 0; depth < 2; depth++) {
        ck_assert(pair_find(&pair, &dataset, &(struct forecast_order){.depth = depth},
                            &(struct error){0}));
        ck_assert_str_eq(pair.variables[0]->name, depth ? "uo" : "utotal");
    }
    made_up_assert_warning(NULL);
}
END_TEST

static const struct {
    const char *variable;
    bool is_from;
    double degrees;
    const char *warning;
} directions[] = {
    {"d;standard_name=direction_of_sea_water_velocity", false, .degrees = 1},
    {"d;standard_name=sea_water_velocity_to_direction;units=radians", false, .degrees = 180 / M_PI},
    {"d;standard_name=sea_water_velocity_from_direction;units=degree", true, .degrees = 1},
    {"d;long_name=Current direction (toward), clockwise from north", false, .degrees = 1},
    {"d;standard_name=sea_water_velocity_to_direction;comment=counter-clockwise from east", false,
     1, "may count its degrees in another way"},
    {"d;long_name=Current direction toward, magnetic", false, 1,
     "may count its degrees in another way"},
    {"current_direction;long_name=clockwise from north", false, 1, "read as toward"},
};

START_TEST(takes_a_speed_and_a_direction_where_there_are_no_components)
{
    struct dataset dataset = made_up_dataset();
    made_up_variable(&dataset, "speed;long_name=Wind speed;units=m/s", AXES, 4);
    made_up_variable(&dataset, "dir;long_name=Mean wave direction", AXES, 4);
    made_up_variable(&dataset, "c;standard_name=speed_of_sound_in_sea_water;units=m/s", AXES, 4);
    made_up_variable(&dataset, "current_speed;units=cm/s", AXES, 4);
    const struct variable *direction = made_up_variable(&dataset, directions[_i].variable, AXES, 4);
    struct velocity_pair pair;
    ck_assert(pair_find(&pair, &dataset, &(struct forecast_order){0}, &(struct error){0}));
    ck_assert(pair.is_polar && pair.variables[1] == direction &&
              pair.is_from == directions[_i].is_from);
    ck_assert_double_eq_tol(pair.units[0], 0.01, 1e-12);
    ck_assert_double_eq_tol(pair.units[1], directions[_i].degrees, 1e-12);
    made_up_assert_warning(directions[_i].warning);
}
END_TEST

static const struct {
    const char *variable;
    bool is_one_land;
} masks[] = {
    {"mask_rho", false},
    {"KCS", false},
    {"landmask", true},
    {"m;standard_name=land_binary_mask", true},
    {"mask;option_0=water", true},
    {"mask;flag_meanings=land sea;flag_values=1 0", true},
    {"land_mask;flag_meanings=land sea lake;flag_values=0 1 2", false},
};

START_TEST(knows_which_way_round_a_mask_is)
{
    struct dataset dataset = made_up_dataset();
    variable_hold(made_up_variable(&dataset, masks[_i].variable, AXES + 3, 1))[1] = 1;
    struct selection both = selection_along(AXES[3].id, 0, 2);
    struct land_masks found = masks_find(&dataset, &both, NULL);
    double values[] = {7, 7};
    ck_assert(masks_apply(&found, NULL, (double *[]){values}, 1, &(struct error){0}));
    ck_assert(isnan(values[masks[_i].is_one_land]) && values[!masks[_i].is_one_land] == 7);
    made_up_assert_warning(NULL);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = SUITE_OF("conventions", below_the_surface_a_total_without_levels_does_not_count);
    SUITE_ADD_ROWS(suite, knows_a_unit_in_each_spelling, units);
    SUITE_ADD_ROWS(suite, a_unit_in_the_file_counts_before_one_that_is_given, given_units);
    SUITE_ADD_ROWS(suite, unpacks_a_number_or_names_the_attribute, packings);
    SUITE_ADD_ROWS(suite, takes_the_whole_current_and_knows_its_axes, choices);
    SUITE_ADD_ROWS(suite, takes_a_speed_and_a_direction_where_there_are_no_components, directions);
    SUITE_ADD_ROWS(suite, knows_which_way_round_a_mask_is, masks);
    return suite;
}
