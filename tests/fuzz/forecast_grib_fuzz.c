/*
 * Any series of GRIB messages. The first byte picks the edition, and holds the wishes. Each pair of
 * bytes after it gives a key a value, or writes a message with the keys as they stand.
 */
#include <eccodes.h>

#include "tests/fuzz/forecast_check.h"
#include "tests/fuzz/fuzz.h"

enum { SIDE_MAX = 7, INPUT_MAX = 128 };

/* The byte is taken modulo `count`, and `least` is added. */
static const struct {
    const char *names[2]; /* in each edition */
    long least, count;
} KEYS[] = {
    {{"indicatorOfParameter", "parameterNumber"}, 0, 64},
    {{"table2Version", "parameterCategory"}, 0, 5},
    {{"indicatorOfTypeOfLevel", "typeOfFirstFixedSurface"}, 0, 256},
    {{"level", "scaledValueOfFirstFixedSurface"}, 0, 256},
    {{"P2", "scaleFactorOfFirstFixedSurface"}, 0, 128},
    {{"centre", "typeOfSecondFixedSurface"}, 0, 256},
    {{"timeRangeIndicator", "productDefinitionTemplateNumber"}, 0, 4},
    {{"P1", "forecastTime"}, 0, 256},
    {{"unitOfTimeRange", "indicatorOfUnitOfTimeRange"}, 0, 3},
    {{"month", "month"}, 0, 14},
    {{"hour", "hour"}, 0, 26},
    {{"Ni", "Ni"}, 1, SIDE_MAX},
    {{"Nj", "Nj"}, 1, SIDE_MAX},
    {{"scanningMode", "scanningMode"}, 0, 256},
    {{"resolutionAndComponentFlags", "resolutionAndComponentFlags"}, 0, 256},
    {{"latitudeOfLastGridPointInDegrees", "latitudeOfLastGridPointInDegrees"}, -100, 200},
    {{"longitudeOfLastGridPointInDegrees", "longitudeOfLastGridPointInDegrees"}, 105, 256},
};

static codes_handle *open_sample(size_t edition)
{
    static const struct {
        const char *key;
        double value;
    } START[] = {{"Ni", 3},
                 {"Nj", 3},
                 {"discipline", 10},
                 {"latitudeOfFirstGridPointInDegrees", 48.51},
                 {"latitudeOfLastGridPointInDegrees", 48.49},
                 {"jDirectionIncrementInDegrees", 0.01},
                 {"longitudeOfFirstGridPointInDegrees", 236.79},
                 {"longitudeOfLastGridPointInDegrees", 236.81}};
    codes_handle *handle = codes_grib_handle_new_from_samples(
        NULL, edition == 0 ? "regular_ll_sfc_grib1" : "regular_ll_sfc_grib2");
    for (size_t i = 0; i < sizeof START / sizeof *START; i++)
        codes_set_double(handle, START[i].key, START[i].value);
    return handle;
}

static void write_message(codes_handle *handle, int file, uint8_t seed)
{
    long across = 1, along = 1;
    codes_get_long(handle, "Ni", &across);
    codes_get_long(handle, "Nj", &along);
    double values[SIDE_MAX * SIDE_MAX];
    for (int i = 0; i < SIDE_MAX * SIDE_MAX; i++)
        values[i] = (seed + i) / 20.0;
    const void *message;
    size_t size;
    if (codes_set_double_array(handle, "values", values, (size_t)(across * along)) == 0 &&
        codes_get_message(handle, &message, &size) == 0) {
        ssize_t written = write(file, message, size);
        assert(written == (ssize_t)size);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const size_t key_count = sizeof KEYS / sizeof *KEYS;
    if (size == 0 || size > INPUT_MAX)
        return 0;
    size_t edition = *data >> 2 & 1;
    codes_handle *handle = open_sample(edition);
    struct memory_file file = memory_file_open("", 0);
    for (size_t at = 1; at + 1 < size; at += 2) {
        size_t key = data[at] % 32;
        if (key >= key_count) {
            write_message(handle, file.descriptor, data[at + 1]);
            continue;
        }
        const char *name = KEYS[key].names[edition];
        long value = KEYS[key].least + data[at + 1] % KEYS[key].count;
        if (strstr(name, "InDegrees"))
            codes_set_double(handle, name, (double)value);
        else
            codes_set_long(handle, name, value);
    }
    codes_handle_delete(handle);
    forecast_check(file.descriptor, *data);
    close(file.descriptor);
    return 0;
}
