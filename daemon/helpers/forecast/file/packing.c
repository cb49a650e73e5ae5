#include "daemon/helpers/forecast/file/packing.h"

#include <math.h>
#include <netcdf.h>

/* Models mark land with 1e20, 1e37 and the like, and some do not declare it. */
#define UNDECLARED_MARK_MIN 1e19

/* What libnetcdf gives for a value that was never written. Floats have theirs above 1e36. */
static double default_fill(int type)
{
    switch (type) {
    case NC_SHORT:
        return NC_FILL_SHORT;
    case NC_USHORT:
        return NC_FILL_USHORT;
    case NC_INT:
        return NC_FILL_INT;
    case NC_UINT:
        return NC_FILL_UINT;
    case NC_INT64:
        return (double)NC_FILL_INT64;
    default:
        return NAN;
    }
}

static double unsigned_wrap(const struct variable *variable)
{
    if (!variable_says(variable, "_Unsigned", "true"))
        return 0;
    return variable->type == NC_BYTE ? 0x1p8 : variable->type == NC_SHORT ? 0x1p16 : 0;
}

static bool has_fractions(const struct variable *variable, const char *attribute)
{
    nc_type type;
    return nc_inq_atttype(variable->file, variable->id, attribute, &type) == NC_NOERR &&
           (type == NC_FLOAT || type == NC_DOUBLE);
}

/*
 * CF wants the range in stored numbers, but packed files often give it in m/s, as floats. No
 * current needs as many m/s as the stored range has steps.
 */
static void find_range(struct packing *packing, const struct variable *variable)
{
    enum { UNPACKED_BOUND_MAX = 100 };
    double range[2];
    if (variable_numbers(variable, "valid_range", range, 2) != 2) {
        range[0] = variable_number(variable, "valid_min", -INFINITY);
        range[1] = variable_number(variable, "valid_max", INFINITY);
    }
    bool is_unpacked =
        packing->is_whole && fmin(fabs(range[0]), fabs(range[1])) <= UNPACKED_BOUND_MAX &&
        (has_fractions(variable, "valid_range") || has_fractions(variable, "valid_min") ||
         has_fractions(variable, "valid_max"));
    for (int i = 0; i < 2; i++) {
        if (is_unpacked)
            range[i] = (range[i] - packing->offset) / packing->scale;
        else if (range[i] < 0)
            range[i] += packing->wrap;
    }
    packing->least = fmin(range[0], range[1]);
    packing->most = fmax(range[0], range[1]);
}

struct packing packing_of(const struct variable *variable, bool heeds_range)
{
    struct packing packing = {
        .scale = variable_number(variable, "scale_factor", 1),
        .offset = variable_number(variable, "add_offset", 0),
        .wrap = unsigned_wrap(variable),
        .marks = {variable_number(variable, "_FillValue", default_fill(variable->type))},
        .is_whole = variable->type != NC_FLOAT && variable->type != NC_DOUBLE,
        .least = -INFINITY,
        .most = INFINITY,
    };
    packing.mark_count =
        1 + variable_numbers(variable, "missing_value", packing.marks + 1, PACKING_MARKS_MAX - 1);
    if (heeds_range)
        find_range(&packing, variable);
    return packing;
}

static bool is_marked(const struct packing *packing, double stored)
{
    /* A mark such as -999.9 may be a float on a variable of doubles, or the other way round. */
    double tolerance = packing->is_whole ? 0 : fabs(stored) * 0x1p-23;
    for (size_t i = 0; i < packing->mark_count; i++)
        if (fabs(stored - packing->marks[i]) <= tolerance)
            return true;
    return !(fabs(stored) < UNDECLARED_MARK_MIN);
}

void packing_undo(const struct packing *packing, double *numbers, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        double stored = numbers[i] < 0 ? numbers[i] + packing->wrap : numbers[i];
        double value = stored * packing->scale + packing->offset;
        bool is_missing = is_marked(packing, numbers[i]) || stored < packing->least ||
                          stored > packing->most || !isfinite(value);
        numbers[i] = is_missing ? NAN : value;
    }
}
