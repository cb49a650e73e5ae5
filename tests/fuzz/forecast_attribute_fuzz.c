/* Any bytes as an attribute of a forecast: as numbers, a unit, an epoch, a name or a projection. */
#include <math.h>
#include <stdlib.h>

#include "daemon/helpers/forecast/conventions/epoch.h"
#include "daemon/helpers/forecast/conventions/mapping.h"
#include "daemon/helpers/forecast/conventions/rating.h"
#include "daemon/helpers/forecast/conventions/units.h"
#include "daemon/helpers/forecast/file/attributes.h"
#include "daemon/helpers/forecast/file/packing.h"
#include "daemon/helpers/forecast/run/caller.h"
#include "daemon/helpers/forecast/run/pool.h"
#include "tests/fuzz/fuzz.h"
#include "tests/fuzz/memory_file.h"
#include "tests/support/library_leaks.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const NAMES[] = {
        "units",       "long_name", "scale_factor",     "missing_value",
        "valid_range", "epsg",      "standard_parallel"};
    struct memory_file output = memory_file_open("", 0);
    caller_open(output.descriptor);
    struct error error;
    if (!units_load(&error))
        abort();
    struct dataset dataset = dataset_create(1);
    struct variable *variable = dataset_add(&dataset, "a", &(struct dimension){0, "node", 1}, 1);
    char *text = memcpy(pool_take(size + 1, 1), data, size);
    for (size_t i = 0; i < sizeof NAMES / sizeof *NAMES; i++)
        variable_add_text(variable, NAMES[i], text);
    variable_add_text(variable, "grid_mapping_name", "lambert_conformal_conic");

    struct packing packing;
    struct epoch epoch;
    assert(!packing_read(&packing, variable, true, &error) || isfinite(packing.scale));
    assert(!epoch_parse(&epoch, text, size % 2 ? "" : "proleptic_gregorian", &error) ||
           (epoch.step > 0 && isfinite(epoch.start)));
    assert(isfinite(units_metres_per_second(text) + units_degrees(text)));
    assert(rating_demerits(variable, (enum current_part)(size % 4), 0) >= 0);
    const char *definition = mapping_described(variable, 1, &error);
    assert(!definition || !strstr(definition, "nan"));
    mapping_stated(variable);
    pool_empty();
    close(output.descriptor);
    return 0;
}
