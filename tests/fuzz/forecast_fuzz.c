/*
 * Any bytes as a classic NetCDF file. The libraries for HDF5 and GRIB trust their input, which is
 * why there is a helper, so the fuzzers of those formats write sound files that say odd things.
 */
#include "tests/fuzz/forecast_check.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < 4 || memcmp(data, "CDF", 3) != 0)
        return 0;
    struct memory_file file = memory_file_open(data, size);
    /* The last byte is a value, which nothing else depends on. */
    forecast_check(file.descriptor, data[size - 1]);
    close(file.descriptor);
    return 0;
}
