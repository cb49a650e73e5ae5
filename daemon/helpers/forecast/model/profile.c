#include "daemon/helpers/forecast/model/profile.h"

#include <math.h>
#include <string.h>

#include "daemon/common/values/words.h"
#include "daemon/helpers/forecast/conventions/units.h"
#include "daemon/helpers/forecast/run/pool.h"

#define LEVELS_FROM_FLOOR "s_rho s_w nvrt nSCHISM_vgrid_layers mesh2d_nLayers laydim"
#define LEVELS_FROM_SURFACE "siglay siglev sigma depth depthu deptht layer z lev level zlev"

static bool has_levels(const struct level_profile *profile, const struct variable *variable)
{
    return variable_length(variable, profile->dimension) && variable_is_numeric(variable);
}

static const struct variable *find_heights(const struct level_profile *profile,
                                           const struct layout_source *source)
{
    struct attribute named = variable_text(source->pair.variables[0], "coordinates");
    DATASET_EACH (variable, source->dataset) {
        bool is_named =
            words_include("zcor zCoordinates z_rho mesh2d_flowelem_zcc", variable->name);
        bool is_coordinate =
            words_include(named.text, variable->name) && units_metres(variable->units.text) > 0;
        if ((is_named || is_coordinate) && has_levels(profile, variable) &&
            layout_holds(profile->layout, variable, &profile->pins))
            return variable;
    }
    return NULL;
}

static const struct variable *find_axis(const struct level_profile *profile,
                                        const struct dataset *dataset)
{
    struct selection levels = selection_along(profile->dimension, 0, profile->count);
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
    struct attribute terms = {""};
    if (profile->variable)
        terms = variable_text(profile->variable, "formula_terms");
    char *rest;
    char *word = strtok_r(terms.text, " ", &rest);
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
        if ((words_include("h depth bathymetry deptho", variable->name) ||
             strstr(variable->standard_name.text, "sea_floor_depth")) &&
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
    profile->floor = pool_take(mesh_site_count(&layout->mesh), sizeof *profile->floor);
    return layout_read(layout, floor, &profile->pins, profile->floor, error);
}

/* Most of ROMS's family keep their parameters in variables, and some in the file's attributes. */
static bool read_parameter(const struct level_profile *profile, const struct dataset *dataset,
                           const char *term, const char *name, double *values, size_t count)
{
    const struct variable *variable = find_term(profile, dataset, term, name);
    struct selection all = selection_along(profile->dimension, 0, count);
    if (variable && selection_suits(&all, variable, NULL))
        return selection_read(&all, variable, NULL, values, &(struct error){0});
    return variable_numbers(&dataset->globals, name, values, count) == count;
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

    bool is_second = (profile->variable && strstr(profile->variable->standard_name.text, "_g2")) ||
                     variable_says(&dataset->globals, "VertCoordType", "NEW");
    double transform = is_second ? 2 : 1;
    read_parameter(profile, dataset, "", "Vtransform", &transform, 1);
    profile->transform = transform == 2 ? 2 : 1;
    return read_parameter(profile, dataset, "depth_c:", "hc", &profile->critical_depth, 1) &&
           (read_parameter(profile, dataset, "C:", "Cs_r", profile->stretching, profile->count) ||
            compute_stretching(profile, dataset));
}

static enum profile_kind kind_of(const struct variable *axis, const char *dimension)
{
    const char *name = axis ? axis->standard_name.text : "";
    if (strstr(name, "ocean_s_coordinate") || strcmp(dimension, "s_rho") == 0)
        return PROFILE_STRETCHED;
    if (!axis || strstr(name, "sigma_z") || strstr(name, "double_sigma"))
        return PROFILE_UNKNOWN;
    if (units_metres(axis->units.text) > 0 || words_include("dbar decibar", axis->units.text))
        return PROFILE_FIXED;
    if (strstr(name, "ocean_sigma") || words_include("sigma siglay siglev", axis->name))
        return PROFILE_SIGMA;
    bool is_depth = strcmp(name, "depth") == 0 || words_include("depth z", axis->name);
    return is_depth && !*axis->units.text ? PROFILE_FIXED : PROFILE_UNKNOWN;
}

/* Without depths, the levels' own numbers or else their indices put them in order. */
static bool find_order(struct level_profile *profile, const char *dimension, struct error *error)
{
    const struct variable *axis = profile->variable;
    profile->kind = PROFILE_UNKNOWN;
    if (axis && axis->rank == 1 && variable_says(axis, "positive", "up down")) {
        profile->scale = variable_says(axis, "positive", "up") ? -1 : 1;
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

bool profile_find(struct level_profile *profile, const struct layout *layout,
                  const struct layout_source *source, int dimension, bool is_for_surface,
                  struct error *error)
{
    const struct dataset *dataset = source->dataset;
    *profile = (struct level_profile){.layout = layout, .dimension = dimension};
    profile->count = variable_length(source->pair.variables[0], dimension);
    pins_add(&profile->pins, dimension, 0);
    pins_add(&profile->pins, source->time.dimension, 0);

    struct attribute name = dataset_dimension_name(dataset, dimension);
    const struct variable *heights = find_heights(profile, source);
    profile->variable = heights ? heights : find_axis(profile, dataset);
    profile->kind = heights ? PROFILE_LISTED : kind_of(profile->variable, name.text);
    double metres = profile->variable ? units_metres(profile->variable->units.text) : 0;
    profile->scale = metres > 0 ? metres : 1;
    if (heights && !variable_says(heights, "positive", "down") &&
        !words_include("depth", heights->standard_name.text))
        profile->scale = -profile->scale;

    bool is_known = profile->kind != PROFILE_UNKNOWN &&
                    (profile->kind != PROFILE_STRETCHED ||
                     (!is_for_surface && read_stretching(profile, dataset, error)));
    if (!is_known)
        return find_order(profile, name.text, error) &&
               (is_for_surface ||
                error_set(error, ERROR_BAD_FILE,
                          "it does not say how deep the levels of %s are; only depth 0 can be read",
                          name.text));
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
    struct pins pins = profile->pins;
    pins.at[0].index = level;
    struct selection one = selection_along(profile->dimension, level, 1);
    bool is_flat = profile_is_flat(profile);
    depths[0] = (double)level;
    if (profile->variable && profile->kind != PROFILE_STRETCHED &&
        !(is_flat ? selection_read(&one, profile->variable, NULL, depths, error)
                  : layout_read(profile->layout, profile->variable, &pins, depths, error)))
        return false;

    for (size_t i = 0; i < (is_flat ? 1 : mesh_site_count(&profile->layout->mesh)); i++) {
        double floor = profile->floor ? fmax(profile->floor[i], FLOOR_MIN) : 1;
        if (profile->kind == PROFILE_STRETCHED)
            depths[i] = stretched_depth(profile, level, floor);
        else if (profile->kind == PROFILE_SIGMA)
            depths[i] = floor * fabs(depths[i]);
        else
            depths[i] =
                profile->scale * (profile->kind == PROFILE_FIXED ? fabs(depths[i]) : depths[i]);
    }
    return true;
}
