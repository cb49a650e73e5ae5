/*
 * Files hold many velocities: of wind, ice and waves, averaged over the depth, and with errors and
 * flags beside them. Each variable that could be a part of the current gets demerits, and the one
 * with the fewest wins.
 */
#include "daemon/helpers/forecast/conventions/rating.h"

#include <string.h>

#include "daemon/common/values/words.h"
#include "daemon/helpers/forecast/conventions/units.h"
#include "daemon/helpers/forecast/file/attributes.h"

#define ALONG_GRID "i axis,j axis,grid relative,along grid"

/* Each outweighs all of those after it. */
enum {
    DEMERIT_PARTIAL = 1 << 10, /* only a part of the current, or a mean of it */
    DEMERIT_NO_TOTAL = 1 << 9,
    DEMERIT_ONLY_DESCRIBED = 1 << 8,
    DEMERIT_EACH_DIMENSION_LESS = 1 << 3,
    DEMERIT_NO_STANDARD_NAME = 1 << 2,
    DEMERIT_QUALIFIED = 1 << 1,
    DEMERIT_ALONG_GRID = 1 << 0,
};

static const struct {
    const char *usual_names;
    const char *phrases; /* that tell it from the other parts */
} PARTS[] = {
    [PART_U] =
        {"u uo water_u u_velocity u_eastward u_sur u_sur_eastward usurf ssu uvel u-vel u_vel "
         "ucur uvel_surface u_surf u_current current_u uu vozocrtx sozocrtx uos utotal u_total "
         "ubar ubar_eastward ua ucx ewct u1 horizontalVelX depthAverageVelX hvel dahv east_vel "
         "eastward_velocity velocity_east",
         "eastward, east ,zonal, x , u , i axis"},
    [PART_V] =
        {"v vo water_v v_velocity v_northward v_sur v_sur_northward vsurf ssv vvel v-vel v_vel "
         "vcur vvel_surface v_surf v_current current_v vv vomecrty somecrty vos vtotal v_total "
         "vbar vbar_northward va ucy nsct v1 horizontalVelY depthAverageVelY hvel dahv north_vel "
         "northward_velocity velocity_north",
         "northward, north ,meridional, y , v , j axis"},
    [PART_SPEED] = {"speed spd cspd hcsp", "speed,magnitude"},
    [PART_DIRECTION] = {"direction dir cdir hcdt", "direction, dir "},
};

static bool has_standard_name(const struct variable *variable, enum current_part part)
{
    const char *name = variable->standard_name;
    /* A space starts a modifier, such as "status_flag". */
    return text_mentions(name, "sea water,water velocity") &&
           text_mentions(name, PARTS[part].phrases) &&
           (part >= PART_SPEED || text_mentions(name, "velocity")) && !strchr(name, ' ');
}

/* Such as eastward_eulerian_current_velocity, or "Zonal current". */
static bool is_described(const struct variable *variable, enum current_part part)
{
    const char *units = variable->units;
    bool is_component = part <= PART_V;
    return variable_mentions(
               variable,
               "current,water vel,water x vel,water y vel,water speed,flow vel,total vel") &&
           variable_mentions(variable, PARTS[part].phrases) &&
           !(is_component && variable_mentions(variable, "speed,magnitude") &&
             !variable_mentions(variable, "ward,zonal,meridional,component")) &&
           (!*units ||
            (part == PART_DIRECTION ? units_degrees(units) : units_metres_per_second(units)) > 0);
}

enum pair_axes rating_axes(const struct variable *variable)
{
    if (text_mentions(variable->standard_name, "eastward,northward"))
        return AXES_EAST_AND_NORTH;
    if (text_mentions(variable->standard_name, " x , y "))
        return AXES_OF_GRID;
    if (variable_mentions(variable, "east,northward"))
        return AXES_EAST_AND_NORTH;
    if (variable_mentions(variable, "u momentum,v momentum,vozocrtx,vomecrty," ALONG_GRID))
        return AXES_OF_GRID;
    bool is_hinted = variable_mentions(
        variable, " x , y , xi , eta , ksi ,i dir,j dir,u point,v point,along the grid,"
                  "along the model,relative to grid,relative to the grid,sozocrtx,somecrty");
    return is_hinted ? AXES_OF_GRID_BY_HINT : AXES_UNSAID;
}

bool rating_disputes_axes(const struct variable *variable)
{
    const char *description = variable_text(variable, "long_name");
    return rating_axes(variable) == AXES_EAST_AND_NORTH ? text_mentions(description, ALONG_GRID)
                                                        : text_mentions(description, "eastward");
}

/* Copernicus calls the current itself "Navier-Stokes", to tell it from the waves' Stokes drift. */
static bool is_other_motion(const struct variable *variable)
{
    return variable_mentions(variable, "wind,sea ice,ice vel,upward") ||
           (variable_mentions(variable, "stokes") && !variable_mentions(variable, "navier"));
}

/* Such as "Geostrophic + Ekman + tide". */
static bool is_sum(const struct variable *variable)
{
    return strstr(variable_text(variable, "long_name"), " + ") != NULL;
}

bool rating_is_total(const struct variable *variable)
{
    bool is_said = variable_mentions(variable, "total,including tid,with tid") &&
                   !variable_mentions(variable, "total tid");
    return words_include("utotal u_total vtotal v_total", variable->name) ||
           ((is_said || is_sum(variable)) && units_metres_per_second(variable->units) > 0);
}

bool rating_is_tide(const struct variable *variable)
{
    return variable_mentions(variable, "tide,tidal") && !rating_is_total(variable) &&
           !variable_mentions(variable, "detide,de tide,no tid,non tid,without tid");
}

bool rating_is_other_part(const struct variable *variable)
{
    return !rating_is_tide(variable) &&
           (variable_mentions(variable, "due to,assuming,bottom,sea floor,bolus") ||
            (variable_mentions(variable, "geostrophic,ekman") && !rating_is_total(variable)));
}

int rating_demerits(const struct variable *variable, enum current_part part, int total_rank)
{
    bool is_standard = has_standard_name(variable, part);
    bool is_usual = is_standard || words_include(PARTS[part].usual_names, variable->name);
    if (!variable_is_numeric(variable) || variable->rank == 0 ||
        !(is_usual || is_described(variable, part)) ||
        text_mentions(variable->standard_name,
                      "stokes,sea ice,tendency,square,product,flag,sound,wave") ||
        variable_mentions(variable,
                          "error, err,uncertaint,deviation,variance,anomal,quality, qc,qc ") ||
        (!is_standard && is_other_motion(variable) && !is_sum(variable)) ||
        (!is_usual &&
         variable_mentions(variable, " std,amplitude,phase,maximum, ice ,vertical vel")) ||
        (part >= PART_SPEED && !is_standard && variable_mentions(variable, "wave,swell,sound")))
        return NOT_A_CURRENT;

    bool is_partial =
        words_include("ubar vbar ua va dahv", variable->name) ||
        variable_mentions(variable, "barotropic,vertically av,vertically int,vertical "
                                    "mean,vertical av,depth av,depthav,depth mean,due to") ||
        rating_is_other_part(variable) ||
        (!is_usual && variable_mentions(variable, "tide,tidal") && !rating_is_total(variable));
    bool is_qualified = text_mentions(variable->standard_name, "surface,baroclinic");
    return DEMERIT_PARTIAL * is_partial +
           DEMERIT_NO_TOTAL * !(rating_is_total(variable) && variable->rank >= total_rank) +
           DEMERIT_ONLY_DESCRIBED * !is_usual +
           DEMERIT_EACH_DIMENSION_LESS * (DATASET_RANK_MAX - variable->rank) +
           DEMERIT_NO_STANDARD_NAME * !is_standard + DEMERIT_QUALIFIED * is_qualified +
           DEMERIT_ALONG_GRID * (rating_axes(variable) != AXES_EAST_AND_NORTH);
}
