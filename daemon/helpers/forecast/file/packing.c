#include "daemon/helpers/forecast/file/packing.h"

#include <math.h>

#include "daemon/helpers/forecast/file/attributes.h"
#include "daemon/helpers/forecast/run/caller.h"

/* Models mark land with 1e20, 1e37 and the like, and some do not declare it. */
#define UNDECLARED_MARK_MIN 1e19

/* Classic NetCDF has no unsigned types, and OPeNDAP no signed byte, so an attribute says which. */
static bool find_sign(struct packing *packing, const struct variable *variable, struct error *error)
{
    if (!packing->is_whole || !variable_has(variable, "_Unsigned"))
        return true;
    bool is_unsigned = variable_says(variable, "_Unsigned", "true");
    if (is_unsigned != (variable->type.kind == STORES_UNSIGNED)) {
        packing->wrap = ldexp(1, variable->type.bits);
        packing->lowest = is_unsigned ? 0 : -packing->wrap / 2;
    }
    return is_unsigned || variable_says(variable, "_Unsigned", "false") ||
           error_set(error, ERROR_BAD_FILE, "the _Unsigned of %s is neither true nor false",
                     variable->name);
}

static double wrapped(const struct packing *packing, double number)
{
    if (number < packing->lowest)
        return number + packing->wrap;
    return number >= packing->lowest + packing->wrap ? number - packing->wrap : number;
}

/*
 * CF wants the range in stored numbers, but packed files often give it in m/s, as floats. No
 * current needs as many m/s as the stored range has steps.
 */
static void find_range(struct packing *packing, const struct variable *variable)
{
    enum { UNPACKED_BOUND_MAX = 100 };
    double range[2];
    if (variable_numbers(variable, "valid_range", range, 2, 2) == 0) {
        range[0] = variable_number(variable, "valid_min", -INFINITY);
        range[1] = variable_number(variable, "valid_max", INFINITY);
    }
    bool is_unpacked = packing->is_whole &&
                       fmin(fabs(range[0]), fabs(range[1])) <= UNPACKED_BOUND_MAX &&
                       (variable_has_fractions(variable, "valid_range") ||
                        variable_has_fractions(variable, "valid_min") ||
                        variable_has_fractions(variable, "valid_max"));
    for (int i = 0; i < 2; i++) {
        if (is_unpacked)
            range[i] = (range[i] - packing->offset) / packing->scale;
        else
            range[i] = wrapped(packing, range[i]);
    }
    packing->least = fmin(range[0], range[1]);
    packing->most = fmax(range[0], range[1]);
}

static void warn_of_strange_scale(const struct packing *packing, const struct variable *variable)
{
    static const struct {
        const char *name, *instead;
    } STRANGE[] = {{"scale", "scale_factor"},          {"scalefactor", "scale_factor"},
                   {"scaling_factor", "scale_factor"}, {"slope", "scale_factor"},
                   {"offset", "add_offset"},           {"intercept", "add_offset"}};
    for (size_t i = 0; i < sizeof STRANGE / sizeof *STRANGE; i++)
        if (variable_has(variable, STRANGE[i].name) && !variable_has(variable, STRANGE[i].instead))
            caller_warn("the %s of %s is ignored, since CF has only scale_factor and add_offset",
                        STRANGE[i].name, variable->name);
    if (packing->scale == 0)
        caller_warn("the scale_factor of %s is 0, so it is the same everywhere", variable->name);
}

bool packing_read(struct packing *packing, const struct variable *variable, bool heeds_range,
                  struct error *error)
{
    *packing = (struct packing){
        .scale = 1,
        .marks = {variable_number(variable, "_FillValue", variable->type.unwritten)},
        .is_whole = variable->type.kind != STORES_FRACTIONS,
        .least = -INFINITY,
        .most = INFINITY,
    };
    if (!variable_vital_numbers(variable, "scale_factor", &packing->scale, 1, error) ||
        !variable_vital_numbers(variable, "add_offset", &packing->offset, 1, error) ||
        !find_sign(packing, variable, error))
        return false;
    packing->mark_count = 1 + variable_numbers(variable, "missing_value", packing->marks + 1, 1,
                                               PACKING_MARKS_MAX - 1);
    for (size_t i = 0; i < packing->mark_count; i++)
        packing->marks[i] = wrapped(packing, packing->marks[i]);
    if (heeds_range) {
        find_range(packing, variable);
        warn_of_strange_scale(packing, variable);
    }
    return true;
}

static bool is_marked(const struct packing *packing, double stored)
{
    /* A mark such as -999.9 may be a float on a variable of doubles, or the other way round. */
    double tolerance = packing->is_whole ? 0 : fabs(stored) * 0x1p-23;
    for (size_t i = 0; i < packing->mark_count; i++)
        if (fabs(stored - packing->marks[i]) <= tolerance)
            return true;
    return !packing->is_whole && !(fabs(stored) < UNDECLARED_MARK_MIN);
}

void packing_undo(const struct packing *packing, double *numbers, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        double stored = wrapped(packing, numbers[i]);
        double value = stored * packing->scale + packing->offset;
        bool is_missing = is_marked(packing, stored) || stored < packing->least ||
                          stored > packing->most || !isfinite(value);
        numbers[i] = is_missing ? NAN : value;
    }
}
