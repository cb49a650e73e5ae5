/*
 * Files hold many velocities: of wind, ice and waves, averaged over the depth, and with errors and
 * flags beside them. Each variable that could be a component of the current gets demerits, and the
 * pair with the fewest wins.
 */
#include "daemon/helpers/forecast/conventions/pair.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "daemon/common/values/words.h"
#include "daemon/helpers/forecast/conventions/units.h"
#include "daemon/helpers/forecast/run/caller.h"

/* Each outweighs all of those after it. */
enum {
    NOT_A_CURRENT = INT_MAX,
    DEMERIT_PARTIAL = 1 << 8, /* only a part of the current, or a mean of it */
    DEMERIT_EACH_DIMENSION_LESS = 1 << 3,
    DEMERIT_NO_STANDARD_NAME = 1 << 2,
    DEMERIT_QUALIFIED = 1 << 1,
    DEMERIT_ALONG_GRID = 1 << 0,
    LIST_SIZE = 400,
};

static const char *const USUAL_NAMES[2] = {
    "u uo water_u u_velocity u_eastward u_sur u_sur_eastward usurf ssu uvel u-vel u_vel ucur "
    "uvel_surface u_surf u_current current_u uu vozocrtx sozocrtx uos utotal ubar ubar_eastward ua "
    "ucx ewct "
    "horizontalVelX depthAverageVelX hvel dahv east_vel eastward_velocity velocity_east",
    "v vo water_v v_velocity v_northward v_sur v_sur_northward vsurf ssv vvel v-vel v_vel vcur "
    "vvel_surface v_surf v_current current_v vv vomecrty somecrty vos vtotal vbar vbar_northward "
    "va ucy nsct "
    "horizontalVelY depthAverageVelY hvel dahv north_vel northward_velocity velocity_north",
};

static bool mentions(const char *text, const char *words)
{
    for (char word[32]; *words; words += strspn(words, ",")) {
        size_t length = strcspn(words, ",");
        snprintf(word, sizeof word, "%.*s", (int)length, words);
        if (strcasestr(text, word))
            return true;
        words += length;
    }
    return false;
}

/* The words are parted by commas. */
static bool is_described_as(const struct variable *variable, const char *words)
{
    return mentions(variable->name, words) || mentions(variable->standard_name.text, words) ||
           mentions(variable_text(variable, "long_name").text, words);
}

static bool has_standard_name(const struct variable *variable, int component)
{
    const char *name = variable->standard_name.text;
    const char *along = component == 0 ? "eastward,_x_,x_sea" : "northward,_y_,y_sea";
    /* A space starts a modifier, such as "status_flag". */
    return mentions(name, "sea_water,water_velocity") && mentions(name, "velocity") &&
           mentions(name, along) && !strchr(name, ' ');
}

static enum pair_axes axes_of(const struct variable *variable)
{
    if (mentions(variable->standard_name.text, "eastward,northward"))
        return AXES_EAST_AND_NORTH;
    if (mentions(variable->standard_name.text, "_x_,x_sea,_y_,y_sea"))
        return AXES_OF_GRID;
    if (is_described_as(variable, "east,northward"))
        return AXES_EAST_AND_NORTH;
    bool is_along_grid = is_described_as(
        variable, "u-momentum,v-momentum,i-axis,j-axis,grid-relative,along grid,vozocrtx,vomecrty");
    return is_along_grid ? AXES_OF_GRID : AXES_UNSAID;
}

/* Copernicus calls the current itself "Navier-Stokes", to tell it from the waves' Stokes drift. */
static bool is_other_motion(const struct variable *variable)
{
    return is_described_as(variable, "wind,sea ice,ice vel,upward") ||
           (is_described_as(variable, "stokes") && !is_described_as(variable, "navier"));
}

static int demerits_of(const struct variable *variable, int component)
{
    bool is_standard = has_standard_name(variable, component);
    if (!variable_is_numeric(variable) || variable->rank == 0 ||
        !(is_standard || words_include(USUAL_NAMES[component], variable->name)) ||
        mentions(variable->standard_name.text, "stokes,sea_ice,tendency,square,product,flag") ||
        is_described_as(variable, "error,_err,uncertaint,deviation,variance,quality,_qc,qc_") ||
        (!is_standard && is_other_motion(variable)))
        return NOT_A_CURRENT;

    bool is_partial =
        words_include("ubar vbar ua va dahv", variable->name) ||
        is_described_as(variable, "barotropic,vertically,depth-av,depth av,depth_av,depthav,"
                                  "depth mean,depth-mean,geostrophic,due_to,assuming,ekman,bottom,"
                                  "sea_floor,anomaly,bolus");
    bool is_qualified = mentions(variable->standard_name.text, "surface,baroclinic");
    return DEMERIT_PARTIAL * is_partial +
           DEMERIT_EACH_DIMENSION_LESS * (DATASET_RANK_MAX - variable->rank) +
           DEMERIT_NO_STANDARD_NAME * !is_standard + DEMERIT_QUALIFIED * is_qualified +
           DEMERIT_ALONG_GRID * (axes_of(variable) != AXES_EAST_AND_NORTH);
}

static void list_name(char list[LIST_SIZE], const char *name)
{
    size_t length = strlen(list);
    if (length + strlen(name) + sizeof ", , ..." <= LIST_SIZE)
        snprintf(list + length, LIST_SIZE - length, "%s%s", length ? ", " : "", name);
    else if (!strstr(list, "..."))
        snprintf(list + length, LIST_SIZE - length, ", ...");
}

static bool refuse_listing_fields(const struct dataset *dataset, struct error *error)
{
    char list[LIST_SIZE] = "";
    DATASET_EACH (variable, dataset)
        if (variable->rank >= 2 && variable_is_numeric(variable))
            list_name(list, variable->name);
    struct error cause = *error;
    return *list ? error_set(error, ERROR_BAD_FILE,
                             "%s; name the two components with currents.variables, from: %s",
                             cause.message, list)
                 : false;
}

static bool choose(struct velocity_pair *pair, const struct dataset *dataset, int component,
                   struct error *error)
{
    int fewest = NOT_A_CURRENT, tied = 0;
    char list[LIST_SIZE] = "";
    DATASET_EACH (variable, dataset) {
        int demerits = demerits_of(variable, component);
        if (demerits < fewest) {
            fewest = demerits;
            pair->variables[component] = variable;
            *list = '\0';
            tied = 0;
        }
        if (demerits == fewest && demerits != NOT_A_CURRENT) {
            list_name(list, variable->name);
            tied++;
        }
    }
    const char *toward = component == 0 ? "eastward" : "northward";
    if (tied == 0)
        return error_set(error, ERROR_BAD_FILE, "no variable is marked as %s_sea_water_velocity",
                         toward) ||
               refuse_listing_fields(dataset, error);
    return tied == 1 || error_set(error, ERROR_BAD_FILE,
                                  "the %s current could be any of %s; name the two components "
                                  "with currents.variables",
                                  toward, list);
}

static bool look_up(struct velocity_pair *pair, const struct dataset *dataset, int component,
                    const char *name, struct error *error)
{
    const struct variable *variable = pair->variables[component] = dataset_find(dataset, name);
    return (variable && variable_is_numeric(variable) && variable->rank > 0) ||
           error_set(error, ERROR_BAD_FILE, "it has no variable %s that could be a current",
                     words_quote(name).text) ||
           refuse_listing_fields(dataset, error);
}

static bool find_unit(struct velocity_pair *pair, int component, double given, struct error *error)
{
    const struct variable *variable = pair->variables[component];
    const char *text = variable->units.text;
    double named = units_metres_per_second(text);
    pair->units[component] = named > 0 ? named : given > 0 ? given : 1;
    if (*text && named == 0 && given == 0)
        return error_set(error, ERROR_BAD_FILE,
                         "%s is in %s, which is not a known unit of speed; set currents.unit",
                         variable->name, words_quote(text).text);
    if (component == 0 && named == 0 && given == 0)
        caller_warn("%s names no unit, so it is read as m/s; set currents.unit", variable->name);
    if (component == 0 && named > 0 && given > 0 && named != given)
        caller_warn("%s is in %s, so currents.unit does not apply", variable->name,
                    words_quote(text).text);
    return true;
}

/* SCHISM keeps both components in one variable, along a last dimension of two. */
static bool part_components(struct velocity_pair *pair, struct error *error)
{
    const struct variable *both = pair->variables[0];
    pair->dimension = both->dimensions[both->rank - 1];
    return both->lengths[both->rank - 1] == 2 ||
           error_set(error, ERROR_BAD_FILE, "%s cannot be both components of the current",
                     both->name);
}

bool pair_find(struct velocity_pair *pair, const struct dataset *dataset,
               const struct forecast_order *order, struct error *error)
{
    *pair = (struct velocity_pair){.dimension = NO_DIMENSION};
    for (int i = 0; i < 2; i++)
        if (!(*order->variables[i] ? look_up(pair, dataset, i, order->variables[i], error)
                                   : choose(pair, dataset, i, error)))
            return false;
    if (!find_unit(pair, 0, order->unit, error) || !find_unit(pair, 1, order->unit, error))
        return false;
    pair->axes = axes_of(pair->variables[0]);
    return pair->variables[0] != pair->variables[1] || part_components(pair, error);
}
