/* The current becomes two variables by time, depth and place. A field is unpacked when it is read.
 */
#include "daemon/helpers/forecast/formats/grib.h"

#include <errno.h>
#include <math.h>
#include <string.h>

#include "daemon/common/values/words.h"
#include "daemon/helpers/forecast/file/attributes.h"
#include "daemon/helpers/forecast/formats/grib_fields.h"
#include "daemon/helpers/forecast/run/caller.h"
#include "daemon/helpers/forecast/run/pool.h"

#define MISSING 1e30
/* Edition 1 rounds its degrees to this. */
#define DEGREES_STEP 1e-3

enum { TIME, DEPTH, ROWS, COLUMNS, RANK, VARIABLES_MAX = 7 };
enum {
    POINTS_MAX = 100000000,
    SOUTH_POLE_ON_MAP = 0x80, /* of flag table 3.5 */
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
    enum {
        GRID_OF_AXES, /* its rows and columns are parallels and meridians */
        GRID_CURVED,
        GRID_REDUCED, /* its rows differ in length, and are read as one */
    } kind;
    long scanning;
    const struct grib_field *unpacked; /* the one in `values` */
    double *values;
};

static size_t point_count(const struct grib_file *file)
{
    return file->dimensions[ROWS].length * file->dimensions[COLUMNS].length;
}

static int rank_of(const struct grib_file *file)
{
    return file->kind == GRID_REDUCED ? RANK - 1 : RANK;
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

static double degrees_of(const codes_handle *handle, const char *key)
{
    double degrees;
    return codes_get_double(handle, key, &degrees) == 0 && degrees != CODES_MISSING_DOUBLE ? degrees
                                                                                           : NAN;
}

/* ecCodes places a map's points rightly only in the usual order, and some not at all in the south.
 */
static bool is_placed_rightly(const struct grib_file *file, const codes_handle *handle,
                              const char *type)
{
    if (file->kind != GRID_CURVED || strcmp(type, "rotated_ll") == 0)
        return !(file->scanning & SCANS_TO_AND_FRO);
    long centre = grib_number(handle, "projectionCentreFlag");
    return file->scanning == SCANS_NORTHWARD && !(degrees_of(handle, "Latin1InDegrees") < 0) &&
           !(centre > 0 && centre & SOUTH_POLE_ON_MAP && degrees_of(handle, "LaDInDegrees") > 0);
}

static bool find_shape(struct grib_file *file, const codes_handle *handle, struct error *error)
{
    char type[64] = "";
    codes_get_string(handle, "gridType", type, &(size_t){sizeof type});
    file->kind = words_include("regular_ll regular_gg", type)   ? GRID_OF_AXES
                 : words_include("reduced_ll reduced_gg", type) ? GRID_REDUCED
                                                                : GRID_CURVED;
    file->scanning = grib_number(handle, "scanningMode");
    long points = grib_number(handle, "numberOfPoints");
    long across = file->kind == GRID_REDUCED ? 1 : grib_number(handle, "Ni");
    long along = file->kind == GRID_REDUCED ? points : grib_number(handle, "Nj");
    if (across <= 0 || along <= 0 || !is_placed_rightly(file, handle, type))
        return error_set(error, ERROR_BAD_FILE,
                         "its grid, %s in scanning mode %ld, cannot be read; cdo remapbil puts the "
                         "current on a regular one",
                         words_quote(type).text, file->scanning);
    if ((double)across * (double)along > POINTS_MAX)
        return error_set(
            error, ERROR_TOO_LARGE,
            "its grid has %.0f points, and the limit is 100,000,000; cut the file down",
            (double)across * (double)along);
    if (across * along != points)
        return grib_refuse(CODES_WRONG_GRID, error);
    bool is_by_columns = file->kind != GRID_REDUCED && file->scanning & SCANS_BY_COLUMNS;
    int x = is_by_columns ? ROWS : COLUMNS, y = is_by_columns ? COLUMNS : ROWS;
    file->dimensions[x] = (struct dimension){x, "x", (size_t)across};
    file->dimensions[y] = (struct dimension){y, "y", (size_t)along};
    return true;
}

/* ecCodes would add up the rounded step between rows, and so be kilometres off at the far end. */
static void space_rows_evenly(codes_handle *handle)
{
    double step = degrees_of(handle, "jDirectionIncrementInDegrees");
    double span = degrees_of(handle, "latitudeOfLastGridPointInDegrees") -
                  degrees_of(handle, "latitudeOfFirstGridPointInDegrees");
    if (isnan(step))
        return;
    if (fabs(fabs(span) / (double)(grib_number(handle, "Nj") - 1) - step) <= 2 * DEGREES_STEP)
        codes_set_long(handle, "ijDirectionIncrementGiven", 0);
    else
        caller_warn("its last latitude does not fit the step between its rows, and is ignored");
}

static bool add_places(struct dataset *dataset, const struct grib_file *file, codes_handle *handle,
                       struct error *error)
{
    if (file->kind != GRID_REDUCED)
        space_rows_evenly(handle);
    int status = 0;
    codes_iterator *iterator = codes_grib_iterator_new(handle, 0, &status);
    if (!iterator)
        return grib_refuse(status, error);
    bool is_by_columns = file->scanning & SCANS_BY_COLUMNS, has_axes = file->kind == GRID_OF_AXES;
    const struct dimension *both = &file->dimensions[ROWS];
    const struct dimension *x = &both[!is_by_columns], *y = &both[is_by_columns];
    int rank = file->kind == GRID_CURVED ? 2 : 1;
    double *lons = variable_hold(dataset_add(dataset, "lon", has_axes ? x : both, rank));
    double *lats = variable_hold(dataset_add(dataset, "lat", has_axes ? y : both, rank));
    double lat, lon, value;
    for (size_t i = 0;
         i < point_count(file) && codes_grib_iterator_next(iterator, &lat, &lon, &value); i++) {
        size_t indices[] = {i / both[1].length, i % both[1].length};
        lons[has_axes ? indices[!is_by_columns] : i] = lon;
        lats[has_axes ? indices[is_by_columns] : i] = lat;
        caller_pulse_at(i);
    }
    codes_grib_iterator_delete(iterator);
    dataset->is_scattered = file->kind == GRID_REDUCED;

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

static void add_current(struct dataset *dataset, struct grib_file *file)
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
    enum grib_form form = file->fields.items->form;
    for (int part = 0; part < 2; part++) {
        struct variable *variable =
            dataset_add(dataset, PARTS[form][part].name, file->dimensions, rank_of(file));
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
    bool is_placed = find_shape(file, first, error) && add_places(dataset, file, first, error);
    codes_handle_delete(first);
    if (!is_placed)
        return false;
    file->values = pool_take(point_count(file), sizeof *file->values);
    add_times_and_depths(dataset, file);
    add_current(dataset, file);
    return true;
}
