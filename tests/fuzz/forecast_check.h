/* Sends a file through the whole helper. Its answer must be one that the daemon takes. */
#ifndef EVORON_TESTS_FUZZ_FORECAST_CHECK_H
#define EVORON_TESTS_FUZZ_FORECAST_CHECK_H

#include "daemon/common/input/currents/answer.h"
#include "daemon/helpers/forecast/order.h"
#include "tests/fuzz/memory_file.h"
#include "tests/support/library_leaks.h"

static inline bool read_back(void *context, void *data, size_t size, struct error *error)
{
    (void)error;
    ssize_t count = read(*(int *)context, data, size);
    assert(count == (ssize_t)size);
    return true;
}

/* The two lowest bits of `wishes` choose a depth and a window. */
static inline void forecast_check(int file, size_t wishes)
{
    struct forecast_order order = {.depth = wishes & 1 ? 7 : 0, .wants_shore = true};
    if (wishes & 2) {
        order.has_window = order.wants_field = true;
        order.origin = (struct evoron_geographic){48.5, -123.2};
        order.window = (struct evoron_box){{-2000, -50}, {2000, 50}};
    }
    struct memory_file output = memory_file_open("", 0);
    order_answer(&order, file, output.descriptor);
    lseek(output.descriptor, 0, SEEK_SET);
    struct forecast_answer answer;
    struct error error = {0};
    if (answer_read(&answer, (struct answer_source){read_back, &output.descriptor}, &order, "f.nc",
                    NULL, &error))
        answer_free(&answer);
    else
        assert(!strstr(error.message, FORECAST_HELPER " gave back"));
    close(output.descriptor);
}

#endif
