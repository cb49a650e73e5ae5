#include "daemon/helpers/forecast/model/profile.h"

#include <math.h>
#include <string.h>

#include "daemon/common/values/words.h"
#include "daemon/helpers/forecast/conventions/units.h"
#include "daemon/helpers/forecast/file/attributes.h"
#include "daemon/helpers/forecast/run/caller.h"
#include "daemon/helpers/forecast/run/pool.h"

#define LEVELS_FROM_FLOOR "s_rho s_w nvrt nSCHISM_vgrid_layers mesh2d_nLayers laydim num_v_nodes"
#define LEVELS_FROM_SURFACE "siglay siglev sigma depth depthu deptht layer z lev level zlev"

static bool has_levels(const struct level_profile *profile, const struct variable *variable)
{
    return variable_length(variable, profile->dimension) && variable_is_numeric(variable);
}

/* One that is only described as the height of the levels counts where nothing else gives that. */
static const struct variable *find_heights(const struct level_profile *profile,
                                           const struct layout_source *source, bool takes_described)
{
    const char *named = variable_text(source->pair.variables[0], "coordinates");
    DATASET_EACH (variable, source->dataset) {
        if (!has_levels(profile, variable) ||
            !layout_holds(profile->layout, variable, &profile->pins))
            continue;
        bool is_described = takes_described &&
                            variable_mentions(variable, " z ,height,depth,elevation,altitude") &&
                            !variable_mentions(variable, "thick");
        if (words_include("zcor zCoordinates z_rho zval mesh2d_flowelem_zcc", variable->name) ||
            ((words_include(named, variable->name) || is_described) &&
             units_metres(variable->units) > 0))
            return variable;
    }
    return NULL;
}

static const struct variable *find_axis(const struct level_profile *profile,
                                        const struct dataset *dataset)
{
    struct selection levels = selection_along(profile->dimension, 0, profile->count);
    /* Delft3D only numbers the levels of its velocities, and gives their depths along another axis.
     */
    DATASET_EACH (variable, dataset)
        if (words_include("SIG_LYR ZK_LYR", variable->name) && variable->rank == 1 &&
            variable_is_numeric(variable) && *variable->lengths == profile->count)
            return variable;
    const struct variable *axis = dataset_axis(dataset, profile->dimension);
    if (axis && (axis->rank == 1 || layout_holds(profile->layout, axis, &profile->pins)))
        return axis;
    DATASET_EACH (variable, dataset)
        if (selection_is_spanned(&levels, variable, NULL) &&
            (variable_says(variable, "axis", "Z") ||
             variable_says(variable, "positive", "up down") ||
             words_include("depth sigma sc_r", variable->name)))
            return variable;
    return NULL;
}

/* The variable that `formula_terms` gives for a term such as "depth:", or else the usual one. */
static const struct variable *find_term(const struct level_profile *profile,
                                        const struct dataset *dataset, const char *term,
                                        const char *usual_name)
{
    char *terms = pool_print(
        "%s", profile->variable ? variable_text(profile->variable, "formula_terms") : "");
    char *rest;
    char *word = strtok_r(terms, " ", &rest);
    while (word && strcmp(word, term) != 0)
        word = strtok_r(NULL, " ", &rest);
    word = word ? strtok_r(NULL, " ", &rest) : NULL;
    const struct variable *named = word ? dataset_find(dataset, word) : NULL;
    return named ? named : dataset_find(dataset, usual_name);
}

static const struct variable *find_floor(const struct level_profile *profile,
                                         const struct dataset *dataset)
{
    DATASET_EACH (variable, dataset)
        if ((words_include("h depth bathymetry bathy deptho dps0 dps", variable->name) ||
             strstr(variable->standard_name, "sea_floor_depth")) &&
            layout_holds(profile->layout, variable, &profile->pins))
            return variable;
    return NULL;
}

static bool read_floor(struct level_profile *profile, const struct dataset *dataset,
                       struct error *error)
{
    const struct layout *layout = profile->layout;
    const struct variable *floor = find_term(profile, dataset, "depth:", "h");
    if (!floor || !layout_holds(layout, floor, &profile->pins))
        floor = find_floor(profile, dataset);
    if (!floor)
        return error_set(error, ERROR_BAD_FILE,
                         "its levels follow the sea floor, whose depth (h) is not in the file; "
                         "only depth 0 can be read");
    size_t count = mesh_site_count(&layout->mesh);
    profile->floor = pool_take(count, sizeof *profile->floor);
    if (!layout_read(layout, floor, &profile->pins, profile->floor, error))
        return false;
    /* Some give the floor's height instead. Whichever way is up, the floor is mostly under water.
     */
    double metres = units_metres(floor->units), balance = 0;
    for (size_t i = 0; i < count; i++)
        balance += (profile->floor[i] > 0) - (profile->floor[i] < 0);
    bool is_height = balance < 0 && !variable_says(floor, "positive", "down");
    for (size_t i = 0; i < count; i++)
        profile->floor[i] *= (is_height ? -1 : 1) * (metres > 0 ? metres : 1);
    return true;
}

/* Most of ROMS's family keep their parameters in variables, and some in the file's attributes. */
static bool read_parameter(const struct level_profile *profile, const struct dataset *dataset,
                           const char *term, const char *name, double *values, size_t count)
{
    const struct variable *variable = find_term(profile, dataset, term, name);
    struct selection all = selection_along(profile->dimension, 0, count);
    if (variable && selection_suits(&all, variable, NULL))
        return selection_read(&all, variable, NULL, values, &(struct error){0});
    return variable_numbers(&dataset->globals, name, values, count, count) > 0;
}

/* Song and Haidvogel's curve, which CF calls ocean_s_coordinate, or Shchepetkin's of 2010. */
static bool compute_stretching(struct level_profile *profile, const struct dataset *dataset)
{
    double a, b, curve = profile->transform == 1 ? 1 : 4;
    read_parameter(profile, dataset, "", "Vstretching", &curve, 1);
    if (!read_parameter(profile, dataset, "a:", "theta_s", &a, 1) ||
        !read_parameter(profile, dataset, "b:", "theta_b", &b, 1) || (curve != 1 && curve != 4))
        return false;
    for (size_t i = 0; i < profile->count; i++) {
        double s = profile->s[i], c = curve == 1 ? s : -s * s;
        if (curve == 1 && a > 0)
            c = (1 - b) * sinh(a * s) / sinh(a) +
                b * (tanh(a * (s + 0.5)) / (2 * tanh(a / 2)) - 0.5);
        if (curve == 4 && a > 0)
            c = (1 - cosh(a * s)) / (cosh(a) - 1);
        profile->stretching[i] = curve == 4 && b > 0 ? expm1(b * c) / -expm1(-b) : c;
    }
    return true;
}

static bool read_stretching(struct level_profile *profile, const struct dataset *dataset,
                            struct error *error)
{
    profile->s = pool_take(2 * profile->count, sizeof *profile->s);
    profile->stretching = profile->s + profile->count;
    struct selection all = selection_along(profile->dimension, 0, profile->count);
    if (profile->variable && !selection_read(&all, profile->variable, NULL, profile->s, error))
        return false;
    /* CROCO's older files only number the levels. */
    if (!profile->variable || !(profile->s[0] <= 0 && profile->s[profile->count - 1] <= 0))
        for (size_t i = 0; i < profile->count; i++)
            profile->s[i] = ((double)i + 0.5) / (double)profile->count - 1;

    bool is_second = (profile->variable && strstr(profile->variable->standard_name, "_g2")) ||
                     variable_says(&dataset->globals, "VertCoordType", "NEW");
    double transform = is_second ? 2 : 1;
    read_parameter(profile, dataset, "", "Vtransform", &transform, 1);
    profile->transform = transform == 2 ? 2 : 1;
    return read_parameter(profile, dataset, "depth_c:", "hc", &profile->critical_depth, 1) &&
           (read_parameter(profile, dataset, "C:", "Cs_r", profile->stretching, profile->count) ||
            compute_stretching(profile, dataset));
}

static bool counts_from_floor(const struct variable *axis)
{
    return variable_mentions(
        axis, "above sea floor,above seafloor,above sea bed,above seabed,"
              "above bed,above bottom,above the sea floor,above the sea bed,above the bottom");
}

static enum profile_kind kind_of(const struct variable *axis, const char *dimension)
{
    const char *name = axis ? axis->standard_name : "";
    if (strstr(name, "ocean_s_coordinate") || strcmp(dimension, "s_rho") == 0)
        return PROFILE_STRETCHED;
    if (!axis || strstr(name, "sigma_z") || strstr(name, "double_sigma") || counts_from_floor(axis))
        return PROFILE_UNKNOWN;
    if (units_metres(axis->units) > 0 || words_include("dbar decibar", axis->units))
        return PROFILE_FIXED;
    if (strstr(name, "ocean_sigma") || words_include("sigma siglay siglev sig_lyr", axis->name))
        return PROFILE_SIGMA;
    bool is_depth = strcmp(name, "depth") == 0 || words_include("depth z", axis->name);
    return is_depth && !*axis->units ? PROFILE_FIXED : PROFILE_UNKNOWN;
}

/* Without depths, the levels' own numbers or else their indices put them in order. */
static bool find_order(struct level_profile *profile, const char *dimension, struct error *error)
{
    const struct variable *axis = profile->variable;
    profile->kind = PROFILE_UNKNOWN;
    bool is_up = axis && (variable_says(axis, "positive", "up") || counts_from_floor(axis));
    if (axis && axis->rank == 1 && (is_up || variable_says(axis, "positive", "down"))) {
        profile->scale = is_up ? -1 : 1;
        return true;
    }
    profile->variable = NULL;
    profile->scale = words_include(LEVELS_FROM_FLOOR, dimension) ? -1 : 1;
    return words_include(LEVELS_FROM_FLOOR " " LEVELS_FROM_SURFACE, dimension) ||
           error_set(error, ERROR_BAD_FILE,
                     "the currents vary along %s, which it does not describe as a time, a place "
                     "or a depth; ncks -d picks one index of it",
                     words_quote(dimension).text);
}

/* A level's own number: one for all sites if the variable has only the levels, or one for each. */
static bool read_level(const struct level_profile *profile, size_t level, bool is_one,
                       double *numbers, struct error *error)
{
    const struct variable *variable = profile->variable;
    struct pins pins = {0};
    pins_add(&pins, variable->rank == 1 ? *variable->dimensions : profile->dimension, level);
    struct selection one = selection_along(NO_DIMENSION, 0, 1);
    return is_one ? selection_read(&one, variable, &pins, numbers, error)
                  : layout_read(profile->layout, variable, &pins, numbers, error);
}

/* The least and the most of the numbers of the first and the last level. */
static bool read_ends(const struct level_profile *profile, double ends[2], struct error *error)
{
    bool is_one = profile->variable->rank == 1;
    size_t count = is_one ? 1 : mesh_site_count(&profile->layout->mesh);
    double *numbers = pool_take(2 * count, sizeof *numbers);
    if (!read_level(profile, 0, is_one, numbers, error) ||
        !read_level(profile, profile->count - 1, is_one, numbers + count, error))
        return false;
    ends[0] = ends[1] = NAN;
    for (size_t i = 0; i < 2 * count; i++) {
        ends[0] = fmin(ends[0], numbers[i]);
        ends[1] = fmax(ends[1], numbers[i]);
    }
    pool_give_back(numbers);
    return true;
}

/* CF's sigma runs from -1 at the floor to 0, ADCIRC's from -1 to 1, and others' from 0 to 1. */
static void orient_sigma(struct level_profile *profile, const double ends[2], const char *dimension)
{
    const double slack = 1e-3;
    const struct variable *sigma = profile->variable;
    bool is_up = variable_says(sigma, "positive", "up"),
         is_down = variable_says(sigma, "positive", "down");
    if (ends[0] < -1 - slack || ends[1] > 1 + slack) {
        profile->kind = PROFILE_UNKNOWN;
    } else if ((ends[0] < -slack && ends[1] > slack) || words_include("num_v_nodes", dimension)) {
        profile->scale = is_down ? 0.5 : -0.5;
        profile->offset = 0.5;
    } else if (ends[1] <= slack) {
        profile->scale = -1;
    } else {
        profile->scale = is_up ? -1 : 1;
        profile->offset = is_up;
        if (!is_down && (!is_up || *sigma->standard_name))
            caller_warn("%s runs from 0 to 1, against CF, and is read with 0 at the %s; positive = "
                        "\"%s\" would say the opposite",
                        sigma->name, is_up ? "floor" : "surface", is_up ? "down" : "up");
    }
}

/* Levels lie mostly under water, so their numbers show which way is down where the file does not.
 */
static bool orient(struct level_profile *profile, const char *dimension, struct error *error)
{
    const struct variable *variable = profile->variable;
    double ends[2], metres = units_metres(variable->units);
    if (!read_ends(profile, ends, error))
        return false;
    bool is_down = ends[0] + ends[1] >= 0;
    if (profile->kind == PROFILE_LISTED)
        is_down = variable_says(variable, "positive", "down") ||
                  words_include("depth", variable->standard_name) ||
                  (is_down && !variable_has(variable, "positive") &&
                   variable_mentions(variable, "depth"));
    else if (ends[0] < 0 && ends[1] > 0 && variable_says(variable, "positive", "up down"))
        is_down = variable_says(variable, "positive", "down");
    else if (is_down && profile->kind == PROFILE_FIXED && variable_says(variable, "positive", "up"))
        caller_warn("%s says that it counts upward, but then no level would be under water, so it "
                    "is read as depths",
                    variable->name);
    profile->scale = (is_down ? 1 : -1) * (metres > 0 ? metres : 1);
    if (profile->kind == PROFILE_SIGMA)
        orient_sigma(profile, ends, dimension);
    return true;
}

bool profile_find(struct level_profile *profile, const struct layout *layout,
                  const struct layout_source *source, int dimension, bool is_for_surface,
                  struct error *error)
{
    const struct dataset *dataset = source->dataset;
    *profile = (struct level_profile){.layout = layout, .dimension = dimension};
    profile->count = variable_length(source->pair.variables[0], dimension);
    pins_add(&profile->pins, dimension, 0);

    const char *name = dataset_dimension_name(dataset, dimension);
    profile->variable = find_axis(profile, dataset);
    profile->kind = kind_of(profile->variable, name);
    const struct variable *heights =
        find_heights(profile, source, profile->kind == PROFILE_UNKNOWN);
    if (heights) {
        profile->variable = heights;
        profile->kind = PROFILE_LISTED;
    }
    if (profile->kind != PROFILE_UNKNOWN && profile->kind != PROFILE_STRETCHED &&
        !orient(profile, name, error))
        return false;

    bool is_known = profile->kind != PROFILE_UNKNOWN &&
                    (profile->kind != PROFILE_STRETCHED ||
                     (!is_for_surface && read_stretching(profile, dataset, error)));
    if (!is_known)
        return find_order(profile, name, error) &&
               (is_for_surface ||
                error_set(error, ERROR_BAD_FILE,
                          "it does not say how deep the levels of %s are; only depth 0 can be read",
                          name));
    bool follows_floor = profile->kind == PROFILE_SIGMA || profile->kind == PROFILE_STRETCHED;
    return !follows_floor || is_for_surface || read_floor(profile, dataset, error);
}

bool profile_is_flat(const struct level_profile *profile)
{
    return !profile->floor && (!profile->variable || profile->variable->rank == 1);
}

static double stretched_depth(const struct level_profile *profile, size_t level, double floor)
{
    double s = profile->s[level], c = profile->stretching[level], hc = profile->critical_depth;
    return profile->transform == 1 ? -(hc * s + (floor - hc) * c)
                                   : -floor * (hc * s + floor * c) / (hc + floor);
}

bool profile_read(const struct level_profile *profile, size_t level, double *depths,
                  struct error *error)
{
    /* Where the floor is above the mean surface, the levels must still be in order. */
    static const double FLOOR_MIN = 0.1;
    bool is_flat = profile_is_flat(profile);
    depths[0] = (double)level;
    if (profile->variable && profile->kind != PROFILE_STRETCHED &&
        !read_level(profile, level, is_flat, depths, error))
        return false;

    for (size_t i = 0; i < (is_flat ? 1 : mesh_site_count(&profile->layout->mesh)); i++) {
        double floor = profile->floor ? fmax(profile->floor[i], FLOOR_MIN) : 1;
        if (profile->kind == PROFILE_STRETCHED)
            depths[i] = stretched_depth(profile, level, floor);
        else
            depths[i] = floor * (profile->offset + profile->scale * depths[i]);
    }
    return true;
}
