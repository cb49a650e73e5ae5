/*
 * Any bytes as a classic NetCDF file, through the whole helper. Its answer must then be one that
 * the daemon takes. HDF5 and GRIB are left out: their libraries trust their input, which is why
 * there is a helper.
 */
#include "daemon/common/input/currents/answer.h"
#include "daemon/helpers/forecast/order.h"
#include "tests/fuzz/fuzz.h"
#include "tests/fuzz/memory_file.h"
#include "tests/support/udunits_leak.h"

static bool read_back(void *context, void *data, size_t size, struct error *error)
{
    (void)error;
    ssize_t count = read(*(int *)context, data, size);
    assert(count == (ssize_t)size);
    return true;
}

static void check(const struct forecast_order *order, int file)
{
    struct memory_file output = memory_file_open("", 0);
    order_answer(order, file, output.descriptor);
    lseek(output.descriptor, 0, SEEK_SET);
    struct forecast_answer answer;
    struct error error = {0};
    if (answer_read(&answer, (struct answer_source){read_back, &output.descriptor}, order, "f.nc",
                    NULL, &error))
        answer_free(&answer);
    else
        assert(!strstr(error.message, FORECAST_HELPER " gave back"));
    close(output.descriptor);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < 4 || memcmp(data, "CDF", 3) != 0)
        return 0;
    struct memory_file file = memory_file_open(data, size);
    /* The last byte is a value, which nothing else depends on. */
    struct forecast_order order = {.depth = data[size - 1] & 1 ? 7 : 0, .wants_shore = true};
    if (data[size - 1] & 2) {
        order.has_window = order.wants_field = true;
        order.origin = (struct evoron_geographic){48.5, -123.2};
        order.window = (struct evoron_box){{-2000, -50}, {2000, 50}};
    }
    check(&order, file.descriptor);
    close(file.descriptor);
    return 0;
}
