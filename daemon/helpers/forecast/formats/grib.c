/* The current becomes two variables by time, depth and place. A field is unpacked when it is read.
 */
#include "daemon/helpers/forecast/formats/grib.h"

#include <errno.h>
#include <string.h>

#include "daemon/common/values/words.h"
#include "daemon/helpers/forecast/file/attributes.h"
#include "daemon/helpers/forecast/formats/grib_fields.h"
#include "daemon/helpers/forecast/run/caller.h"
#include "daemon/helpers/forecast/run/pool.h"

#define MISSING 1e30

enum { TIME, DEPTH, ROWS, COLUMNS, RANK, VARIABLES_MAX = 7 };
enum {
    POINTS_MAX = 100000000,
    COMPONENTS_ALONG_GRID = 0x08, /* of flag table 3.3 */
    /* Flag table 3.4: the order of the points. */
    SCANS_WESTWARD = 0x80,
    SCANS_NORTHWARD = 0x40,
    SCANS_BY_COLUMNS = 0x20,
    SCANS_TO_AND_FRO = 0x10,
};

struct grib_file {
    FILE *stream;
    struct grib_fields fields;
    struct dimension dimensions[RANK];
    long scanning;
    bool has_axes;                     /* its rows and columns are parallels and meridians */
    const struct grib_field *unpacked; /* the one in `values` */
    double *values;
};

static size_t point_count(const struct grib_file *file)
{
    return file->dimensions[ROWS].length * file->dimensions[COLUMNS].length;
}

static bool unpack(struct grib_file *file, const struct grib_field *field, struct error *error)
{
    codes_handle *handle = grib_field_open(field, file->stream, error);
    if (!handle)
        return false;
    size_t count = point_count(file);
    int status = codes_set_double(handle, "missingValue", MISSING);
    if (status == 0)
        status = codes_get_double_array(handle, "values", file->values, &count);
    if (status == 0 && count != point_count(file))
        status = CODES_WRONG_ARRAY_SIZE;
    codes_handle_delete(handle);
    file->unpacked = field;
    return status == 0 || grib_refuse(status, error);
}

static bool read_slab(const struct variable *variable, const struct slab *slab, double *numbers,
                      struct error *error)
{
    struct grib_file *file = variable->source;
    size_t level = slab->start[TIME] * file->fields.depth_count + slab->start[DEPTH];
    const struct grib_field *field = &file->fields.items[2 * level + (size_t)variable->id];
    if (field != file->unpacked && !unpack(file, field, error))
        return false;
    variable_copy_slab(variable, slab, ROWS, file->values, numbers);
    return true;
}

static bool find_shape(struct grib_file *file, const codes_handle *handle, struct error *error)
{
    char type[64] = "";
    codes_get_string(handle, "gridType", type, &(size_t){sizeof type});
    file->has_axes = words_include("regular_ll regular_gg", type);
    file->scanning = grib_number(handle, "scanningMode");
    long across = grib_number(handle, "Ni"), along = grib_number(handle, "Nj");
    /* On a map, ecCodes places the points rightly only in the usual order. */
    bool is_placed = file->has_axes || strcmp(type, "rotated_ll") == 0
                         ? !(file->scanning & SCANS_TO_AND_FRO)
                         : file->scanning == SCANS_NORTHWARD;
    if (across <= 0 || along <= 0 || !is_placed)
        return error_set(error, ERROR_BAD_FILE,
                         "its grid, %s in scanning mode %ld, cannot be read; cdo remapbil puts the "
                         "current on a regular one",
                         words_quote(type).text, file->scanning);
    if ((double)across * (double)along > POINTS_MAX)
        return error_set(
            error, ERROR_TOO_LARGE,
            "its grid has %ld by %ld points, and the limit is 100,000,000; cut the file down",
            along, across);
    if (across * along != grib_number(handle, "numberOfPoints"))
        return grib_refuse(CODES_WRONG_GRID, error);
    bool is_by_columns = file->scanning & SCANS_BY_COLUMNS;
    file->dimensions[is_by_columns ? ROWS : COLUMNS] =
        (struct dimension){is_by_columns ? ROWS : COLUMNS, "x", (size_t)across};
    file->dimensions[is_by_columns ? COLUMNS : ROWS] =
        (struct dimension){is_by_columns ? COLUMNS : ROWS, "y", (size_t)along};
    return true;
}

static bool add_places(struct dataset *dataset, const struct grib_file *file,
                       const codes_handle *handle, struct error *error)
{
    int status = 0;
    codes_iterator *iterator = codes_grib_iterator_new(handle, 0, &status);
    if (!iterator)
        return grib_refuse(status, error);
    bool is_by_columns = file->scanning & SCANS_BY_COLUMNS;
    const struct dimension *both = &file->dimensions[ROWS];
    const struct dimension *x = &both[!is_by_columns], *y = &both[is_by_columns];
    int rank = file->has_axes ? 1 : 2;
    double *lons = variable_hold(dataset_add(dataset, "lon", file->has_axes ? x : both, rank));
    double *lats = variable_hold(dataset_add(dataset, "lat", file->has_axes ? y : both, rank));
    double lat, lon, value;
    for (size_t i = 0;
         i < point_count(file) && codes_grib_iterator_next(iterator, &lat, &lon, &value); i++) {
        size_t indices[] = {i / both[1].length, i % both[1].length};
        lons[file->has_axes ? indices[!is_by_columns] : i] = lon;
        lats[file->has_axes ? indices[is_by_columns] : i] = lat;
        caller_pulse_at(i);
    }
    codes_grib_iterator_delete(iterator);

    /* A component along the grid points toward the higher x. */
    double *xs = variable_hold(dataset_add(dataset, "x", x, 1));
    for (size_t i = 0; i < x->length; i++)
        xs[i] = file->scanning & SCANS_WESTWARD ? -(double)i : (double)i;
    return true;
}

static void add_times_and_depths(struct dataset *dataset, struct grib_file *file)
{
    const struct grib_fields *fields = &file->fields;
    file->dimensions[TIME] = (struct dimension){TIME, "time", fields->time_count};
    struct variable *time = dataset_add(dataset, "time", &file->dimensions[TIME], 1);
    variable_add_text(time, "units", "seconds since 1970-01-01");
    time->type.kind = STORES_SIGNED;
    double *times = variable_hold(time);
    for (size_t i = 0; i < fields->time_count; i++)
        times[i] = fields->items[2 * i * fields->depth_count].time;

    file->dimensions[DEPTH] = (struct dimension){DEPTH, "depth", fields->depth_count};
    struct variable *depth = dataset_add(dataset, "depth", &file->dimensions[DEPTH], 1);
    variable_add_text(depth, "units", "m");
    double *depths = variable_hold(depth);
    for (size_t i = 0; i < fields->depth_count; i++)
        depths[i] = fields->items[2 * i].depth;
}

static void add_current(struct dataset *dataset, struct grib_file *file, enum grib_form form)
{
    static const struct {
        const char *name, *standard_name, *units;
    } PARTS[][2] = {
        [GRIB_COMPONENTS] = {{"ucurr", "eastward_sea_water_velocity", "m/s"},
                             {"vcurr", "northward_sea_water_velocity", "m/s"}},
        [GRIB_ALONG_GRID] = {{"ucurr", "sea_water_x_velocity", "m/s"},
                             {"vcurr", "sea_water_y_velocity", "m/s"}},
        /* The code tables do not say whether the water goes toward this direction. */
        [GRIB_SPEED_AND_DIRECTION] = {{"spc", "sea_water_speed", "m/s"},
                                      {"dirc", "current_direction", "degrees"}},
    };
    for (int part = 0; part < 2; part++) {
        struct variable *variable =
            dataset_add(dataset, PARTS[form][part].name, file->dimensions, RANK);
        variable_add_text(variable, "standard_name", PARTS[form][part].standard_name);
        variable_add_text(variable, "units", PARTS[form][part].units);
        variable->read = read_slab;
        variable->source = file;
        variable->id = part;
    }
}

static void close_file(void *opened)
{
    struct grib_file *file = opened;
    codes_grib_multi_support_reset_file(NULL, file->stream);
    fclose(file->stream);
}

/* Its lines would land in the daemon's log, and its statuses say enough. */
static void say_nothing(const grib_context *context, int level, const char *message)
{
    (void)context;
    (void)level;
    (void)message;
}

bool grib_open(struct dataset *dataset, const char *path, const struct forecast_order *order,
               struct error *error)
{
    grib_context_set_logging_proc(codes_context_get_default(), say_nothing);
    codes_grib_multi_support_on(NULL);
    struct grib_file *file = pool_take(1, sizeof *file);
    file->stream = fopen(path, "rbe");
    if (!file->stream)
        return error_set(error, ERROR_BAD_FILE, "%s", strerror(errno));
    pool_close_with(file, close_file);
    if (!grib_fields_find(&file->fields, file->stream, order->depth <= 0, error))
        return false;

    codes_handle *first = grib_field_open(file->fields.items, file->stream, error);
    if (!first)
        return false;
    *dataset = dataset_create(VARIABLES_MAX);
    enum grib_form form = file->fields.items->form;
    long flags = grib_number(first, "resolutionAndComponentFlags");
    if (form == GRIB_COMPONENTS && flags >= 0 && flags & COMPONENTS_ALONG_GRID)
        form = GRIB_ALONG_GRID;
    bool is_placed = find_shape(file, first, error) && add_places(dataset, file, first, error);
    codes_handle_delete(first);
    if (!is_placed)
        return false;
    file->values = pool_take(point_count(file), sizeof *file->values);
    add_times_and_depths(dataset, file);
    add_current(dataset, file, form);
    return true;
}
