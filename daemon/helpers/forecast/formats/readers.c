#include "daemon/helpers/forecast/formats/readers.h"

#include "daemon/common/input/currents/sniff.h"
#include "daemon/common/values/words.h"
#include "daemon/helpers/forecast/file/attributes.h"
#include "daemon/helpers/forecast/formats/grib.h"
#include "daemon/helpers/forecast/formats/netcdf.h"
#include "daemon/helpers/forecast/formats/s111.h"
#include "daemon/helpers/forecast/formats/truncation.h"
#include "daemon/helpers/forecast/run/pool.h"

#ifndef HAS_NETCDF
#define netcdf_open NULL
#endif
#ifndef HAS_ECCODES
#define grib_open NULL
#endif
#ifndef HAS_HDF5
#define s111_open NULL
#define s111_is_in(path) false
#endif

enum forecast_format { FORMAT_NETCDF, FORMAT_GRIB, FORMAT_S111 };

static const struct {
    const char *name, *package;
    bool (*open)(struct dataset *dataset, const char *path, const struct forecast_order *order,
                 struct error *error);
} READERS[] = {
    [FORMAT_NETCDF] = {"NetCDF", "libnetcdf-dev", netcdf_open},
    [FORMAT_GRIB] = {"GRIB", "libeccodes-dev", grib_open},
    [FORMAT_S111] = {"S-111", "libhdf5-dev", s111_open},
};

static bool refuse(enum forecast_format format, struct error *error)
{
    return error_set(error, ERROR_BAD_FILE,
                     "the file is %s, which this build cannot read: install %s, then build and "
                     "install Evoron again",
                     READERS[format].name, READERS[format].package);
}

bool readers_open(struct dataset *dataset, int file, const struct forecast_order *order,
                  struct error *error)
{
    if (!truncation_check(file, error))
        return false;
    /* No library sees the user's path, which it might take for a URL. */
    const char *path = pool_print("/proc/self/fd/%d", file);
    enum container container = sniff_container(file);
    enum forecast_format format = container == CONTAINER_GRIB ? FORMAT_GRIB : FORMAT_NETCDF;
    if (container == CONTAINER_HDF5 && s111_is_in(path))
        format = FORMAT_S111;
    if (!READERS[format].open)
        return refuse(format, error);
    if (!READERS[format].open(dataset, path, order, error))
        return false;
    /* The other products of S-100, and S-111 without libhdf5, pass for NetCDF-4 with no variables.
     */
    const char *product = variable_text(&dataset->globals, "productSpecification");
    if (dataset->count > 0 || !*product)
        return true;
    if (!READERS[FORMAT_S111].open && text_mentions(product, "s 111"))
        return refuse(FORMAT_S111, error);
    return error_set(error, ERROR_BAD_FILE,
                     "the file is %s, and lacks the groups SurfaceCurrent and Group_F of S-111",
                     words_quote(product).text);
}
