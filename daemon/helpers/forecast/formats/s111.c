/*
 * Part 10c of S-100 lays the file out, and S-111 names what is in it:
 *
 *     /                          the system of coordinates
 *     /Group_F/SurfaceCurrent    a row for the speed and one for the direction: unit, fill value
 *     /SurfaceCurrent            dataCodingFormat: 2 for a regular grid, and 3 for a set of points
 *         SurfaceCurrent.01      an "instance": the grid's origin and spacing, and the times
 *             Positioning/geometryValues    a record for each of a set of points
 *             Group_001/values              a record for each point, at one time
 *
 * The direction is where the water goes, from true north.
 */
#include "daemon/helpers/forecast/formats/s111.h"

#include <math.h>
#include <string.h>

#include "daemon/common/input/text/timestamp.h"
#include "daemon/common/values/date.h"
#include "daemon/helpers/forecast/file/attributes.h"
#include "daemon/helpers/forecast/formats/hdf5_nodes.h"
#include "daemon/helpers/forecast/run/caller.h"
#include "daemon/helpers/forecast/run/pool.h"

enum { TIME, ROWS, COLUMNS, VARIABLES_MAX = 6 };
enum {
    REGULAR_GRID = 2,
    SET_OF_POINTS = 3,
    CELL_CORNER = 1, /* values of dataOffsetCode */
    CELL_CENTRE = 5,
    LINEAR_SEQUENCE = 1,
    FIRST_DIFFERENCE = 6, /* from here on, dataDynamicity is such as "observed minus predicted" */
    WGS84 = 4326,
    INSTANCES_MAX = 999,
    TIMES_MAX = 100000,
    LENGTH_MAX = 10000000,
    FEATURE_ROWS_MAX = 16,
};

struct s111_file {
    hid_t root, instance;
    struct variable about_file, about_feature, about_instance;
    hid_t *groups, *tables; /* for each time */
    struct dimension dimensions[3];
    int rank; /* of a table */
    const char *members[2];
};

bool s111_is_in(const char *path)
{
    /* It is closed at once, since libnetcdf opens a file in another way. */
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    hid_t root = H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT);
    bool is_in = H5Lexists(root, "SurfaceCurrent", H5P_DEFAULT) > 0 &&
                 H5Lexists(root, "Group_F", H5P_DEFAULT) > 0;
    H5Fclose(root);
    return is_in;
}

static bool refuse_lack(const char *what, struct error *error)
{
    return error_set(error, ERROR_BAD_FILE, "this S-111 file lacks %s, so it may be damaged", what);
}

/* NOAA has swapped the two bounds. */
static bool is_between(const struct variable *about, double value, const char *one,
                       const char *other)
{
    return (value - variable_number(about, one, NAN)) *
               (value - variable_number(about, other, NAN)) <=
           0;
}

static bool choose_instance(struct s111_file *file, hid_t feature, struct evoron_geographic origin)
{
    int count = 0;
    for (bool is_found = false; count < INSTANCES_MAX; count++) {
        const char *name = pool_print("SurfaceCurrent.%02d", count + 1);
        if (H5Lexists(feature, name, H5P_DEFAULT) <= 0)
            name = pool_print("SurfaceCurrent.%03d", count + 1);
        hid_t instance = hdf5_child(feature, name);
        if (instance < 0)
            break;
        struct variable about = hdf5_attributes(instance, name);
        bool covers = is_between(&about, origin.lon, "westBoundLongitude", "eastBoundLongitude") &&
                      is_between(&about, origin.lat, "southBoundLatitude", "northBoundLatitude");
        if (count == 0 || (covers && !is_found)) {
            file->instance = instance;
            file->about_instance = about;
        }
        is_found |= covers;
    }
    if (count > 1)
        caller_warn("it holds %d sets of currents, and only %s is read", count,
                    file->about_instance.name);
    return count > 0;
}

static bool find_tables(struct s111_file *file, struct error *error)
{
    file->groups = pool_take(TIMES_MAX, 2 * sizeof(hid_t));
    file->tables = file->groups + TIMES_MAX;
    size_t count = 0, lengths[2] = {0, 0};
    for (; count < TIMES_MAX; count++) {
        file->groups[count] = hdf5_child(file->instance, pool_print("Group_%03zu", count + 1));
        hid_t table = file->tables[count] = hdf5_child(file->groups[count], "values");
        size_t own[2];
        int rank = hdf5_shape(table, own);
        if (rank == 0)
            break;
        if (count == 0) {
            file->rank = rank;
            memcpy(lengths, own, sizeof lengths);
            file->members[0] = hdf5_find_member(table, "currentspeed, speed ");
            file->members[1] = hdf5_find_member(table, "currentdirection, direction ");
        }
        /* libhdf5 would pass over a member that a table lacks. */
        for (int i = 0; i < 2; i++)
            if (!file->members[i] || !hdf5_has_member(table, file->members[i]) ||
                own[i] != lengths[i])
                return refuse_lack("a speed and a direction for each point and time", error);
    }
    if (count == 0 || (double)count < variable_number(&file->about_instance, "numGRP", 0))
        return refuse_lack(pool_print("the values of Group_%03zu", count + 1), error);
    file->dimensions[TIME] = (struct dimension){TIME, "time", count};
    file->dimensions[ROWS] = (struct dimension){ROWS, "rows", lengths[0]};
    file->dimensions[COLUMNS] = (struct dimension){COLUMNS, "columns", lengths[1]};
    return (lengths[0] <= LENGTH_MAX && lengths[1] <= LENGTH_MAX) ||
           error_set(error, ERROR_TOO_LARGE,
                     "it has more points in a row than the limit of 10,000,000");
}

static double time_in(const struct variable *about, const char *name)
{
    double seconds;
    return timestamp_parse(variable_text(about, name), &seconds, &(struct error){0}) ? seconds
                                                                                     : NAN;
}

/* Each group has its time, and the instance has the first and the step. Writers get either wrong.
 */
static bool add_times(struct dataset *dataset, const struct s111_file *file, struct error *error)
{
    struct variable *time = dataset_add(dataset, "time", &file->dimensions[TIME], 1);
    variable_add_text(time, "units", "seconds since 1970-01-01");
    time->type.kind = STORES_SIGNED;
    double *times = variable_hold(time);
    size_t count = time->lengths[0];
    bool are_rising = true;
    for (size_t i = 0; i < count; i++) {
        struct variable about = hdf5_attributes(file->groups[i], "a group");
        times[i] = time_in(&about, "timePoint");
        are_rising &= times[i] > (i > 0 ? times[i - 1] : -INFINITY);
    }
    double first = time_in(&file->about_instance, "dateTimeOfFirstRecord");
    if (are_rising && (times[0] == first || isnan(first)))
        return true;
    double step = variable_number(&file->about_instance, "timeRecordInterval", 0);
    double last = time_in(&file->about_instance, "dateTimeOfLastRecord");
    bool is_regular = !isnan(first) && (step > 0 || count == 1) &&
                      (isnan(last) || last == first + step * (double)(count - 1));
    if (!is_regular && !are_rising)
        return error_set(error, ERROR_BAD_FILE,
                         "its times cannot be told, either from each timePoint or from "
                         "dateTimeOfFirstRecord and timeRecordInterval");
    for (size_t i = 0; is_regular && i < count; i++)
        times[i] = first + step * (double)i;
    if (count > 1) /* One time holds for ever. */
        caller_warn(
            "its timePoints do not fit its dateTimeOfFirstRecord, so it is read as starting at %s",
            date_format(times[0]).text);
    return true;
}

struct s111_axis {
    const char *origin, *spacing, *count, *bound;
};

static const struct s111_axis AXES[2] = {
    {"gridOriginLongitude", "gridSpacingLongitudinal", "numPointsLongitudinal",
     "eastBoundLongitude"},
    {"gridOriginLatitude", "gridSpacingLatitudinal", "numPointsLatitudinal", "northBoundLatitude"},
};

static bool fill_axis(struct variable *variable, const struct s111_file *file,
                      const struct s111_axis *axis, bool is_reversed, struct error *error)
{
    const struct variable *about = &file->about_instance;
    double origin = variable_number(about, axis->origin, NAN);
    double spacing = variable_number(about, axis->spacing, NAN);
    size_t count = variable->lengths[0];
    if (!isfinite(origin + spacing) || variable_number(about, axis->count, NAN) != (double)count)
        return refuse_lack(pool_print("a %s, %s and %s that fit its values", axis->origin,
                                      axis->spacing, axis->count),
                           error);
    double offset = variable_number(&file->about_feature, "dataOffsetCode", CELL_CORNER);
    if (offset != CELL_CORNER && offset != CELL_CENTRE)
        return error_set(error, ERROR_BAD_FILE,
                         "its dataOffsetCode is %g, and only 1 and 5 can be read", offset);
    /* S-100 puts the origin at the first cell's corner, and many writers at its centre. */
    double cells = (variable_number(about, axis->bound, NAN) - origin) / spacing;
    if (offset == CELL_CENTRE && fabs(cells - (double)count) < 0.25)
        origin += spacing / 2;
    else if (offset == CELL_CENTRE && !(fabs(cells + 0.5 - (double)count) < 0.25))
        caller_warn("its bounds do not show whether its grid's origin is the corner or the centre "
                    "of a cell, so it is read as the centre");
    double *values = variable_hold(variable);
    for (size_t i = 0; i < count; i++)
        values[i] = origin + spacing * (double)(is_reversed ? count - 1 - i : i);
    return true;
}

/* The scan names the axis that runs fastest first, and puts a minus before one that runs back. */
static bool add_axes(struct dataset *dataset, const struct s111_file *file,
                     const char *const names[2], struct error *error)
{
    if (variable_number(&file->about_feature, "sequencingRule.type", LINEAR_SEQUENCE) !=
        LINEAR_SEQUENCE)
        return error_set(error, ERROR_BAD_FILE,
                         "its sequencingRule.type is not linear, which S-111 asks for");
    const char *scan = variable_text(&file->about_feature, "sequencingRule.scanDirection");
    const char *second = strchr(scan, ',') ? strchr(scan, ',') + 1 : "";
    bool is_y_first = text_mentions(second, "lon,easting");
    size_t rows = file->dimensions[ROWS].length, columns = file->dimensions[COLUMNS].length;
    if (is_y_first && rows == columns)
        caller_warn("its scanDirection starts with the latitude, but each row of its values is "
                    "read as a parallel, which is what S-111 asks for");
    bool is_transposed =
        rows != columns && variable_number(&file->about_instance, AXES[0].count, 0) == (double)rows;
    for (int i = 0; i < 2; i++) {
        const char *word = (i == 0) == is_y_first ? second : scan;
        struct variable *axis = dataset_add(
            dataset, names[i], &file->dimensions[(i == 0) == is_transposed ? ROWS : COLUMNS], 1);
        if (!fill_axis(axis, file, &AXES[i], word[strspn(word, " ")] == '-', error))
            return false;
    }
    return true;
}

static bool add_points(struct dataset *dataset, const struct s111_file *file,
                       const char *const names[2], struct error *error)
{
    hid_t table = hdf5_child(hdf5_child(file->instance, "Positioning"), "geometryValues");
    size_t lengths[2];
    bool fits = hdf5_shape(table, lengths) == file->rank &&
                lengths[0] == file->dimensions[ROWS].length &&
                lengths[1] == file->dimensions[COLUMNS].length &&
                (double)lengths[0] * (double)lengths[1] <= LENGTH_MAX;
    for (int i = 0; i < 2; i++) {
        const char *member =
            hdf5_find_member(table, i == 0 ? "lon,easting, x " : "lat,northing, y ");
        if (!fits || !member ||
            !hdf5_read_numbers(
                table, member, (size_t[]){0, 0}, lengths,
                variable_hold(dataset_add(dataset, names[i], &file->dimensions[ROWS], file->rank))))
            return refuse_lack("a position for each of its points", error);
    }
    /* Some writers store a list as a table of one column. */
    dataset->is_scattered = file->rank == 1 || lengths[0] == 1 || lengths[1] == 1;
    return true;
}

static bool add_places(struct dataset *dataset, const struct s111_file *file, double format,
                       struct error *error)
{
    /* Edition 1.2 renamed it. */
    double code =
        variable_number(&file->about_file, "horizontalCRS",
                        variable_number(&file->about_file, "horizontalDatumValue", WGS84));
    if (!(code > 0))
        return error_set(error, ERROR_BAD_FILE, "its system of coordinates has no EPSG code");
    const char *names[] = {code == WGS84 ? "lon" : "x", code == WGS84 ? "lat" : "y"};
    if (code != WGS84)
        variable_add_numbers(&dataset->globals, "epsg", &code, 1, false);
    if (format == SET_OF_POINTS)
        return add_points(dataset, file, names, error);
    return file->rank == 2 ? add_axes(dataset, file, names, error)
                           : refuse_lack("rows and columns of values", error);
}

static bool read_slab(const struct variable *variable, const struct slab *slab, double *numbers,
                      struct error *error)
{
    const struct s111_file *file = variable->source;
    return hdf5_read_numbers(file->tables[slab->start[TIME]], variable->name, slab->start + ROWS,
                             slab->count + ROWS, numbers) ||
           error_set(error, ERROR_BAD_FILE, "%s cannot be read, so the file may be damaged",
                     variable->name);
}

static void add_part(struct dataset *dataset, struct s111_file *file, int part)
{
    struct variable *variable =
        dataset_add(dataset, file->members[part], file->dimensions, 1 + file->rank);
    variable->read = read_slab;
    variable->source = file;
    variable_add_text(variable, "standard_name",
                      part ? "sea_water_velocity_to_direction" : "sea_water_speed");
    variable_add_numbers(variable, "valid_min", &(double){0}, 1, false);
    const char *units = "";
    hid_t features = hdf5_child(hdf5_child(file->root, "Group_F"), "SurfaceCurrent");
    for (size_t row = 0; row < FEATURE_ROWS_MAX; row++) {
        if (strcasecmp(hdf5_read_text(features, "code", row), variable->name) == 0) {
            units = hdf5_read_text(features, "uom.name", row);
            variable_add_text(variable, "_FillValue", hdf5_read_text(features, "fillValue", row));
        }
    }
    variable_add_text(variable, "units", part ? "degrees" : *units ? units : "knots");
}

bool s111_open(struct dataset *dataset, const char *path, const struct forecast_order *order,
               struct error *error)
{
    struct s111_file *file = pool_take(1, sizeof *file);
    file->root = hdf5_open(path);
    file->about_file = hdf5_attributes(file->root, "the file");
    hid_t feature = hdf5_child(file->root, "SurfaceCurrent");
    file->about_feature = hdf5_attributes(feature, "SurfaceCurrent");
    double format = variable_number(&file->about_feature, "dataCodingFormat", NAN);
    if (isnan(format))
        return refuse_lack("a dataCodingFormat", error);
    if (format != REGULAR_GRID && format != SET_OF_POINTS)
        return error_set(
            error, ERROR_BAD_FILE,
            "its dataCodingFormat is %g, and of S-111 only a regular grid (2) or a set "
            "of points (3) can be read; for one station, use a tide table",
            format);
    if (!choose_instance(file, feature, order->origin))
        return refuse_lack("SurfaceCurrent.01", error);
    double dynamicity = variable_number(&file->about_instance, "dataDynamicity", 0);
    if (dynamicity >= FIRST_DIFFERENCE)
        caller_warn("its dataDynamicity is %g, so it holds the difference between two currents",
                    dynamicity);
    *dataset = dataset_create(VARIABLES_MAX);
    if (!find_tables(file, error) || !add_times(dataset, file, error) ||
        !add_places(dataset, file, format, error))
        return false;
    add_part(dataset, file, 0);
    add_part(dataset, file, 1);
    return true;
}
