#include "daemon/helpers/forecast/formats/netcdf.h"

#include <math.h>
#include <netcdf.h>
#include <stdint.h>
#include <string.h>

#include "daemon/helpers/forecast/file/attributes.h"
#include "daemon/helpers/forecast/run/caller.h"
#include "daemon/helpers/forecast/run/pool.h"

static struct number_type number_type_of(nc_type type)
{
    /* A byte has no spare number to mark what was never written, and floats use one above 1e36. */
    static const struct number_type TYPES[] = {
        [NC_BYTE] = {STORES_SIGNED, 8, NAN},
        [NC_UBYTE] = {STORES_UNSIGNED, 8, NAN},
        [NC_SHORT] = {STORES_SIGNED, 16, NC_FILL_SHORT},
        [NC_USHORT] = {STORES_UNSIGNED, 16, NC_FILL_USHORT},
        [NC_INT] = {STORES_SIGNED, 32, NC_FILL_INT},
        [NC_UINT] = {STORES_UNSIGNED, 32, NC_FILL_UINT},
        [NC_INT64] = {STORES_SIGNED, 64, (double)NC_FILL_INT64},
        [NC_UINT64] = {STORES_UNSIGNED, 64, (double)NC_FILL_UINT64},
        [NC_FLOAT] = {STORES_FRACTIONS, 32, NAN},
        [NC_DOUBLE] = {STORES_FRACTIONS, 64, NAN},
    };
    return TYPES[type > NC_NAT && type <= NC_UINT64 ? type : NC_NAT];
}

static bool read_slab(const struct variable *variable, const struct slab *slab, double *numbers,
                      struct error *error)
{
    const int *file = variable->source;
    int status = nc_get_vara_double(*file, variable->id, slab->start, slab->count, numbers);
    return status == NC_NOERR ||
           error_set(error, ERROR_BAD_FILE, "%s cannot be read, so the file may be damaged (%s)",
                     variable->name, nc_strerror(status));
}

static int add_strings(struct variable *variable, int file, const char *name, size_t count)
{
    char **strings = pool_take(count, sizeof *strings);
    int status = nc_get_att_string(file, variable->id, name, strings);
    if (status != NC_NOERR)
        return status;
    size_t size = 1;
    for (size_t i = 0; i < count; i++)
        size += strings[i] ? strlen(strings[i]) + 1 : 0;
    char *joined = pool_take(size, 1), *end = joined;
    for (size_t i = 0; i < count; i++)
        end = strings[i] ? stpcpy(stpcpy(end, strings[i]), " ") : end;
    variable_add_text(variable, name, joined);
    return nc_free_string(count, strings);
}

static int add_attribute(struct variable *variable, int file, int index)
{
    /* libnetcdf copies the whole name, which HDF5 lets be this long, and only then refuses it. */
    char name[UINT16_MAX + 1];
    nc_type type;
    size_t count;
    int status = nc_inq_attname(file, variable->id, index, name);
    if (status == NC_NOERR)
        status = nc_inq_att(file, variable->id, name, &type, &count);
    if (status != NC_NOERR || count == 0)
        return status;
    if (type == NC_STRING)
        return add_strings(variable, file, name, count);
    if (type == NC_CHAR) {
        char *text = pool_take(count + 1, 1);
        status = nc_get_att_text(file, variable->id, name, text);
        variable_add_text(variable, name, text);
    } else if (number_type_of(type).kind != STORES_NO_NUMBERS) {
        double *numbers = pool_take(count, sizeof *numbers);
        status = nc_get_att_double(file, variable->id, name, numbers);
        variable_add_numbers(variable, name, numbers, count,
                             number_type_of(type).kind == STORES_FRACTIONS);
    }
    return status;
}

static int add_attributes(struct variable *variable, int file)
{
    int count = 0, status = nc_inq_varnatts(file, variable->id, &count);
    for (int i = 0; status == NC_NOERR && i < count; i++)
        status = add_attribute(variable, file, i);
    caller_pulse();
    return status;
}

static int add_variable(struct dataset *dataset, int *file, int id)
{
    int rank, ids[DATASET_RANK_MAX];
    int status = nc_inq_varndims(*file, id, &rank);
    if (status != NC_NOERR || rank > DATASET_RANK_MAX)
        return status;
    char name[NC_MAX_NAME + 1], dimension_name[NC_MAX_NAME + 1] = "";
    nc_type type;
    status = nc_inq_var(*file, id, name, &type, NULL, ids, NULL);
    struct dimension dimensions[DATASET_RANK_MAX];
    for (int i = 0; status == NC_NOERR && i < rank; i++) {
        dimensions[i].id = ids[i];
        status = nc_inq_dim(*file, ids[i], dimension_name, &dimensions[i].length);
        dimensions[i].name = pool_print("%s", dimension_name);
    }
    if (status != NC_NOERR)
        return status;
    struct variable *variable = dataset_add(dataset, pool_print("%s", name), dimensions, rank);
    variable->type = number_type_of(type);
    variable->read = read_slab;
    variable->source = file;
    variable->id = id;
    return add_attributes(variable, *file);
}

static int describe(struct dataset *dataset, int *file)
{
    int count = 0, status = nc_inq_nvars(*file, &count);
    *dataset = dataset_create((size_t)count);
    dataset->globals.id = NC_GLOBAL;
    for (int id = 0; status == NC_NOERR && id < count; id++)
        status = add_variable(dataset, file, id);
    return status == NC_NOERR ? add_attributes(&dataset->globals, *file) : status;
}

static void close_file(void *file)
{
    nc_close(*(int *)file);
}

bool netcdf_open(struct dataset *dataset, const char *path, const struct forecast_order *order,
                 struct error *error)
{
    (void)order;
    int *file = pool_take(1, sizeof *file);
    int status = nc_open(path, NC_NOWRITE, file);
    if (status == NC_NOERR) {
        pool_close_with(file, close_file);
        status = describe(dataset, file);
    }
    return status == NC_NOERR ||
           error_set(error, ERROR_BAD_FILE, "the file is damaged or only partly written (%s)",
                     nc_strerror(status));
}
