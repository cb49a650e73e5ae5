/*
 * evoron-bay AREA.geojson FORECAST.nc writes a made-up tidal bay, for evoron-swarm to run in. It
 * prints the bay's origin, and a time when the flood is strongest.
 */
#include <errno.h>
#include <netcdf.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/helpers/bay/coast.h"
#include "daemon/helpers/bay/tide.h"

#define START "2025-06-01T00:00:00Z"

enum { HOURS = 49 };
enum file_axis { AXIS_TIME, AXIS_LAT, AXIS_LON, AXES };

struct forecast_file {
    const char *path;
    int id;
    int dimensions[AXES], axes[AXES], components[2];
};

static _Noreturn void fail(const char *path, const char *cause)
{
    fprintf(stderr, "evoron-bay: %s: %s\n", path, cause);
    exit(1);
}

static void write_area(const struct coast *coast, const char *path)
{
    FILE *out = fopen(path, "w");
    if (!out)
        fail(path, strerror(errno));
    fputs("{\"type\": \"Polygon\", \"coordinates\": [", out);
    for (const struct coast_ring *ring = coast->rings; ring < coast->rings + COAST_RINGS; ring++) {
        fputs(ring > coast->rings ? ",\n[" : "\n[", out);
        for (size_t i = 0; i <= ring->count; i++) {
            struct evoron_geographic place = coast_locate(ring->points[i % ring->count]);
            fprintf(out, "%s[%.6f, %.6f]", i > 0 ? ", " : "", place.lon, place.lat);
        }
        fputs("]", out);
    }
    if (fputs("\n]}\n", out) < 0 || fclose(out) != 0)
        fail(path, strerror(errno));
}

static void require(const struct forecast_file *file, int status)
{
    if (status != NC_NOERR)
        fail(file->path, nc_strerror(status));
}

static void describe(const struct forecast_file *file, int variable, const char *key,
                     const char *text)
{
    require(file, nc_put_att_text(file->id, variable, key, strlen(text), text));
}

static void define_axis(struct forecast_file *file, enum file_axis axis, const char *name,
                        size_t length, const char *units)
{
    require(file, nc_def_dim(file->id, name, length, &file->dimensions[axis]));
    require(file,
            nc_def_var(file->id, name, NC_DOUBLE, 1, &file->dimensions[axis], &file->axes[axis]));
    describe(file, file->axes[axis], "standard_name", name);
    describe(file, file->axes[axis], "units", units);
}

static int define_component(struct forecast_file *file, const char *name, const char *standard_name)
{
    int variable;
    require(file, nc_def_var(file->id, name, NC_FLOAT, AXES, file->dimensions, &variable));
    describe(file, variable, "standard_name", standard_name);
    describe(file, variable, "units", "m s-1");
    require(file, nc_put_att_float(file->id, variable, "_FillValue", NC_FLOAT, 1,
                                   &(float){NC_FILL_FLOAT}));
    return variable;
}

static void write_grid(const struct forecast_file *file)
{
    double lats[TIDE_ROWS], lons[TIDE_COLUMNS];
    for (int row = 0; row < TIDE_ROWS; row++)
        lats[row] = coast_locate(tide_node(row, 0)).lat;
    for (int column = 0; column < TIDE_COLUMNS; column++)
        lons[column] = coast_locate(tide_node(0, column)).lon;
    require(file, nc_put_var_double(file->id, file->axes[AXIS_LAT], lats));
    require(file, nc_put_var_double(file->id, file->axes[AXIS_LON], lons));
}

static void write_hour(const struct forecast_file *file, const struct tide *tide, size_t hour)
{
    static float parts[2][TIDE_ROWS * TIDE_COLUMNS];
    for (int node = 0; node < TIDE_ROWS * TIDE_COLUMNS; node++) {
        int row = node / TIDE_COLUMNS, column = node % TIDE_COLUMNS;
        struct evoron_velocity velocity = tide_at(tide, row, column, (double)hour);
        parts[0][node] = tide->is_wet[row][column] ? velocity.east : NC_FILL_FLOAT;
        parts[1][node] = tide->is_wet[row][column] ? velocity.north : NC_FILL_FLOAT;
    }
    const size_t start[AXES] = {hour, 0, 0}, count[AXES] = {1, TIDE_ROWS, TIDE_COLUMNS};
    require(file,
            nc_put_var1_double(file->id, file->axes[AXIS_TIME], &hour, &(double){(double)hour}));
    for (int i = 0; i < 2; i++)
        require(file, nc_put_vara_float(file->id, file->components[i], start, count, parts[i]));
}

static void write_forecast(const struct tide *tide, const char *path)
{
    struct forecast_file file = {.path = path};
    require(&file, nc_create(path, NC_CLOBBER, &file.id));
    describe(&file, NC_GLOBAL, "Conventions", "CF-1.8");
    describe(&file, NC_GLOBAL, "title", "A made-up tidal bay, not for navigation");
    define_axis(&file, AXIS_TIME, "time", HOURS, "hours since " START);
    define_axis(&file, AXIS_LAT, "latitude", TIDE_ROWS, "degrees_north");
    define_axis(&file, AXIS_LON, "longitude", TIDE_COLUMNS, "degrees_east");
    file.components[0] = define_component(&file, "u", "eastward_sea_water_velocity");
    file.components[1] = define_component(&file, "v", "northward_sea_water_velocity");
    require(&file, nc_enddef(file.id));
    write_grid(&file);
    for (size_t hour = 0; hour < HOURS; hour++)
        write_hour(&file, tide, hour);
    require(&file, nc_close(file.id));
}

int main(int argc, char **argv)
{
    static struct coast coast;
    static struct tide tide;
    if (argc != 3) {
        fputs("usage: evoron-bay AREA.geojson FORECAST.nc\n", stderr);
        return 2;
    }
    coast_draw(&coast);
    tide_solve(&tide, &coast);
    write_area(&coast, argv[1]);
    write_forecast(&tide, argv[2]);
    struct evoron_geographic origin = coast_locate((struct evoron_point){0, 0});
    printf("%g,%g " START "\n", origin.lat, origin.lon);
    return 0;
}
