#include "daemon/helpers/forecast/conventions/pair.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "daemon/common/values/words.h"
#include "daemon/helpers/forecast/conventions/units.h"
#include "daemon/helpers/forecast/file/attributes.h"
#include "daemon/helpers/forecast/run/caller.h"

/* Two spellings of one unit may differ in their last bits. */
#define UNIT_SLACK 1e-9

enum { LIST_SIZE = 400 };

struct choice {
    const struct variable *variable;
    int tied;
    char names[LIST_SIZE];
};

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

/* Below the surface, a total must have the levels that other variables have. */
static struct choice choose(const struct dataset *dataset, enum current_part part, double depth)
{
    int total_rank = 0, fewest = NOT_A_CURRENT;
    DATASET_EACH (variable, dataset)
        if (depth > 0 && variable->rank > total_rank &&
            rating_demerits(variable, part, 0) != NOT_A_CURRENT)
            total_rank = variable->rank;
    struct choice choice = {0};
    DATASET_EACH (variable, dataset) {
        int demerits = rating_demerits(variable, part, total_rank);
        if (demerits < fewest) {
            fewest = demerits;
            choice = (struct choice){.variable = variable};
        }
        if (demerits == fewest && demerits != NOT_A_CURRENT) {
            list_name(choice.names, variable->name);
            choice.tied++;
        }
    }
    return choice;
}

static void warn_of_lost_parts(const struct dataset *dataset, const struct variable *chosen)
{
    if (rating_is_other_part(chosen))
        caller_warn("%s is read, but holds only a part of the current, or that at the sea floor",
                    chosen->name);
    if (rating_is_total(chosen) || rating_is_tide(chosen))
        return;
    DATASET_EACH (variable, dataset) {
        bool is_current = (units_metres_per_second(variable->units) > 0 &&
                           variable_length(variable, *chosen->dimensions)) ||
                          rating_demerits(variable, PART_U, 0) != NOT_A_CURRENT ||
                          words_include("utide", variable->name);
        if (is_current && rating_is_tide(variable)) {
            caller_warn("%s is read, and may lack the tide, which is kept apart in %s; add the two "
                        "with ncap2, or settle it with currents.variables",
                        chosen->name, variable->name);
            return;
        }
    }
}

static bool choose_both(struct velocity_pair *pair, const struct dataset *dataset, double depth,
                        struct error *error)
{
    static const char *const LABELS[] = {"eastward current", "northward current", "speed",
                                         "direction"};
    struct choice choices[4];
    for (enum current_part part = PART_U; part <= PART_DIRECTION; part++)
        choices[part] = choose(dataset, part, depth);
    pair->is_polar = !(choices[PART_U].tied && choices[PART_V].tied) && choices[PART_SPEED].tied &&
                     choices[PART_DIRECTION].tied;
    for (int i = 0; i < 2; i++) {
        int part = (pair->is_polar ? PART_SPEED : PART_U) + i;
        pair->variables[i] = choices[part].variable;
        if (choices[part].tied == 0)
            return error_set(error, ERROR_BAD_FILE,
                             "no variable is marked as %s_sea_water_velocity",
                             i == 0 ? "eastward" : "northward") ||
                   refuse_listing_fields(dataset, error);
        if (choices[part].tied > 1)
            return error_set(
                error, ERROR_BAD_FILE,
                "the %s could be any of %s; name the two components with currents.variables",
                LABELS[part], choices[part].names);
    }
    warn_of_lost_parts(dataset, pair->variables[0]);
    return true;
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
    const char *text = variable->units;
    double named = units_metres_per_second(text);
    pair->units[component] = named > 0 ? named : given > 0 ? given : 1;
    if (*text && named == 0 && given == 0)
        return error_set(error, ERROR_BAD_FILE,
                         "%s is in %s, which is not a known unit of speed; set currents.unit",
                         variable->name, words_quote(text).text);
    if (component == 0 && named == 0 && given == 0)
        caller_warn("%s names no unit, so it is read as m/s; set currents.unit", variable->name);
    if (component == 0 && named > 0 && given > 0 && fabs(named / given - 1) > UNIT_SLACK)
        caller_warn("%s is in %s, so currents.unit does not apply", variable->name,
                    words_quote(text).text);
    return true;
}

static bool find_direction(struct velocity_pair *pair, struct error *error)
{
    const struct variable *direction = pair->variables[1];
    pair->units[1] = *direction->units ? units_degrees(direction->units) : 1;
    if (!(pair->units[1] > 0))
        return error_set(error, ERROR_BAD_FILE, "%s is in %s, which is not a known unit of angle",
                         direction->name, words_quote(direction->units).text);
    static const char OTHERWISE[] =
        "counterclock,counter clock,anticlock,anti clock,from east,magnetic ";
    if (variable_mentions(direction, OTHERWISE) ||
        text_mentions(variable_text(direction, "comment"), OTHERWISE))
        caller_warn(
            "%s may count its degrees in another way, but is read as clockwise from true north",
            direction->name);
    /* "From north" says only where the degrees start. */
    pair->is_from =
        variable_mentions(direction, "from direction,direction from which,coming from,comes from");
    bool is_toward =
        variable_mentions(direction, "to direction,toward,direction of sea water velocity,hcdt");
    if (!pair->is_from && !is_toward)
        caller_warn("%s does not say whether the water goes toward it or comes from it, so it is "
                    "read as toward, clockwise from true north",
                    direction->name);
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
    if (*order->variables[0]) {
        if (!look_up(pair, dataset, 0, order->variables[0], error) ||
            !look_up(pair, dataset, 1, order->variables[1], error))
            return false;
        pair->is_polar = units_degrees(pair->variables[1]->units) > 0 ||
                         rating_demerits(pair->variables[1], PART_DIRECTION, 0) != NOT_A_CURRENT;
        pair->is_polar &= units_metres_per_second(pair->variables[1]->units) == 0;
    } else if (!choose_both(pair, dataset, order->depth, error)) {
        return false;
    }
    if (!find_unit(pair, 0, order->unit, error) ||
        !(pair->is_polar ? find_direction(pair, error) : find_unit(pair, 1, order->unit, error)))
        return false;
    pair->axes = pair->is_polar ? AXES_EAST_AND_NORTH : rating_axes(pair->variables[0]);
    return pair->variables[0] != pair->variables[1] || part_components(pair, error);
}
