#include "daemon/helpers/forecast/conventions/masks.h"

#include <math.h>
#include <string.h>

#include "daemon/common/values/words.h"
#include "daemon/helpers/forecast/file/attributes.h"
#include "daemon/helpers/forecast/run/pool.h"

#define WATER_MASKS                                                                      \
    "mask mask_rho mask_u mask_v wetdry_mask_rho wetdry_mask_u wetdry_mask_v wet_cells " \
    "wet_nodes wet sea_mask seamask water_mask kcs"
#define LAND_MASKS "land_mask landmask dryFlagNode dryFlagElement wetdry_node wetdry_elem"

enum { FLAGS_MAX = 16 };

static bool names_water(const char *meaning)
{
    static const char *const WORDS[] = {"water", "sea", "ocean", "wet"};
    for (size_t i = 0; i < sizeof WORDS / sizeof *WORDS; i++)
        if (strncasecmp(meaning, WORDS[i], strlen(WORDS[i])) == 0)
            return true;
    return false;
}

static bool marks_land(const struct variable *variable)
{
    const char *meanings = variable_text(variable, "flag_meanings");
    double flags[FLAGS_MAX] = {0};
    if (*meanings) {
        variable_numbers(variable, "flag_values", flags, 1, FLAGS_MAX);
        return names_water(meanings) == (flags[0] == 0);
    }
    const char *zero = variable_text(variable, "option_0");
    if (*zero)
        return names_water(zero);
    if (strstr(variable->standard_name, "_binary_mask"))
        return strncmp(variable->standard_name, "land", strlen("land")) == 0;
    return words_include(LAND_MASKS, variable->name);
}

struct land_masks masks_find(const struct dataset *dataset, const struct selection *selection,
                             const struct pins *pins)
{
    struct land_masks masks = {.selection = *selection};
    DATASET_EACH (variable, dataset) {
        bool is_mask = words_include(WATER_MASKS " " LAND_MASKS, variable->name) ||
                       words_include("sea_binary_mask land_binary_mask", variable->standard_name);
        if (is_mask && masks.count < MASKS_MAX && selection_is_spanned(selection, variable, pins))
            masks.masks[masks.count++] = (struct land_mask){
                .variable = variable,
                .marks_land = marks_land(variable),
                .varies = !selection_suits(selection, variable, NULL),
            };
    }
    return masks;
}

bool masks_apply(struct land_masks *masks, const struct pins *pins, double *const *arrays,
                 size_t array_count, struct error *error)
{
    size_t size = selection_size(&masks->selection);
    for (struct land_mask *mask = masks->masks; mask < masks->masks + masks->count; mask++) {
        bool is_stale = mask->varies || !mask->values;
        if (!mask->values)
            mask->values = pool_take(size, sizeof *mask->values);
        if (is_stale &&
            !selection_read(&masks->selection, mask->variable, pins, mask->values, error))
            return false;
        for (size_t i = 0; i < size; i++)
            if ((mask->values[i] > 0) == mask->marks_land)
                for (size_t j = 0; j < array_count; j++)
                    arrays[j][i] = NAN;
    }
    return true;
}
