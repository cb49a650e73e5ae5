#include "daemon/helpers/forecast/file/dataset.h"

#include <math.h>
#include <string.h>

#include "daemon/helpers/forecast/run/pool.h"

struct dataset dataset_create(size_t room)
{
    return (struct dataset){.variables = pool_take(room, sizeof(struct variable)),
                            .globals = {.name = "the file", .standard_name = "", .units = ""}};
}

static void add_dimension(struct variable *variable, struct dimension dimension)
{
    variable->dimensions[variable->rank] = dimension.id;
    variable->dimension_names[variable->rank] = dimension.name;
    variable->lengths[variable->rank++] = dimension.length;
}

struct variable *dataset_add(struct dataset *dataset, const char *name,
                             const struct dimension *dimensions, int rank)
{
    struct variable *variable = &dataset->variables[dataset->count++];
    *variable = (struct variable){name, "", "", .type = {STORES_FRACTIONS, 64, NAN}};
    for (int i = 0; i < rank; i++)
        add_dimension(variable, dimensions[i]);
    return variable;
}

void variable_copy_slab(const struct variable *variable, const struct slab *slab, int first_axis,
                        const double *array, double *numbers)
{
    int inner = variable->rank - first_axis;
    if (inner <= 1) {
        size_t start = inner ? slab->start[first_axis] : 0;
        memcpy(numbers, array + start, (inner ? slab->count[first_axis] : 1) * sizeof *numbers);
        return;
    }
    size_t array_step = 1, step = 1;
    for (int axis = first_axis + 1; axis < variable->rank; axis++) {
        array_step *= variable->lengths[axis];
        step *= slab->count[axis];
    }
    for (size_t i = 0; i < slab->count[first_axis]; i++)
        variable_copy_slab(variable, slab, first_axis + 1,
                           array + (slab->start[first_axis] + i) * array_step, numbers + i * step);
}

static bool read_held(const struct variable *variable, const struct slab *slab, double *numbers,
                      struct error *error)
{
    (void)error;
    variable_copy_slab(variable, slab, 0, variable->source, numbers);
    return true;
}

double *variable_hold(struct variable *variable)
{
    size_t count = 1;
    for (int i = 0; i < variable->rank; i++)
        count *= variable->lengths[i];
    variable->read = read_held;
    return variable->source = pool_take(count, sizeof(double));
}

/* Its source is the whole variable, and its id the dimension that it lacks. */
static bool read_at_first(const struct variable *variable, const struct slab *slab, double *numbers,
                          struct error *error)
{
    const struct variable *whole = variable->source;
    struct slab wider;
    for (int i = 0, kept = 0; i < whole->rank; i++) {
        bool is_kept = whole->dimensions[i] != variable->id;
        wider.start[i] = is_kept ? slab->start[kept] : 0;
        wider.count[i] = is_kept ? slab->count[kept++] : 1;
    }
    return whole->read(whole, &wider, numbers, error);
}

struct dataset dataset_at_first(const struct dataset *dataset, int dimension)
{
    struct dataset first = *dataset;
    first.variables = pool_take(dataset->count, sizeof *first.variables);
    for (size_t i = 0; i < dataset->count; i++) {
        struct variable *whole = &dataset->variables[i], *part = &first.variables[i];
        *part = *whole;
        part->rank = 0;
        for (int j = 0; j < whole->rank; j++)
            if (whole->dimensions[j] != dimension)
                add_dimension(part,
                              (struct dimension){whole->dimensions[j], whole->dimension_names[j],
                                                 whole->lengths[j]});
        part->read = read_at_first;
        part->source = whole;
        part->id = dimension;
    }
    return first;
}

const struct variable *dataset_find(const struct dataset *dataset, const char *name)
{
    DATASET_EACH (variable, dataset)
        if (strcmp(variable->name, name) == 0)
            return variable;
    return NULL;
}

const char *dataset_dimension_name(const struct dataset *dataset, int dimension)
{
    DATASET_EACH (variable, dataset)
        for (int i = 0; i < variable->rank; i++)
            if (variable->dimensions[i] == dimension)
                return variable->dimension_names[i];
    return "";
}

const struct variable *dataset_axis(const struct dataset *dataset, int dimension)
{
    const struct variable *axis = dataset_find(dataset, dataset_dimension_name(dataset, dimension));
    return axis && variable_is_numeric(axis) && variable_length(axis, dimension) ? axis : NULL;
}

bool variable_is_numeric(const struct variable *variable)
{
    return variable->type.kind != STORES_NO_NUMBERS;
}

size_t variable_length(const struct variable *variable, int dimension)
{
    for (int i = 0; i < variable->rank; i++)
        if (variable->dimensions[i] == dimension)
            return variable->lengths[i];
    return 0;
}
