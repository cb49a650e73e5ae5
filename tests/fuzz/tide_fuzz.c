/* Any bytes as a tide table: it is refused with its name, or its times rise and its speeds hold. */
#include <math.h>

#include "daemon/common/input/tides/tide_table.h"
#include "tests/fuzz/fuzz.h"
#include "tests/fuzz/memory_file.h"

static void check_field(const struct evoron_field *field)
{
    assert(field->columns == 1 && field->rows == 1 && field->time_count > 0);
    for (size_t i = 0; i < field->time_count; i++) {
        struct evoron_velocity velocity = field->velocities[i];
        assert(isfinite(field->times[i]) && (i == 0 || field->times[i] > field->times[i - 1]));
        assert(hypotf(velocity.east, velocity.north) < CURRENTS_SPEED_MAX + 1e-5);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct memory_file file = memory_file_open(data, size);
    struct error error = {0};
    struct currents *currents = tide_table_read(file.path, 0, NULL, &error);
    if (currents)
        check_field(currents_field(currents));
    else
        memory_file_check_error(&file, &error);
    currents_release(currents);
    close(file.descriptor);
    return 0;
}
