#include "daemon/helpers/forecast/model/levels.h"

#include <math.h>

#include "daemon/helpers/forecast/model/profile.h"
#include "daemon/helpers/forecast/run/caller.h"
#include "daemon/helpers/forecast/run/pool.h"

enum { LEVELS_MAX = 10000 };

/* The one dimension of a component that is neither its time nor its place. */
static bool find_dimension(struct levels *levels, const struct layout *layout,
                           const struct layout_source *source, int component, struct error *error)
{
    const struct variable *velocity = source->pair.variables[component];
    const struct selection *place = &layout->components[component];
    int *found = &levels->dimensions[component];
    *found = NO_DIMENSION;
    size_t count = 1;
    for (int i = 0; i < velocity->rank; i++) {
        int dimension = velocity->dimensions[i];
        if (velocity->lengths[i] == 1 || dimension == source->time.dimension ||
            dimension == source->pair.dimension || dimension == place->rows.dimension ||
            dimension == place->columns.dimension)
            continue;
        if (*found != NO_DIMENSION)
            return error_set(error, ERROR_BAD_FILE,
                             "%s varies along both %s and %s, and only one can be its depth; "
                             "ncks -d picks one index of the other",
                             velocity->name, dataset_dimension_name(source->dataset, *found),
                             dataset_dimension_name(source->dataset, dimension));
        *found = dimension;
        count = velocity->lengths[i];
    }
    if (count == 0 || count > LEVELS_MAX)
        return error_set(error, ERROR_BAD_FILE, "%s has %zu levels; expected 1 to %d",
                         velocity->name, count, LEVELS_MAX);
    int time = source->time.dimension;
    bool fits = (component == 0 || count == levels->count) &&
                (time == NO_DIMENSION || variable_length(velocity, time)) &&
                variable_length(velocity, place->columns.dimension);
    levels->count = count;
    return fits || error_set(error, ERROR_BAD_FILE,
                             "%s and %s do not have the same times, levels and places",
                             source->pair.variables[0]->name, source->pair.variables[1]->name);
}

static void narrow(struct level_bracket *bracket, size_t level, float level_depth, double depth)
{
    if (level_depth <= depth && level_depth >= bracket->above_depth) {
        bracket->above = (uint16_t)level;
        bracket->above_depth = level_depth;
    }
    if (level_depth > depth && level_depth < bracket->below_depth) {
        bracket->below = (uint16_t)level;
        bracket->below_depth = level_depth;
    }
}

static bool find_brackets(struct levels *levels, const struct level_profile *profile, size_t count,
                          struct error *error)
{
    levels->brackets = pool_take(count, sizeof *levels->brackets);
    for (size_t i = 0; i < count; i++)
        levels->brackets[i] = (struct level_bracket){0, 0, -INFINITY, INFINITY};
    double *depths = pool_take(count, sizeof *depths);
    for (size_t level = 0; level < levels->count; level++) {
        if (!profile_read(profile, level, depths, error))
            return false;
        for (size_t i = 0; i < count; i++)
            if (fabs(depths[i]) < EVORON_RANGE)
                narrow(&levels->brackets[i], level, (float)depths[i], levels->depth);
        caller_pulse();
    }
    pool_give_back(depths);

    for (struct level_bracket *at = levels->brackets; at < levels->brackets + count; at++) {
        if (isinf(at->above_depth))
            at->above = at->below;
        else if (isinf(at->below_depth) || at->above_depth == (float)levels->depth)
            at->below = at->above;
        levels->is_used[at->above] = levels->is_used[at->below] = true;
    }
    return true;
}

bool levels_choose(struct levels *levels, const struct layout *layout,
                   const struct layout_source *source, double depth, struct error *error)
{
    /* Depth 0 is the top level, even where the tide has lifted several above the mean surface. */
    *levels = (struct levels){.depth = depth > 0 ? depth : -INFINITY};
    if (!find_dimension(levels, layout, source, 0, error) ||
        !find_dimension(levels, layout, source, 1, error))
        return false;
    levels->is_used = pool_take(levels->count, sizeof *levels->is_used);
    if (levels->count == 1) {
        levels->brackets = pool_take(1, sizeof *levels->brackets);
        levels->is_used[0] = true;
        return true;
    }
    struct level_profile profile;
    if (!profile_find(&profile, layout, source, levels->dimensions[0], depth <= 0, error))
        return false;
    levels->stride = !profile_is_flat(&profile);
    return find_brackets(levels, &profile, levels->stride ? mesh_site_count(&layout->mesh) : 1,
                         error);
}

double levels_weight(const struct levels *levels, size_t level, size_t site)
{
    const struct level_bracket *at = &levels->brackets[site * levels->stride];
    if (level != at->above && level != at->below)
        return 0;
    if (at->above == at->below)
        return 1;
    double share = (levels->depth - at->above_depth) / ((double)at->below_depth - at->above_depth);
    return level == at->below ? share : 1 - share;
}
