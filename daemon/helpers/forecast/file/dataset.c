#include "daemon/helpers/forecast/file/dataset.h"

#include <netcdf.h>
#include <stdio.h>
#include <string.h>

#include "daemon/common/values/number.h"
#include "daemon/common/values/words.h"
#include "daemon/helpers/forecast/file/truncation.h"
#include "daemon/helpers/forecast/run/caller.h"
#include "daemon/helpers/forecast/run/pool.h"

_Static_assert(DATASET_NAME_SIZE > NC_MAX_NAME, "libnetcdf writes names without a size");

static int describe(struct variable *variable, int file, int id)
{
    *variable = (struct variable){.file = file, .id = id};
    int status = nc_inq_varndims(file, id, &variable->rank);
    if (status != NC_NOERR || variable->rank > DATASET_RANK_MAX)
        return status;
    status =
        nc_inq_var(file, id, variable->name, &variable->type, NULL, variable->dimensions, NULL);
    for (int i = 0; status == NC_NOERR && i < variable->rank; i++)
        status = nc_inq_dimlen(file, variable->dimensions[i], &variable->lengths[i]);
    variable->standard_name = variable_text(variable, "standard_name");
    variable->units = variable_text(variable, "units");
    return status;
}

static int list_variables(struct dataset *dataset)
{
    int count = 0;
    int status = nc_inq_nvars(dataset->globals.file, &count);
    dataset->variables = pool_take((size_t)count, sizeof *dataset->variables);
    for (int id = 0; status == NC_NOERR && id < count; id++) {
        struct variable *variable = &dataset->variables[dataset->count];
        status = describe(variable, dataset->globals.file, id);
        dataset->count += variable->rank <= DATASET_RANK_MAX;
        caller_pulse();
    }
    return status;
}

bool dataset_open(struct dataset *dataset, int file, struct error *error)
{
    if (!truncation_check(file, error))
        return false;
    /* libnetcdf never sees the user's path, which it might take for a URL. */
    char path[32];
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    *dataset = (struct dataset){.globals.id = NC_GLOBAL};
    int status = nc_open(path, NC_NOWRITE, &dataset->globals.file);
    if (status == NC_NOERR) {
        status = list_variables(dataset);
        if (status != NC_NOERR)
            dataset_close(dataset);
    }
    return status == NC_NOERR ||
           error_set(error, ERROR_BAD_FILE, "the file is damaged or only partly written (%s)",
                     nc_strerror(status));
}

void dataset_close(struct dataset *dataset)
{
    nc_close(dataset->globals.file);
}

const struct variable *dataset_find(const struct dataset *dataset, const char *name)
{
    DATASET_EACH (variable, dataset)
        if (strcmp(variable->name, name) == 0)
            return variable;
    return NULL;
}

struct attribute dataset_dimension_name(const struct dataset *dataset, int dimension)
{
    struct attribute name = {""};
    nc_inq_dimname(dataset->globals.file, dimension, name.text);
    return name;
}

const struct variable *dataset_axis(const struct dataset *dataset, int dimension)
{
    const struct variable *axis =
        dataset_find(dataset, dataset_dimension_name(dataset, dimension).text);
    return axis && variable_is_numeric(axis) && variable_length(axis, dimension) ? axis : NULL;
}

static bool is_number_type(nc_type type)
{
    return type >= NC_BYTE && type <= NC_UINT64 && type != NC_CHAR;
}

bool variable_is_numeric(const struct variable *variable)
{
    return is_number_type(variable->type);
}

size_t variable_length(const struct variable *variable, int dimension)
{
    for (int i = 0; i < variable->rank; i++)
        if (variable->dimensions[i] == dimension)
            return variable->lengths[i];
    return 0;
}

static struct attribute trimmed(const char *text)
{
    struct attribute whole, attribute;
    snprintf(whole.text, sizeof whole.text, "%s", text ? text : "");
    snprintf(attribute.text, sizeof attribute.text, "%s", words_trim(whole.text));
    return attribute;
}

static struct attribute join_strings(const struct variable *variable, const char *name,
                                     size_t count)
{
    struct attribute joined = {""};
    char **strings = pool_take(count, sizeof *strings);
    if (nc_get_att_string(variable->file, variable->id, name, strings) == NC_NOERR) {
        for (size_t i = 0; i < count; i++) {
            size_t used = strlen(joined.text);
            snprintf(joined.text + used, sizeof joined.text - used, "%s ",
                     strings[i] ? strings[i] : "");
        }
        nc_free_string(count, strings);
    }
    pool_give_back(strings);
    return trimmed(joined.text);
}

struct attribute variable_text(const struct variable *variable, const char *name)
{
    struct attribute attribute = {""};
    nc_type type;
    size_t length;
    if (nc_inq_att(variable->file, variable->id, name, &type, &length) != NC_NOERR)
        return attribute;
    if (type == NC_CHAR) {
        char *text = pool_take(length + 1, 1);
        nc_get_att_text(variable->file, variable->id, name, text);
        attribute = trimmed(text);
        pool_give_back(text);
    } else if (type == NC_STRING) {
        attribute = join_strings(variable, name, length);
    }
    return attribute;
}

bool variable_says(const struct variable *variable, const char *name, const char *words)
{
    return words_include(words, variable_text(variable, name).text);
}

size_t variable_numbers(const struct variable *variable, const char *name, double *numbers,
                        size_t most)
{
    nc_type type;
    size_t length;
    if (nc_inq_att(variable->file, variable->id, name, &type, &length) != NC_NOERR)
        return 0;
    if (!is_number_type(type)) /* Some writers quote their numbers. */
        return number_parse(variable_text(variable, name).text, numbers, &(struct error){0});
    bool was_read = length <= most &&
                    nc_get_att_double(variable->file, variable->id, name, numbers) == NC_NOERR;
    return was_read ? length : 0;
}

double variable_number(const struct variable *variable, const char *name, double otherwise)
{
    double number;
    return variable_numbers(variable, name, &number, 1) == 1 ? number : otherwise;
}
